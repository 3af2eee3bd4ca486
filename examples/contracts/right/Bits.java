// Shifts and masks.
class Bits {
    //@ ensures \result <==> (\exists int k; 0 <= k && k < 31; x == 1 << k);
    static boolean isPowerOfTwo(int x) {
        return x > 0 && (x & (x - 1)) == 0;
    }

    //@ ensures (\result >>> distance | \result << -distance) == x;
    static long rotateLeft(long x, int distance) {
        return x << distance | x >>> -distance;
    }
}
