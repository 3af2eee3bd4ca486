; The model checker: what is safe though no JVM can type it, and what is unsafe on one path only.
;; engine model
.class Test

;;; verified: code that a JVM accepts has no warning
.method static t(I)I
    iload_0
    ireturn
.end method

;;; model.not-loadable: stacks of different heights
.method static t(I)V
    iload_0
    ifeq Meet
    iconst_1
Meet:
    return
.end method

;;; model.not-loadable: a stack slot of clashing types that is only dropped
.method static t(I)V
    iload_0
    ifeq Other
    iconst_1
    goto Meet
Other:
    aconst_null
Meet:
    pop
    return
.end method

;;; model.not-loadable: a local that a subroutine writes, and only one caller had written before
.method static t(Z)I
    iload_0
    ifeq Assign
    jsr Finally
    iconst_1
    ireturn
Assign:
    iconst_2
    istore_1
    jsr Finally
    iload_1
    ireturn
Finally:
    astore_2
    iload_0
    ifeq Back
    iconst_3
    istore_1
Back:
    ret 2
.end method

;;; model.not-loadable: a subroutine with two rets
.method static t(I)V
    jsr Sub
    return
Sub:
    astore_1
    iload_0
    ifeq Other
    ret 1
Other:
    ret 1
.end method

;;; model.not-loadable: the length of either of two kinds of array
.method static t([I[FI)I
    aload_0
    iload_2
    ifeq Meet
    pop
    aload_1
Meet:
    arraylength
    ireturn
.end method

;;; model.not-loadable: frames that are missing
;; if version 45-50: verified
.method static t(I)V
    iload_0
    ifeq End
End:
    return
.end method

;;; type.stack at 10: a clashing slot that is used
.method static t(I)I
    iload_0
    ifeq Other
    iconst_1
    goto Meet
Other:
    aconst_null
    nop
Meet:
    ineg
    ireturn
.end method

;;; type.stack-overflow: a loop that pushes
.method static t()V
    .limit stack 20
Loop:
    iconst_0
    goto Loop
.end method

;;; type.local at 9: a local that only the second call of a subroutine spoils
.method static t()V
    iconst_0
    istore_0
    jsr Sub
    jsr Sub
    return
Sub:
    iinc 0 1
    astore_1
    aconst_null
    astore_0
    ret 1
.end method

;;; type.local: the constructor of a later object does not initialize an earlier one from the same new
;; versions 49
.method static t()V
    jsr Make
    astore_0
    jsr Make
    invokespecial java/lang/Object/<init>()V
    aload_0
    invokevirtual java/lang/Object/notify()V
    return
Make:
    astore_1
    new java/lang/Object
    ret 1
.end method

;;; init.no-super-call: a handler round super() that returns
.method <init>()V
Start:
    aload_0
    invokespecial java/lang/Object/<init>()V
End:
    return
Handler:
    return
    .catch all from Start to End using Handler
.end method

;;; code.falls-off-end: a return to the end of the code
.method static t()V
    goto Call
Sub:
    astore_0
    ret 0
Call:
    jsr Sub
.end method

;;; code.local-index: a bad operand in dead code
.method static t()V
    .limit locals 0
    return
    iload_3
    return
.end method

;;; limit.steps: a spent budget is no pass
;; limit method-steps 1
.method static t(III)V
Loop:
    .stack same
    iload_0
    ifeq Loop
    return
.end method

;;; type.local: a handler sees that a new has spoiled its earlier result
.method static t()V
    aconst_null
    astore_0
    goto Make
Keep:
    astore_0
Make:
    new java/lang/Object
    goto Keep
Failed:
    aload_0
    return
    .catch all from Make to Failed using Failed
.end method
