// proof.cast: not every object is a box.
class Casts {
    static class Box {
        int content;
    }

    //@ ensures \result == (thing instanceof Box ? ((Box) thing).content : 0);
    static int contentOf(Object thing) {
        return thing != null ? ((Box) thing).content : 0;
    }
}
