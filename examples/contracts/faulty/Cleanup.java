// proof.signals: an exception skips the cleanup.
class Cleanup {
    int open;

    //@ ensures open == \old(open) && \result == 100 / n;
    //@ signals (ArithmeticException e) n == 0 && open == \old(open);
    int measure(int n) {
        open++;
        int result = 100 / n;
        open--;
        return result;
    }
}
