// Java's assert, and JML's.
class Clamp {
    //@ requires low <= high;
    //@ ensures low <= x && x <= high ==> \result == x;
    static int clamp(int x, int low, int high) {
        int raised = Math.max(x, low);
        //@ assert raised >= low;
        int result = Math.min(raised, high);
        assert low <= result && result <= high : "out of range";
        return result;
    }
}
