// proof.decreases: the range need not shrink, so the loop may not end.
class BinarySearch {
    //@ requires a != null;
    //@ requires (\forall int i, j; 0 <= i && i < j && j < a.length; a[i] <= a[j]);
    //@ assignable \nothing;
    //@ ensures \result >= 0 ==> \result < a.length && a[\result] == key;
    //@ ensures \result < 0 ==> (\forall int k; 0 <= k && k < a.length; a[k] != key);
    static int search(int[] a, int key) {
        int low = 0;
        int high = a.length - 1;
        //@ loop_invariant 0 <= low && low - 1 <= high && high < a.length;
        //@ loop_invariant (\forall int k; 0 <= k && k < low; a[k] < key);
        //@ loop_invariant (\forall int k; high < k && k < a.length; a[k] > key);
        //@ decreases high - low;
        while (low <= high) {
            int middle = (low + high) >>> 1;
            if (a[middle] < key) {
                low = middle;
            } else if (a[middle] > key) {
                high = middle - 1;
            } else {
                return middle;
            }
        }
        return -1;
    }
}
