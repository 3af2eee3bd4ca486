; A method that a JVM rejects: it takes any Object for a String.
; Put `checkcast java/lang/String` after `aload_0`, and it verifies.
.source Bad.j
.class public Bad
.super java/lang/Object

.method public static length(Ljava/lang/Object;)I
    .limit stack 1
    .limit locals 1
    aload_0
    invokevirtual java/lang/String/length()I
    ireturn
.end method
