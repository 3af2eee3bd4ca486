// Bannwart and Müller's first example, with the precondition that 32 bits need.
class Abs {
    //@ requires p != Integer.MIN_VALUE;
    //@ ensures \result >= 0;
    //@ ensures (p >= 0 ==> \result == p) && (p < 0 ==> \result == -p);
    static int abs(int p) {
        return p < 0 ? 0 - p : p;
    }
}
