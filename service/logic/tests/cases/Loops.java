class Loops {
    int count;
    int[] data;
    Loops next;

    //@ ensures \result == 0;
    static int aModifiedLocalIsForgotten(int n) { // expect proof.postcondition
        int x = 0;
        for (int i = 0; i < n; i++) {
            if (i == 1000) x = 1;
        }
        return x;
    }

    //@ ensures count == \old(count);
    void soIsAField(int n) { // expect proof.postcondition
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < i; j++) count = j;
        }
    }

    //@ requires other != null;
    //@ ensures other.count == \old(other.count);
    void soIsOneOfAMovingObject(Loops other) { // expect proof.postcondition
        for (Loops it = this; it != null; it = it.next) it.count = 0;
    }

    //@ requires data != null && other != null && other != data && other.length > 0;
    //@ ensures other[0] == \old(other[0]) && count == \old(count) && \result == k;
    int theRestIsKept(int[] other, int k) {
        //@ loop_invariant 0 <= i;
        for (int i = 0; i < data.length; i++) data[i] = 0;
        return k;
    }

    //@ ensures \result == 0;
    static int aHandlerIsPartOfTheLoop(int[] a, int n) { // expect proof.postcondition
        int failures = 0;
        for (int i = 0; i < n; i++) {
            try {
                n = a[i];
            } catch (RuntimeException e) {
                failures++;
            }
        }
        return failures;
    }

    //@ requires n > 0;
    //@ ensures \result == n;
    static int doWhile(int n) {
        int i = 0;
        //@ maintaining 0 <= i < n;
        //@ decreasing n - i;
        do {
            i++;
        } while (i < n);
        return i;
    }

    //@ requires 0 <= n;
    //@ ensures \result == n;
    static int labelsAndBreaks(int n) {
        int i = 0;
        //@ loop_invariant 0 <= i && i <= n;
        outer:
        while (true) {
            int j = 0;
            //@ loop_invariant j == 0 && 0 <= i && i <= n;
            while (true) {
                if (i == n) break outer;
                i++;
                if (i % 2 == 0) continue outer;
            }
        }
        return i;
    }

    //@ requires a != null;
    //@ ensures \result <==> (\exists int k; 0 <= k && k < a.length; a[k]);
    static boolean aBooleanStaysOne(boolean[] a) {
        boolean found = false;
        //@ loop_invariant found == (\exists int k; 0 <= k && k < \count; a[k]);
        for (boolean flag : a) found |= flag;
        return found;
    }

    static int onlyAnInvariant(int n) { // expect proof.invariant-kept
        int i = 0;
        //@ loop_invariant i < 10;
        while (i < n) i++;
        return i;
    }

    static void aLoopThatNeverRepeats(int n) { // expect proof.unplaced
        //@ loop_invariant false;
        while (n > 0) {
            break;
        }
    }

    //@ requires n >= 0 && n < 100;
    //@ ensures \result == 2 * n;
    static int twoOnOneLine(int n) {
        int r = 0;
        /*@ loop_invariant r == i && i <= n; @*/ for (int i = 0; i < n; i++) r++; /*@ loop_invariant r == n + j && j <= n; @*/ for (int j = 0; j < n; j++) r++;
        return r;
    }

    //@ requires n > 0;
    //@ ensures \fresh(\result);
    //@ assignable \nothing;
    static Loops allocating(int n) {
        Loops head = new Loops();
        //@ loop_invariant \fresh(head);
        for (int i = 1; i < n; i++) {
            Loops made = new Loops();
            made.next = head;
            head = made;
        }
        return head;
    }

    //@ requires n >= 0;
    static void assertions(int n) {
        int i = 0;
        //@ assert i == 0;
        //@ loop_invariant i <= n;
        while (i < n) {
            //@ assert i < n;
            i++;
            //@ assert i <= n;
        }
        //@ assert i == n;
    }

    static void anAssertionAtTheEndOfABranch(int n) { // expect proof.assertion
        if (n > 0) {
            n++;
            //@ assert n > 0;
        } else {
            n = 1;
        }
    }

    //@ ensures \result > 0;
    static int anAssumptionIsListed(int n) {
        //@ assume n > 0;
        return n;
    }
}
