// The integer square root.
class SquareRoot {
    //@ requires 0 <= n && n <= 1_000_000;
    //@ ensures \result * \result <= n && n < (\result + 1) * (\result + 1);
    static int of(int n) {
        int root = 0;
        //@ loop_invariant 0 <= root && root <= 1000 && root * root <= n;
        //@ decreases 1000 - root;
        while ((root + 1) * (root + 1) <= n) {
            root++;
        }
        return root;
    }
}
