// A new array with the same elements.
class Copy {
    //@ requires a != null;
    //@ assignable \nothing;
    //@ ensures \fresh(\result) && \result.length == a.length;
    //@ ensures (\forall int k; 0 <= k && k < a.length; \result[k] == a[k]);
    static int[] of(int[] a) {
        int[] copy = new int[a.length];
        //@ loop_invariant 0 <= i && i <= a.length;
        //@ loop_invariant (\forall int k; 0 <= k && k < i; copy[k] == a[k]);
        for (int i = 0; i < a.length; i++) {
            copy[i] = a[i];
        }
        return copy;
    }
}
