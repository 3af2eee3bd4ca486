// A cast under a test.
class Casts {
    static class Box {
        int content;
    }

    //@ ensures \result == (thing instanceof Box ? ((Box) thing).content : 0);
    static int contentOf(Object thing) {
        return thing instanceof Box ? ((Box) thing).content : 0;
    }
}
