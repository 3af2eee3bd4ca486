// Reverses an array in place.
class Reverse {
    //@ requires a != null;
    //@ assignable a[*];
    //@ ensures (\forall int k; 0 <= k && k < a.length; a[k] == \old(a[a.length - 1 - k]));
    static void reverse(char[] a) {
        int i = 0;
        int j = a.length - 1;
        //@ loop_invariant 0 <= i && i - 2 <= j && i <= a.length && j == a.length - 1 - i;
        //@ loop_invariant (\forall int k; 0 <= k && k < i; a[k] == \old(a[a.length - 1 - k]));
        //@ loop_invariant (\forall int k; j < k && k < a.length; a[k] == \old(a[a.length - 1 - k]));
        //@ loop_invariant (\forall int k; i <= k && k <= j; a[k] == \old(a[k]));
        while (i < j) {
            char kept = a[i];
            a[i++] = a[j];
            a[j--] = kept;
        }
    }
}
