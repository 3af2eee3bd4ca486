// McCarthy's 91 function: nested recursion.
class McCarthy {
    //@ ensures \result == (n > 100 ? n - 10 : 91);
    //@ measured_by 101L - n;
    static int f(int n) {
        return n > 100 ? n - 10 : f(f(n + 11));
    }
}
