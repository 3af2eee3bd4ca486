class Values {
    volatile int shared;
    int plain;
    byte small;

    //@ ensures \result == x;
    static int aShiftTakesFiveBits(int x) { return x << 32; }

    //@ ensures \result == x >> (n & 63) && x >>> 64 == x;
    static long ofALongSix(long x, int n) { return x >> n; }

    //@ requires b != 0;
    //@ ensures \result * b + a % b == a && (a == Integer.MIN_VALUE && b == -1 ==> \result == a);
    static int divisionWraps(int a, int b) { return a / b; }

    //@ ensures \result >= 0;
    static int aRemainderHasASign(int a) { return a % 2; } // expect proof.postcondition

    //@ ensures x + 1 > x;
    static void contractsWrapToo(int x) {} // expect proof.postcondition

    //@ ensures \result >= 0;
    static long absOfALong(long x) { return Math.abs(x); } // expect proof.postcondition

    //@ ensures \result >= 0 && \result <= '\uffff' && small >= -128;
    int parametersAndFieldsAreInRange(char c) { return c; }

    //@ ensures small == \old(small) + 1;
    void aByteWraps() { small++; } // expect proof.postcondition

    //@ ensures \result > 0;
    static int floatingPoint(double d) { return (int) (d * d) + 1; } // expect proof.not-modelled

    //@ ensures \result == 1;
    static int irrelevantFloatingPoint(float f) { return f < 0 ? 1 : 1; }

    //@ ensures \result == \result;
    static double inAContract() { return 0.0 / 0.0; } // expect proof.not-modelled

    //@ ensures \result == 0;
    int aVolatileMayChange() { return shared - shared; } // expect proof.not-modelled

    //@ ensures \result == \old(plain);
    synchronized int soMayAllElseBeforeALock() { return plain; } // expect proof.not-modelled

    //@ ensures true;
    void monitors() { // expect proof.not-modelled
        synchronized (this) {
            plain = 1;
        }
    }

    //@ requires a != null && b != null && a.length > 0 && b.length > 0;
    //@ ensures a[0] == null;
    static void arraysOfTwoTypesMayBeOne(Object[] a, String[] b) { // expect proof.postcondition
        a[0] = null;
        b[0] = "";
    }

    //@ requires a != null && a.length > 1;
    static void anArrayTakesItsOwnElements(Object[] a) {
        a[0] = a[1];
    }

    //@ ensures true;
    static void aNewArrayHasItsClass() { // expect proof.array-store
        Object[] a = new String[1];
        a[0] = new Object();
    }

    //@ requires a != null && b != null && a.length > 0 && b.length > 0;
    //@ ensures a[0] == 1 && b[0];
    static void bytesAndBooleansAreApart(byte[] a, boolean[] b) {
        a[0] = 1;
        b[0] = true;
    }

    //@ requires 0 < n && 0 < m;
    //@ ensures \result.length == n && \result[0].length == m;
    static int[][] rows(int n, int m) { return new int[n][m]; }

    //@ requires m != null && m.length > 1 && m[0].length > 0 && m[1].length > 0;
    //@ ensures m[1][0] == \old(m[1][0]);
    static void rowsMayBeOne(int[][] m) { m[0][0] = 1; } // expect proof.postcondition

    //@ ensures \result == "a" && \result != "b";
    static String literals() { return "a"; }

    //@ ensures \result == 1;
    static int assertionsMayBeOff() { // expect proof.postcondition
        int x = 0;
        assert (x = 1) == 1;
        return x;
    }

    //@ ensures \result == x;
    static int aParameterIsWhatWasPassed(int x) { return ++x; } // expect proof.postcondition

    record Pair(int left, int right) {
        //@ requires left <= right;
        //@ ensures this.left <= this.right;
        Pair {
            assert left <= right;
        }
    }

    class Inner {
        int value;

        //@ ensures this.value == value;
        Inner(int value) { this.value = value; }
    }

    static class Zeroed {
        int value;

        //@ ensures value == 0;
        Zeroed() {}
    }

    //@ ensures \result == a;
    static <T extends Comparable<T>> T generic(T a, java.util.List<? extends T> rest, int... more) { return a; }
}
