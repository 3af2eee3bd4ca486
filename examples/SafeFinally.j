; Valid Java that a JVM rejects and `--engine model` accepts, as `ecj -1.4 -target 1.4` compiles it:
;   int t(boolean b) { int i; try { if (b) return 1; i = 2; } finally { if (b) i = 3; } return i; }
; Only the last call of the subroutine has set i. A JVM merges the three calls, and so takes i to be unset after it.
.bytecode 48.0
.source SafeFinally.j
.class SafeFinally
.super java/lang/Object

.method t(Z)I
    .limit stack 1
    .limit locals 5
Try:
    iload_1
    ifeq Assign
    jsr Finally
Return:
    iconst_1
    ireturn
Assign:
    iconst_2
    istore_2
    goto Done
Failed:
    astore 4
    jsr Finally
    aload 4
    athrow
Finally:
    astore_3
    iload_1
    ifeq Back
    iconst_3
    istore_2
Back:
    ret 3
Done:
    jsr Finally
After:
    iload_2
    ireturn
    .catch all from Try to Return using Failed
    .catch all from Assign to Failed using Failed
    .catch all from Done to After using Failed
.end method
