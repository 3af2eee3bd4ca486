import java.util.function.IntSupplier;

class Calls {
    int a;
    int b;
    static int shared;
    Calls next;

    static void unknown() {}

    //@ ensures true;
    static void withoutAFrame() {}

    //@ assignable a;
    //@ ensures a == 1;
    void setA() { a = 1; }

    //@ signals (IllegalStateException e) x < 0;
    //@ assignable \nothing;
    //@ ensures x >= 0;
    static void refuseNegative(int x) {
        if (x < 0) throw new IllegalStateException();
    }

    //@ ensures true;
    static void anUnknownCalleeMayThrow() { // expect proof.exception
        unknown();
    }

    //@ ensures shared == \old(shared);
    //@ signals (Throwable t) true;
    static void andMayChangeAnything() { // expect proof.postcondition
        unknown();
    }

    //@ ensures \result == x;
    //@ signals (Throwable t) true;
    static int butNotALocal(int x) {
        System.out.println("x is " + x);
        return x;
    }

    //@ ensures shared == \old(shared);
    static void theDefaultFrameIsEverything() { // expect proof.postcondition
        withoutAFrame();
    }

    //@ assignable b;
    void aCalleesFrameMustFitTheCallers() { // expect proof.assignable
        setA();
    }

    //@ requires other != null;
    //@ ensures b == \old(b) && (other != this ==> other.a == \old(other.a));
    void aFrameKeepsTheRest(Calls other) {
        setA();
    }

    //@ requires other != null;
    //@ ensures other.a == \old(other.a);
    void butNotAnAlias(Calls other) { // expect proof.postcondition
        setA();
    }

    //@ ensures true;
    static void aCalleesExceptionPassesThrough(int x) { // expect proof.exception
        refuseNegative(x);
    }

    //@ requires x > 0;
    static void unlessItsConditionIsFalse(int x) {
        refuseNegative(x);
    }

    //@ ensures true;
    static void theWrongHandlerDoesNotHelp(int x) { // expect proof.exception
        try {
            refuseNegative(x);
        } catch (IllegalArgumentException e) {
            return;
        }
    }

    //@ assignable \nothing;
    void restoringIsStillAssigning() { // expect proof.assignable
        a++;
        a--;
    }

    //@ assignable next;
    //@ ensures \fresh(next) && next.a == 5;
    void grow() {
        Calls made = new Calls();
        made.a = 5;
        next = made;
    }

    //@ ensures next.a == 5 && next != \old(next) && a == \old(a);
    void aCalleesNewObjectIsSeen() {
        grow();
    }

    //@ ensures false;
    void andLeadsToNoContradiction() { // expect proof.postcondition
        grow();
        grow();
    }

    //@ requires x > 0;
    //@ assignable a;
    //@ ensures a == x;
    //@ also
    //@ requires x <= 0;
    //@ assignable b;
    //@ ensures b == x;
    void cases(int x) {
        if (x > 0) a = x; else b = x;
    }

    //@ ensures a == 3 && b == \old(b);
    void theCaseThatAppliesGivesTheFrame() {
        cases(3);
    }

    //@ ensures b == \old(b);
    void anyCaseMay(int x) { // expect proof.postcondition
        cases(x);
    }

    /*@ public normal_behavior
      @   requires x != 0;
      @   ensures \result == 10 / x;
      @ also public exceptional_behavior
      @   requires x == 0;
      @   signals_only ArithmeticException;
      @*/
    static int behaviours(int x) {
        return 10 / x;
    }

    //@ requires n >= 0;
    //@ assignable \nothing;
    //@ ensures \result == 0;
    static int deep(int n) {
        return n == 0 ? 0 : deep(n - 1);
    }

    //@ requires n >= 0;
    //@ ensures \result == 0;
    static int aHandlerMaySeeTheStackOverflow(int n) { // expect proof.not-modelled
        try {
            return deep(n);
        } catch (StackOverflowError e) {
            return 1;
        }
    }

    //@ requires n >= 0;
    //@ ensures \result == 0 && b == 2;
    int aFinallyBlockOnlyPassesItOn(int n) {
        try {
            return deep(n);
        } finally {
            b = 2;
        }
    }

    //@ ensures \result != null;
    static IntSupplier aLambdaIsAnObject(int x) {
        return () -> x;
    }

    //@ assignable \nothing;
    static String concatenationMayCallToString(Object o) { // expect proof.assignable
        return "" + o;
    }

    //@ ensures \result != null;
    static /*@ non_null @*/ int[] modifiers(/*@ non_null @*/ int[] a, /*@ nullable @*/ Object o) {
        return a;
    }

    //@ ensures true;
    static void throwingNull(RuntimeException e) { // expect proof.null-pointer
        throw e;
    }
}
