// Inserts a node into a list.
class Link {
    int value;
    Link next;

    //@ assignable next;
    //@ ensures \fresh(next) && next.value == value && next.next == \old(next);
    void insertAfter(int value) {
        Link link = new Link();
        link.value = value;
        link.next = next;
        next = link;
    }

    //@ ensures next != null ==> \result == next.value;
    int peek() {
        return next == null ? value : next.value;
    }
}
