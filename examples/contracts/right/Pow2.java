// Bannwart and Müller's loop. The power is a function that only contracts can call.
class Pow2 {
    /*@ requires n >= 0;
      @ measured_by n;
      @ model static pure int twoTo(int n) { return n == 0 ? 1 : 2 * twoTo(n - 1); }
      @*/

    //@ requires 0 <= p && p <= 30;
    //@ ensures \result == twoTo(p) && \result > 0;
    static int pow2(int p) {
        int r = 1;
        //@ loop_invariant 0 <= p && p <= \old(p) && r == twoTo(\old(p) - p);
        //@ decreases p;
        while (p != 0) {
            p = p - 1;
            r = r * 2;
        }
        return r;
    }
}
