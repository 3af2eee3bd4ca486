; Keeps its sum on the stack throughout a loop, as no Java compiler would. Countdown.jml has its contract.
.class public Countdown
.super java/lang/Object

.method public static twice(I)I
    .limit stack 2
    .limit locals 1
    iconst_0
Loop:               ; offset 1
    iload_0
    ifeq Done
    iconst_2
    iadd            ; offset 6
    iinc 0 -1
    goto Loop
Done:
    ireturn
.end method
