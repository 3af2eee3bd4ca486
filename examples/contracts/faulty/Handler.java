// proof.division-by-zero: the handler misses one of two exceptions.
class Handler {
    //@ requires a != null;
    //@ ensures \result == (0 <= i && i < a.length && a[i] != 0 ? total / a[i] : fallback);
    static int share(int total, int[] a, int i, int fallback) {
        try {
            return total / a[i];
        } catch (IndexOutOfBoundsException e) {
            return fallback;
        }
    }
}
