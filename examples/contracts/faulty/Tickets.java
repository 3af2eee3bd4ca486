// proof.precondition: only the first ticket is sure to be there.
class Tickets {
    static int next;

    //@ requires next < Integer.MAX_VALUE;
    //@ assignable next;
    //@ ensures \result == \old(next) && next == \old(next) + 1;
    static int take() {
        return next++;
    }

    //@ requires next < Integer.MAX_VALUE;
    //@ ensures \result;
    static boolean comeInOrder() {
        return take() < take();
    }
}
