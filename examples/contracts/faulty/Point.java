// proof.assignable: it changes the point itself.
class Point {
    int x;
    int y;

    //@ ensures this.x == x && this.y == y;
    Point(int x, int y) {
        this.x = x;
        this.y = y;
    }

    //@ assignable \nothing;
    //@ ensures \fresh(\result) && \result.x == y && \result.y == x;
    Point mirrored() {
        Point image = this;
        image.y = x;
        return image;
    }
}
