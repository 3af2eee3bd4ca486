; After a ret, the locals that the subroutine touched come from the ret, and the others from the jsr.
;; versions 49 50
.class Test

;;; verified: an untouched local keeps each caller's type
.method static t()V
    iconst_0
    istore_1
    jsr Sub
    iload_1
    i2f
    fstore_1
    jsr Sub
    fload_1
    return
Sub:
    astore_0
    ret 0
.end method

;;; verified: a written local has its new type
.method static t()F
    iconst_0
    istore_1
    jsr Sub
    fload_1
    freturn
Sub:
    astore_0
    fconst_0
    fstore_1
    ret 0
.end method

;;; type.local: and loses its old one
.method static t()I
    iconst_0
    istore_1
    jsr Sub
    iload_1
    ireturn
Sub:
    astore_0
    fconst_0
    fstore_1
    ret 0
.end method

;;; type.return: a local that is only read has the merged type
.method static t(Ljava/lang/Object;)Ljava/lang/String;
    jsr Sub
    ldc "s"
    astore_0
    jsr Sub
    aload_0
    areturn
Sub:
    astore_1
    aload_0
    pop
    ret 1
.end method

;;; type.local: a local written on one path, and unset at one call: valid Java that fails
.method static t(Z)I
    iload_0
    ifeq Set
    jsr Sub
    iconst_1
    ireturn
Set:
    iconst_2
    istore_1
    jsr Sub
    iload_1
    ireturn
Sub:
    astore_2
    iload_0
    ifeq Leave
    iconst_3
    istore_1
Leave:
    ret 2
.end method

;;; verified: a write on a path that never returns does not count
.method static t(Z)I
    jsr Sub
    iconst_2
    istore_1
    jsr Sub
    iload_1
    ireturn
Sub:
    astore_2
    iload_0
    ifeq Leave
    fconst_0
    fstore_1
    iconst_0
    ireturn
Leave:
    ret 2
.end method

;;; verified: an untouched long
.method static t()J
    jsr Sub
    lconst_0
    lstore_1
    jsr Sub
    lload_1
    lreturn
Sub:
    astore_0
    ret 0
.end method

;;; type.local: a long whose second half is written
.method static t()J
    lconst_0
    lstore_1
    jsr Sub
    lload_1
    lreturn
Sub:
    astore_0
    iconst_0
    istore_2
    ret 0
.end method

;;; type.local: a long whose first half is written
.method static t()J
    lconst_0
    lstore_1
    jsr Sub
    lload_1
    lreturn
Sub:
    astore_0
    iconst_0
    istore_1
    ret 0
.end method

;;; type.local: an int under the second half of a written long
.method static t()I
    iconst_0
    istore_2
    jsr Sub
    iload_2
    ireturn
Sub:
    astore_0
    lconst_0
    lstore_1
    ret 0
.end method

;;; type.local: a long that overlaps a written long
.method static t()J
    lconst_0
    lstore_1
    jsr Sub
    lload_1
    lreturn
Sub:
    astore_0
    lconst_0
    lstore_2
    ret 0
.end method

;;; verified: a written local beyond the first 32
.method static t()F
    iconst_0
    istore 70
    jsr Sub
    fload 70
    freturn
Sub:
    astore_0
    fconst_0
    fstore 70
    ret 0
.end method

;;; verified: a new object in an untouched local survives a call
.method static t()V
    new java/lang/Object
    astore_1
    jsr Sub
    aload_1
    invokespecial java/lang/Object/<init>()V
    return
Sub:
    astore_0
    ret 0
.end method

;;; type.local: but it cannot enter a subroutine
.method static t()V
    new java/lang/Object
    astore_1
    jsr Sub
    return
Sub:
    astore_0
    aload_1
    invokespecial java/lang/Object/<init>()V
    ret 0
.end method

;;; type.local: nor leave one
.method static t()V
    jsr Sub
    aload_1
    invokespecial java/lang/Object/<init>()V
    return
Sub:
    astore_0
    new java/lang/Object
    astore_1
    ret 0
.end method

;;; type.stack: a new object on the stack does not survive a call
.method static t()V
    new java/lang/Object
    jsr Sub
    invokespecial java/lang/Object/<init>()V
    return
Sub:
    astore_0
    ret 0
.end method

;;; verified: but what is left of it may be dropped
.method static t()V
    new java/lang/Object
    jsr Sub
    dup
    pop2
    return
Sub:
    astore_0
    ret 0
.end method

;;; verified: and merged with the next call's
.method static t()V
    new java/lang/Object
    jsr Sub
    pop
    new java/lang/Object
    jsr Sub
    return
Sub:
    astore_0
    ret 0
.end method

;;; verified: an uninitialized this survives a call
.method <init>()V
    jsr Sub
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
Sub:
    astore_1
    ret 1
.end method

;;; verified: super() inside a subroutine
.method <init>()V
    jsr Sub
    aload_0
    monitorenter
    return
Sub:
    astore_1
    aload_0
    invokespecial java/lang/Object/<init>()V
    ret 1
.end method

;;; verified: super() inside a subroutine initializes a copy that it never names
.method <init>()V
    aload_0
    astore_2
    jsr Sub
    aload_2
    monitorenter
    return
Sub:
    astore_1
    aload_0
    invokespecial java/lang/Object/<init>()V
    ret 1
.end method

;;; init.no-super-call: a call before super() and one after it
.method <init>()V
    jsr Sub
    aload_0
    invokespecial java/lang/Object/<init>()V
    jsr Sub
    return
Sub:
    astore_1
    ret 1
.end method
