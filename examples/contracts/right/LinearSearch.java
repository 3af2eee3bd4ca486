// The first place of a value.
class LinearSearch {
    //@ requires a != null;
    //@ ensures -1 <= \result && \result < a.length && (\result >= 0 ==> a[\result] == value);
    //@ ensures (\forall int k; 0 <= k && k < (\result < 0 ? a.length : \result); a[k] != value);
    static int indexOf(long[] a, long value) {
        //@ loop_invariant 0 <= i && i <= a.length;
        //@ loop_invariant (\forall int k; 0 <= k && k < i; a[k] != value);
        for (int i = 0; i < a.length; i++) {
            if (a[i] == value) {
                return i;
            }
        }
        return -1;
    }
}
