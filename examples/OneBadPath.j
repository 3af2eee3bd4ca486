; Local 1 is an int on one path and a String on the other, and is then read as an int.
.source OneBadPath.j
.class public OneBadPath
.super java/lang/Object

.method public static pick(Z)I
    iload_0
    ifeq Text
    iconst_1
    istore_1
    goto Use
Text:
    ldc "one"
    astore_1
Use:
    iload_1
    ireturn
.end method
