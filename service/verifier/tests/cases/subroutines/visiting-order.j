; A JVM visits code in ascending passes, and refuses a type that a later pass would have put right. In the first case the
; inner ret is visited before the second call to it, so the outer ret knows nothing of the store and hands back an int.
;; versions 49 50
.class Test

;;; type.local at 3: the second call after its subroutine
.method static t(I)F
    jsr Outer
    fload_0
    freturn
Outer:
    astore_1
    iconst_0
    ifeq Store
    jsr Inner
    aconst_null
    athrow
Store:
    fconst_0
    fstore_0
    goto Late
Inner:
    astore_2
    ret 2
Late:
    jsr Inner
    ret 1
.end method

;;; verified: the least type has no such fault
;; engine infer
;; no-jvm
.method static t(I)F
    jsr Outer
    fload_0
    freturn
Outer:
    astore_1
    iconst_0
    ifeq Store
    jsr Inner
    aconst_null
    athrow
Store:
    fconst_0
    fstore_0
    goto Late
Inner:
    astore_2
    ret 2
Late:
    jsr Inner
    ret 1
.end method

;;; verified: the second call before its subroutine
.method static t(I)F
    jsr Outer
    fload_0
    freturn
Outer:
    astore_1
    iconst_0
    ifeq Store
    jsr Inner
    aconst_null
    athrow
Store:
    fconst_0
    fstore_0
    jsr Inner
    ret 1
Inner:
    astore_2
    ret 2
.end method

;;; subroutine.recursion: a jump out of a subroutine to a call that a return reaches only a pass later
.method static t()V
    jsr Sub
    jsr Sub
Third:
    jsr Sub
    return
Sub:
    astore_0
    iconst_0
    ifeq Third
    ret 0
.end method

;;; verified: the same where the return gets there in time
.method static t()V
    jsr Sub
Second:
    jsr Sub
    return
Sub:
    astore_0
    iconst_0
    ifeq Second
    ret 0
.end method
