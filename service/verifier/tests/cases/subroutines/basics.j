; jsr and ret, which only inference knows.
;; versions 45.3 49 50
.class Test

;;; verified: a call and its return
;; versions 45.3 49 50 51 52
;; if version 51-69: code.subroutine
.method static t()V
    jsr Sub
    return
Sub:
    astore_0
    ret 0
.end method

;;; code.subroutine: ret in dead code
;; versions 50 51
;; if version 50: verified
.method static t()V
    return
    .stack same
    ret 0
.end method

;;; verified: the wide forms
.method static t()V
    jsr_w Sub
    return
Sub:
    astore 300
    ret 300
.end method

;;; verified: a subroutine that never returns
.method static t()V
    jsr Sub
    pop
Sub:
    pop
    return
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

;;; verified: a last jsr whose subroutine never returns
;; if jdk 8-17: subroutine.unlinkable
.method static t()V
    goto Call
Sub:
    return
Call:
    jsr Sub
.end method

;;; type.local: a return address loaded
.method static t()V
    jsr Sub
    return
Sub:
    astore_0
    aload_0
    astore_1
    ret 1
.end method

;;; verified: a return address copied on the stack
.method static t()V
    jsr Sub
    return
Sub:
    dup
    iconst_0
    swap
    astore_1
    pop
    astore_0
    ret 1
.end method

;;; type.stack: a return address stored as an int
.method static t()V
    jsr Sub
    return
Sub:
    istore_0
    return
.end method

;;; type.stack: a return address compared with null
.method static t()V
    jsr Sub
Done:
    return
Sub:
    ifnull Done
    return
.end method

;;; type.stack: a return address passed as an Object
.method static t()V
    jsr Sub
    return
Sub:
    invokestatic take(Ljava/lang/Object;)V
    return
.end method

;;; type.local: ret to an int
.method static t(I)V
    ret 0
.end method

;;; type.local: ret to null
.method static t()V
    aconst_null
    astore_0
    ret 0
.end method

;;; code.local-index: ret beyond the locals
.method static t()V
    .limit locals 1
    jsr Sub
    return
Sub:
    astore_0
    ret 1
.end method

;;; type.stack-overflow: no room for the return address
.method static t()V
    .limit stack 0
    jsr Sub
Sub:
    return
.end method

;;; code.branch-target: jsr into an instruction
.method static t()V
    jsr 1
    return
.end method

;;; verified: a subroutine takes and leaves values on the stack
.method static t()F
    iconst_0
    jsr Sub
    freturn
Sub:
    astore_0
    i2f
    ret 0
.end method

;;; merge.stack-height: calls with stacks of two heights
.method static t()V
    jsr Sub
    iconst_0
    jsr Sub
    return
Sub:
    astore_0
    ret 0
.end method

;;; merge.stack-type: calls with stacks of two types
.method static t()V
    iconst_0
    jsr Sub
    pop
    fconst_0
    jsr Sub
    return
Sub:
    astore_0
    ret 0
.end method

;;; type.return: the stack is merged over all calls
.method static t(Ljava/lang/Exception;)Ljava/lang/String;
    aload_0
    jsr Sub
    pop
    ldc "s"
    jsr Sub
    areturn
Sub:
    astore_1
    ret 1
.end method

;;; subroutine.multiple-returns: two rets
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

;;; verified: a second ret in dead code
.method static t()V
    jsr Sub
    return
Sub:
    astore_0
    ret 0
    ret 0
.end method

;;; subroutine.multiple-returns: ret after the subroutine has returned
.method static t()V
    jsr Sub
    ret 0
Sub:
    astore_0
    ret 0
.end method

;;; subroutine.inactive: a jump back to the subroutine's ret
.method static t()V
    jsr Sub
    goto Leave
Sub:
    astore_0
Leave:
    ret 0
.end method

;;; type.local: two subroutines share a ret
.method static t()V
    jsr One
    jsr Two
    return
One:
    astore_0
    goto Leave
Two:
    astore_0
Leave:
    ret 0
.end method

;;; merge.stack-type: falling into a subroutine
.method static t()V
    jsr Sub
    aconst_null
Sub:
    astore_0
    ret 0
.end method

;;; verified: a call in a loop
.method static t(I)V
Loop:
    jsr Sub
    iload_0
    ifne Loop
    return
Sub:
    astore_1
    ret 1
.end method

;;; verified: leaving by goto, and calling again
.method static t(I)V
Loop:
    jsr Sub
    return
Sub:
    astore_1
    iload_0
    ifne Loop
    ret 1
.end method

;;; verified: a call in dead code
.method static t()V
    jsr Sub
    return
    jsr Sub
    pop
Sub:
    astore_0
    ret 0
.end method

;;; code.falls-off-end: a call in dead code, at the end
.method static t()V
    jsr Sub
    return
Sub:
    astore_0
    ret 0
    jsr Sub
.end method
