// A finally block runs on both ways out.
class Cleanup {
    int open;

    //@ ensures open == \old(open) && \result == 100 / n;
    //@ signals (ArithmeticException e) n == 0 && open == \old(open);
    int measure(int n) {
        open++;
        try {
            return 100 / n;
        } finally {
            open--;
        }
    }
}
