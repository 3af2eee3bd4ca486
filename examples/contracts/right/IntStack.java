// A class invariant, and pure methods in contracts.
class IntStack {
    private int[] items;
    private int size;

    //@ invariant items != null && 0 <= size && size <= items.length;

    //@ requires capacity >= 0;
    //@ ensures size == 0 && items.length == capacity;
    IntStack(int capacity) {
        items = new int[capacity];
    }

    /*@ pure @*/ boolean isFull() {
        return size == items.length;
    }

    //@ requires !isFull();
    //@ assignable size, items[size];
    //@ ensures size == \old(size) + 1 && items[size - 1] == item;
    void push(int item) {
        items[size++] = item;
    }

    //@ requires size > 0;
    //@ assignable size;
    //@ ensures size == \old(size) - 1 && \result == items[size];
    int pop() {
        return items[--size];
    }

    //@ ensures \result == item;
    static int roundTrip(int item) {
        IntStack stack = new IntStack(1);
        stack.push(item);
        return stack.pop();
    }
}
