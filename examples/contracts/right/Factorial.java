// A loop and a recursion agree, even where both wrap.
class Factorial {
    //@ requires n >= 0;
    //@ model static pure long factorial(int n) { if (n == 0) return 1; return factorial(n - 1) * n; }

    //@ requires 0 <= n && n < Integer.MAX_VALUE;
    //@ ensures \result == factorial(n);
    static long of(int n) {
        long product = 1;
        //@ loop_invariant 1 <= i && i <= n + 1 && product == factorial(i - 1);
        for (int i = 1; i <= n; i++) {
            product *= i;
        }
        return product;
    }
}
