// A virtual call uses the declared contract, and every override must meet it.
abstract class Shape {
    //@ assignable \nothing;
    //@ ensures 0 <= \result && \result <= 100;
    abstract int corners();

    static class Circle extends Shape {
        @Override
        int corners() {
            return 0;
        }
    }

    static class Polygon extends Shape {
        int sides;

        //@ also ensures \result >= 3;
        @Override
        int corners() {
            return Math.min(Math.max(sides, 3), 100);
        }
    }

    //@ requires one != null && other != null;
    //@ ensures \result >= 0;
    static int cornersOf(Shape one, Shape other) {
        return one.corners() + other.corners();
    }
}
