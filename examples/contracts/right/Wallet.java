// An exception that the contract allows, and a caller that catches it.
class Wallet {
    int coins;

    //@ assignable coins;
    //@ ensures 0 <= price && price <= \old(coins) && coins == \old(coins) - price;
    //@ signals (IllegalArgumentException e) (price < 0 || price > coins) && coins == \old(coins);
    void pay(int price) {
        if (price < 0 || price > coins) {
            throw new IllegalArgumentException("cannot pay " + price);
        }
        coins -= price;
    }

    //@ ensures \result <==> 0 <= price && price <= \old(coins);
    //@ ensures !\result ==> coins == \old(coins);
    boolean tryToPay(int price) {
        try {
            pay(price);
            return true;
        } catch (IllegalArgumentException refused) {
            return false;
        }
    }
}
