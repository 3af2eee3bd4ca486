; Safe, but one path leaves an int on the stack and the other does not, so no frame describes both.
.class public Uneven
.super java/lang/Object

.method public static m(I)V
    iload_0
    ifeq Meet
    iconst_1
Meet:
    return
.end method
