; Subroutines within subroutines, and handlers within both.
;; versions 49 50
.class Test

;;; verified: two levels
.method static t()V
    jsr Outer
    return
Outer:
    astore_0
    jsr Inner
    ret 0
Inner:
    astore_1
    ret 1
.end method

;;; subroutine.multiple-returns: the inner one overwrites the outer one's address
.method static t()V
    jsr Outer
    return
Outer:
    astore_0
    jsr Inner
    ret 0
Inner:
    astore_0
    ret 0
.end method

;;; verified: the outer address waits on the stack
.method static t()V
    jsr Outer
    return
Outer:
    jsr Inner
    astore_0
    ret 0
Inner:
    astore_0
    ret 0
.end method

;;; verified: a return over two levels
.method static t()V
    jsr Outer
    return
Outer:
    astore_0
    jsr Inner
    pop
Inner:
    astore_1
    ret 0
.end method

;;; subroutine.multiple-returns: a return over two levels beside the outer one's own
.method static t(I)V
    jsr Outer
    return
Outer:
    astore_1
    jsr Inner
    ret 1
Inner:
    astore_2
    iload_0
    ifeq Leave
    ret 1
Leave:
    ret 2
.end method

;;; verified: the inner one jumps to the outer one's ret
.method static t(I)V
    jsr Outer
    return
Outer:
    astore_1
    jsr Inner
Leave:
    ret 1
Inner:
    astore_2
    iload_0
    ifeq Leave
    ret 2
.end method

;;; type.local: the inner one's write counts for the outer one
.method static t(I)I
    jsr Outer
    iload_0
    ireturn
Outer:
    astore_1
    jsr Inner
    ret 1
Inner:
    astore_2
    fconst_0
    fstore_0
    ret 2
.end method

;;; type.local: also in a return over two levels
.method static t(I)I
    jsr Outer
    iload_0
    ireturn
Outer:
    astore_1
    jsr Inner
    return
Inner:
    astore_2
    fconst_0
    fstore_0
    ret 1
.end method

;;; subroutine.recursion at 5: a subroutine calls itself
.method static t()V
    jsr Sub
    return
Sub:
    astore_0
    jsr Sub
    ret 0
.end method

;;; subroutine.recursion: through another
.method static t()V
    jsr One
    return
One:
    astore_0
    jsr Two
    ret 0
Two:
    astore_1
    jsr One
    ret 1
.end method

;;; subroutine.recursion: a call from code that is reached only by leaving the subroutine with goto
.method static t()V
    jsr Sub
    return
Again:
    jsr Sub
    return
Sub:
    pop
    goto Again
.end method

;;; subroutine.multiple-returns: the outer one returns with the inner one's address
.method static t()V
    jsr Outer
    return
Outer:
    astore_0
    jsr Inner
    ret 1
Inner:
    astore_1
    ret 1
.end method

;;; subroutine.inactive: a subroutine called from the method and then from another
.method static t()V
    jsr Inner
    jsr Outer
    return
Outer:
    astore_0
    jsr Inner
    ret 0
Inner:
    astore_1
    ret 1
.end method

;;; subroutine.inactive: a subroutine called from another and then from the method
.method static t()V
    jsr Outer
    jsr Inner
    return
Outer:
    astore_0
    jsr Inner
    ret 0
Inner:
    astore_1
    ret 1
.end method

;;; subroutine.inactive: a subroutine called from two others
.method static t()V
    jsr One
    jsr Two
    return
One:
    astore_0
    jsr Inner
    ret 0
Two:
    astore_0
    jsr Inner
    ret 0
Inner:
    astore_1
    ret 1
.end method

;;; verified: try and finally as compilers wrote them
.method static t()V
    .catch all from Try to Handler using Handler
Try:
    nop
    jsr Finally
    return
Handler:
    astore_0
    jsr Finally
    aload_0
    athrow
Finally:
    astore_1
    ret 1
.end method

;;; verified: a handler inside a subroutine returns from it
.method static t()V
    .catch all from Try to Handler using Handler
    jsr Sub
    return
Sub:
    astore_0
Try:
    goto Leave
Handler:
    pop
Leave:
    ret 0
.end method

;;; type.local: a handler that also guards the store of the address
.method static t()V
    .catch all from Sub to Handler using Handler
    jsr Sub
    return
Sub:
    astore_0
    goto Leave
Handler:
    pop
Leave:
    ret 0
.end method

;;; type.local: a handler's write counts for its subroutine
.method static t(I)I
    .catch all from Try to Handler using Handler
    jsr Sub
    iload_0
    ireturn
Sub:
    astore_1
Try:
    goto Leave
Handler:
    astore_0
Leave:
    ret 1
.end method

;;; verified: one handler guards the method and its subroutine, and calls it
.method static t()V
    .catch all from Try to Handler using Handler
Try:
    jsr Sub
    return
Sub:
    astore_0
    ret 0
Handler:
    pop
    jsr Sub
    return
.end method

;;; subroutine.recursion: a handler guards only the subroutine, and calls it
.method static t()V
    .catch all from Sub to Handler using Handler
    jsr Sub
    return
Sub:
    astore_0
    ret 0
Handler:
    pop
    jsr Sub
    return
.end method

;;; type.local: a new object in a local, seen by a handler of the jsr
.method static t()V
    .catch all from Try to Done using Handler
    new java/lang/Object
    astore_0
Try:
    jsr Done
Done:
    return
Handler:
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method
