// A transfer between two accounts, which may be one.
class Account {
    int balance;

    //@ requires from != null && to != null;
    //@ requires 0 <= amount && amount <= from.balance && to.balance <= Integer.MAX_VALUE - amount;
    //@ assignable from.balance, to.balance;
    //@ ensures from != to ==> from.balance == \old(from.balance) - amount;
    //@ ensures from != to ==> to.balance == \old(to.balance) + amount;
    //@ ensures from == to ==> to.balance == \old(to.balance);
    static void transfer(Account from, Account to, int amount) {
        int left = from.balance - amount;
        from.balance = left;
        int raised = to.balance + amount;
        to.balance = raised;
    }
}
