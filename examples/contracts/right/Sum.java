// A loop against a recursive pure method. Its measure is guessed.
class Sum {
    //@ requires a != null && 0 <= n && n <= a.length;
    /*@ pure @*/ static long ofFirst(int[] a, int n) {
        return n == 0 ? 0 : ofFirst(a, n - 1) + a[n - 1];
    }

    //@ requires a != null;
    //@ ensures \result == ofFirst(a, a.length);
    static long of(int[] a) {
        long sum = 0;
        //@ loop_invariant sum == ofFirst(a, \count);
        for (int element : a) {
            sum += element;
        }
        return sum;
    }
}
