// proof.postcondition: 2 to the 31st is negative.
class Pow2 {
    /*@ requires n >= 0;
      @ measured_by n;
      @ model static pure int twoTo(int n) { return n == 0 ? 1 : 2 * twoTo(n - 1); }
      @*/

    //@ requires 0 <= p && p <= 31;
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
