// The greatest element of an array.
class Maximum {
    //@ requires a != null && a.length > 0;
    //@ ensures (\forall int k; 0 <= k && k < a.length; a[k] <= \result);
    //@ ensures (\exists int k; 0 <= k && k < a.length; a[k] == \result);
    static int of(int[] a) {
        int best = a[0];
        //@ loop_invariant 1 <= i && i <= a.length;
        //@ loop_invariant (\forall int k; 0 <= k && k < i; a[k] <= best);
        //@ loop_invariant (\exists int k; 0 <= k && k < i; a[k] == best);
        //@ decreases a.length - i;
        for (int i = 1; i < a.length; i++) {
            best = Math.max(best, a[i]);
        }
        return best;
    }
}
