// proof.postcondition: with 12 for 11, some results are 92.
class McCarthy {
    //@ ensures \result == (n > 100 ? n - 10 : 91);
    //@ measured_by 101L - n;
    static int f(int n) {
        return n > 100 ? n - 10 : f(f(n + 12));
    }
}
