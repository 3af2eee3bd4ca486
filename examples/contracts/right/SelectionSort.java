// Nested loops.
class SelectionSort {
    //@ requires a != null;
    //@ assignable a[*];
    //@ ensures (\forall int p, q; 0 <= p && p < q && q < a.length; a[p] <= a[q]);
    static void sort(int[] a) {
        //@ loop_invariant 0 <= i && i <= a.length;
        //@ loop_invariant (\forall int p, q; 0 <= p && p < i && p < q && q < a.length; a[p] <= a[q]);
        for (int i = 0; i < a.length; i++) {
            int least = i;
            //@ loop_invariant i < j && j <= a.length && i <= least && least < j;
            //@ loop_invariant (\forall int k; i <= k && k < j; a[least] <= a[k]);
            for (int j = i + 1; j < a.length; j++) {
                if (a[j] < a[least]) {
                    least = j;
                }
            }
            int kept = a[i];
            a[i] = a[least];
            a[least] = kept;
        }
    }
}
