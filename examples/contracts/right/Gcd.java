// Euclid's algorithm, as a loop and as a function.
class Gcd {
    //@ requires a >= 0 && b >= 0;
    //@ measured_by b;
    /*@ pure @*/ static int euclid(int a, int b) {
        return b == 0 ? a : euclid(b, a % b);
    }

    //@ requires a >= 0 && b >= 0;
    //@ ensures \result == euclid(a, b);
    static int of(int a, int b) {
        //@ loop_invariant a >= 0 && b >= 0 && euclid(a, b) == \old(euclid(a, b));
        //@ decreases b;
        while (b != 0) {
            int rest = a % b;
            a = b;
            b = rest;
        }
        return a;
    }
}
