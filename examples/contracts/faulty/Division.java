// proof.decreases: with a divisor of zero the loop does not end.
class Division {
    //@ requires x >= 0 && y >= 0;
    //@ ensures 0 <= x - \result * y && x - \result * y < y;
    static int quotient(int x, int y) {
        int quotient = 0;
        int rest = x;
        //@ loop_invariant rest >= 0 && rest == x - quotient * y;
        //@ decreases rest;
        while (rest >= y) {
            rest -= y;
            quotient++;
        }
        return quotient;
    }
}
