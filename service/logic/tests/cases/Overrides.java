class Overrides {
    interface Sized {
        //@ ensures \result >= 0;
        int size(); // expect proof.override
    }

    static class Unrelated {
        public int size() { return -1; } // expect proof.postcondition
    }

    static class Sideways extends Unrelated implements Sized {}

    interface Positive {
        //@ ensures \result > 0;
        int positive(); // expect proof.override
    }

    static Positive zero() {
        return () -> 0;
    }

    static class Base {
        //@ requires x >= 0;
        //@ ensures \result >= 0;
        int apply(int x) { return x; }

        //@ ensures \result != null;
        Object make() { return this; }

        //@ assignable \nothing;
        void look() {}

        /*@ pure @*/ int kind() { return 1; }
    }

    static class Demanding extends Base {
        int seen;

        //@ also requires x > 0;
        //@ ensures \result <= 100;
        int apply(int x) { return 100 / x; } // expect proof.division-by-zero

        String make() { return null; } // expect proof.postcondition

        void look() { seen++; } // expect proof.assignable

        int kind() { return 2; }

        //@ ensures \result == kind();
        int superIsNotVirtual() { return super.kind(); } // expect proof.postcondition
    }

    //@ requires base != null;
    //@ ensures \result == 1;
    static int aBodyIsNotAnOverridesBody(Base base) { // expect proof.postcondition
        return base.kind();
    }

    //@ requires base != null;
    //@ ensures \result == (base instanceof Demanding ? 2 : 1);
    static int eachReceiverHasItsOwn(Base base) {
        return base.kind();
    }

    interface Counted {
        //@ ensures \result >= 0;
        /*@ pure @*/ int count();

        //@ ensures \result == (count() == 0);
        default boolean isEmpty() { return count() <= 0; }
    }

    static class Three implements Counted {
        public int count() { return 3; }
    }
}
