// Sets a range of an array, and nothing else.
class Fill {
    //@ requires a != null && 0 <= from && from <= to && to <= a.length;
    //@ assignable a[from .. to - 1];
    //@ ensures (\forall int k; from <= k && k < to; a[k] == value);
    static void fill(int[] a, int from, int to, int value) {
        //@ loop_invariant from <= i && i <= to;
        //@ loop_invariant (\forall int k; from <= k && k < i; a[k] == value);
        for (int i = from; i < to; i++) {
            a[i] = value;
        }
    }

    //@ requires a != null && a.length >= 2;
    //@ ensures a[0] == \old(a[0]) && a[1] == 0;
    static void clearTail(int[] a) {
        fill(a, 1, a.length, 0);
    }
}
