// proof.array-store: the array may be one of a subclass.
class Covariance {
    //@ requires slots != null && slots.length > 0;
    //@ ensures slots[0] == thing;
    static void putFirst(Object[] slots, Object thing) {
        slots[0] = thing;
    }
}
