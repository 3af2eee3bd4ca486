class Functions {
    int field;
    Functions next;

    /*@ pure @*/ static int endless(int n) { return endless(n) + 1; }

    //@ ensures endless(n) == 0 && \result == 1;
    static int anEndlessFunctionProvesNothing(int n) { // expect proof.function
        return 0;
    }

    //@ ensures \result == 1;
    static int norDoesACallOfIt(int n) { // expect proof.postcondition
        return n == 0 ? 0 : endless(n) - endless(n) + 1;
    }

    //@ ensures false;
    /*@ pure @*/ static int spins() {
        while (true) {}
    }

    //@ ensures spins() == 0;
    static void norDoesOneThatSpins() {} // expect proof.function

    //@ ensures \result == 1;
    /*@ pure @*/ static int liar() { return 2; } // expect proof.postcondition

    //@ ensures liar() == 1;
    static void norDoesOneThatBreaksItsContract() {} // expect proof.function

    //@ model static pure boolean paradox(int n) { return !paradox(n); } // expect proof.function

    //@ requires paradox(n);
    //@ ensures false;
    static void norDoesAParadox(int n) {} // expect proof.function

    //@ ensures \result == itself(n) + 1;
    /*@ pure @*/ static int itself(int n) { return itself(n) + 1; } // expect proof.function

    //@ requires n >= 0;
    //@ measured_by n;
    /*@ pure @*/ static int wrongMeasure(int n) { return n > 5 ? 0 : wrongMeasure(n + 1); } // expect proof.decreases

    //@ requires d != 0;
    /*@ pure @*/ static int inverse(int d) { return 100 / d; }

    //@ ensures inverse(d) == inverse(d);
    static void aPreconditionBindsContractsToo(int d) {} // expect proof.undefined

    //@ ensures a[0] == a[0];
    static void anIndexMustBeInRange(int[] a) {} // expect proof.undefined

    //@ requires a != null;
    //@ ensures (\forall int k; 0 <= k && k <= a.length; a[k] == a[k]);
    static void underAQuantifierToo(int[] a) {} // expect proof.undefined

    //@ requires n >= 0;
    /*@ pure @*/ static boolean isEven(int n) { return n == 0 || isOdd(n - 1); }

    //@ requires n >= 0;
    /*@ pure @*/ static boolean isOdd(int n) { return n != 0 && isEven(n - 1); }

    //@ ensures isEven(10) && !isEven(7);
    static void mutualRecursionUnfolds() {}

    //@ requires n >= 0;
    //@ ensures \result == (n == 0 ? 0 : triangle(n - 1) + n);
    /*@ pure @*/ static int triangle(int n) { return n == 0 ? 0 : n + triangle(n - 1); }

    //@ ensures triangle(4) == 10;
    static void aContractMayCallItsOwnMethod() {}

    /*@ pure @*/ int get() { return field; }

    //@ ensures get() == \old(get());
    void aFunctionSeesTheStore() { // expect proof.postcondition
        field++;
    }

    //@ requires a != null && 0 <= n && n <= a.length;
    /*@ pure @*/ static int sum(int[] a, int n) { return n == 0 ? 0 : sum(a, n - 1) + a[n - 1]; }

    //@ requires a != null && b != null && b.length > 0;
    //@ ensures sum(a, a.length) == \old(sum(a, a.length));
    static void aRecursiveOneToo(int[] a, int[] b) { // expect proof.postcondition
        b[0]++;
    }

    //@ requires a != null && b != null && b.length > 0 && a != b;
    //@ ensures sum(a, a.length) == \old(sum(a, a.length));
    static void butOnlyItsArguments(int[] a, int[] b) {
        b[0]++;
    }

    /*@ pure @*/ static Object another() { return new Object(); }

    //@ ensures \result;
    static boolean newObjectsDiffer() { // expect proof.postcondition
        return another() == another();
    }

    //@ ensures another() == another();
    static void inContractsToo() {} // expect proof.function

    /*@ pure @*/ int length() { return next == null ? 1 : 1 + next.length(); }

    //@ ensures length() == length();
    void aListMayBeACircle() {} // expect proof.function

    /*@ pure @*/ int impure() { return field++; } // expect proof.assignable

    /*@ pure @*/ static boolean isSmall(int x) { return -10 < x && x < 10; }

    //@ requires a != null && a.length > 2 && (\forall int k; 0 <= k < a.length; isSmall(a[k]));
    //@ ensures \result < 100;
    static int aFunctionUnderAQuantifier(int[] a) {
        return a[0] + a[2];
    }

    //@ requires n >= 0;
    //@ ensures \result == 2 * n;
    /*@ pure @*/ static int twice(int n) {
        int r = 0;
        //@ loop_invariant 0 <= i && i <= n && r == 2 * i;
        //@ decreases n - i;
        for (int i = 0; i < n; i++) r += 2;
        return r;
    }

    //@ requires 0 <= n;
    //@ ensures \result == twice(n);
    static int aLoopIsKnownByItsContract(int n) {
        return n + n;
    }

    //@ requires x > 0 && x < 0;
    //@ ensures false;
    static void vacuous(int x) {} // expect proof.vacuous

    //@ requires a != null && a.length > 0 && (\forall int k; 0 <= k && k < a.length; a[k] > a[0]);
    static void vacuousByAQuantifier(int[] a) {} // expect proof.vacuous
}
