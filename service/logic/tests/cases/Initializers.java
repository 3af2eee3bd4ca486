class Initializers {
    static int counter;

    static class Noisy {
        static int value;
        static { counter++; }

        //@ assignable \nothing;
        static void touch() {}
    }

    static class Child extends Noisy {
        //@ assignable \nothing;
        Child() {}
    }

    static class Failing {
        static int value = 1 / counter;
    }

    static class Quiet {
        static final int LIMIT = 7;
        static int value = 3;
        static int[] table = {1, 2, 3};

        //@ assignable \nothing;
        static void check(int x) { assert x == x; }
    }

    //@ ensures counter == \old(counter);
    static int readingAFieldRunsOne() { // expect proof.not-modelled
        return Noisy.value;
    }

    //@ assignable \nothing;
    static void soDoesACall() { // expect proof.not-modelled
        Noisy.touch();
    }

    //@ ensures counter == \old(counter);
    static Object soDoesNewOfASubclass() { // expect proof.not-modelled
        return new Child();
    }

    //@ ensures true;
    static int oneMayThrow() { // expect proof.not-modelled
        return Failing.value;
    }

    //@ assignable \nothing;
    //@ ensures \result == Quiet.value + Quiet.LIMIT && Quiet.LIMIT == 7;
    static int constantsAreHarmless() {
        Quiet.check(1);
        return Quiet.value + Quiet.LIMIT;
    }

    //@ ensures \result == 3;
    static int anInitialValueMayHaveChanged() { // expect proof.postcondition
        return Quiet.value;
    }
}
