; try { return n / d; } finally { calls++; }, as compilers up to Java 1.4 wrote it: with a subroutine.
.bytecode 48.0
.class public Finally
.super java/lang/Object
.field static calls I

.method public static divide(II)I
Try:
    iload_0
    iload_1
    idiv
    istore_2
Done:
    jsr Count
    iload_2
    ireturn
Failed:
    astore_2
    jsr Count
    aload_2
    athrow
Count:
    astore_3
    getstatic Finally/calls I
    iconst_1
    iadd
    putstatic Finally/calls I
    ret 3
    .catch all from Try to Done using Failed
.end method
