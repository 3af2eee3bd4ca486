// A handler takes what the JVM throws.
class Handler {
    //@ requires a != null;
    //@ ensures \result == (0 <= i && i < a.length && a[i] != 0 ? total / a[i] : fallback);
    static int share(int total, int[] a, int i, int fallback) {
        try {
            return total / a[i];
        } catch (ArithmeticException | IndexOutOfBoundsException e) {
            return fallback;
        }
    }
}
