// Bytes are signed.
class Narrowing {
    //@ ensures 0 <= \result && \result <= 0xFFFF && (byte) (\result >> 8) == high && (byte) \result == low;
    static int word(byte high, byte low) {
        return (high & 0xFF) << 8 | low & 0xFF;
    }
}
