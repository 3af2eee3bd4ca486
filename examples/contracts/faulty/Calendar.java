// proof.postcondition: September is missing.
class Calendar {
    //@ requires 1 <= month && month <= 12;
    //@ ensures \result == (month == 2 ? (isLeap ? 29 : 28) : 30 + (month + month / 8) % 2);
    static int days(int month, boolean isLeap) {
        switch (month) {
            case 2:
                return isLeap ? 29 : 28;
            case 4: case 6: case 11:
                return 30;
            default:
                return 31;
        }
    }
}
