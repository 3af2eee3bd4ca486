// A static field, and two calls in a row.
class Tickets {
    static int next;

    //@ requires next < Integer.MAX_VALUE;
    //@ assignable next;
    //@ ensures \result == \old(next) && next == \old(next) + 1;
    static int take() {
        return next++;
    }

    //@ requires next < Integer.MAX_VALUE - 1;
    //@ ensures \result;
    static boolean comeInOrder() {
        return take() < take();
    }
}
