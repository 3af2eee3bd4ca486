; After inference, a JVM goes over a method with jsr once more, to find its references. That pass takes every handler
; and the instruction after every jsr as live, so a ret also returns to calls that inference never reached.
;; versions 49 50
.class Test

;;; subroutine.unlinkable: a call in a handler that nothing reaches, then a pop too many
.method static t()V
    .catch all from Handler to End using Handler
    jsr Sub
    return
Sub:
    astore_0
    ret 0
Handler:
    jsr Sub
    pop
    return
End:
.end method

;;; verified: the same with nothing wrong after the call
.method static t()V
    .catch all from Dead to Handler using Handler
    jsr Sub
    return
Sub:
    astore_0
    ret 0
Dead:
    nop
Handler:
    jsr Sub
    return
.end method

;;; verified: the same with a fault of types alone
.method static t()V
    .catch all from Dead to Handler using Handler
    jsr Sub
    return
Sub:
    astore_0
    ret 0
Dead:
    nop
Handler:
    jsr Sub
    fconst_0
    ineg
    return
.end method

;;; subroutine.unlinkable: the same with no end after the call
.method static t()V
    .catch all from Dead to Handler using Handler
    jsr Sub
    return
Sub:
    astore_0
    ret 0
Dead:
    nop
Handler:
    jsr Sub
    nop
.end method

;;; subroutine.unlinkable: the same with a jump back that brings a value too many
.method static t()V
    .catch all from Dead to Handler using Handler
    jsr Sub
Done:
    return
Sub:
    astore_0
    ret 0
Dead:
    nop
Handler:
    jsr Sub
    iconst_0
    goto Done
.end method

;;; subroutine.unlinkable: the same with a ret to no address
.method static t()V
    .catch all from Dead to Handler using Handler
    jsr Sub
    return
Sub:
    astore_0
    ret 0
Dead:
    nop
Handler:
    jsr Sub
    ret 1
.end method

;;; verified: a call in dead code that no handler leads to
.method static t()V
    jsr Sub
    return
Sub:
    astore_0
    ret 0
    jsr Sub
    pop
    return
.end method

;;; verified: a conditional branch in dead code, at the end
;; if jdk 8: subroutine.unlinkable
.method static t()V
    jsr Sub
Done:
    return
Sub:
    astore_0
    ret 0
    ifeq Done
.end method

;;; subroutine.unlinkable: a call after a subroutine that never returns, then a pop too many
.method static t()V
    jsr Sub
    jsr Never
    jsr Sub
    pop
    return
Sub:
    astore_0
    ret 0
Never:
    return
.end method
