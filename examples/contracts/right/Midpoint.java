// The middle of a range, without overflow.
class Midpoint {
    //@ requires 0 <= low && low <= high;
    //@ ensures \result == ((long) low + high) / 2;
    static int of(int low, int high) {
        return low + (high - low) / 2;
    }
}
