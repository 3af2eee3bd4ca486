// proof.postcondition: Integer.MIN_VALUE has no absolute value.
class Abs {
    //@ ensures \result >= 0;
    //@ ensures (p >= 0 ==> \result == p) && (p < 0 ==> \result == -p);
    static int abs(int p) {
        return p < 0 ? 0 - p : p;
    }
}
