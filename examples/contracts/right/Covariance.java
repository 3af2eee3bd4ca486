// An Object[] may be a String[], so a store needs to know the array's class.
class Covariance {
    //@ requires slots != null && slots.length > 0;
    //@ requires \typeof(slots) == \type(Object[]);
    //@ ensures slots[0] == thing;
    static void putFirst(Object[] slots, Object thing) {
        slots[0] = thing;
    }
}
