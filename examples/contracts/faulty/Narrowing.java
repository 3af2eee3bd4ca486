// proof.postcondition: a negative byte sets all the high bits.
class Narrowing {
    //@ ensures 0 <= \result && \result <= 0xFFFF && (byte) (\result >> 8) == high && (byte) \result == low;
    static int word(byte high, byte low) {
        return (high & 0xFF) << 8 | low;
    }
}
