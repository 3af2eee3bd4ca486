; A method that verifies: the sum of 1 to n.
.source Good.j
.class public Good
.super java/lang/Object

.method public static sum(I)I
    .limit stack 2
    .limit locals 2
    iconst_0
    istore_1
Loop:
    iload_0
    ifle Done
    iload_1
    iload_0
    iadd
    istore_1
    iinc 0 -1
    goto Loop
Done:
    iload_1
    ireturn
.end method
