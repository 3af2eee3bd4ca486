class Invariants {
    int count;

    //@ invariant count >= 0;

    //@ signals (RuntimeException e) true;
    void breaksItAndThrows() { // expect proof.signals
        count = -1;
        throw new RuntimeException();
    }

    //@ signals (RuntimeException e) true;
    void keepsItAndThrows() {
        count = 1;
        throw new RuntimeException();
    }

    //@ ensures \result >= 0;
    int itHoldsAfterAnException() {
        try {
            keepsItAndThrows();
        } catch (RuntimeException e) {
            return count;
        }
        return 0;
    }

    //@ signals (RuntimeException e) true;
    Invariants(int start) {
        count = start;
        if (start < 0) throw new RuntimeException();
    }
}
