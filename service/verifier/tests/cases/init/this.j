; What a constructor may do with this before, and in place of, calling super().
.class Root
.class Base
.super Root
.field inherited I
.class Test
.super Base
.field own I
.field static shared I
.field self Ljava/lang/Object;

;;; verified: super()
.method <init>()V
    aload_0
    invokespecial Base/<init>()V
    return
.end method

;;; verified: this(), even itself
.method <init>()V
    aload_0
    invokespecial Test/<init>()V
    return
.end method

;;; init.no-super-call at 0: no call
.method <init>()V
    return
.end method

;;; init.wrong-constructor at 1: the superclass's superclass
.method <init>()V
    aload_0
    invokespecial Root/<init>()V
    return
.end method

;;; init.wrong-constructor: an unrelated class
.method <init>()V
    aload_0
    invokespecial java/lang/String/<init>()V
    return
.end method

;;; type.stack at 5: super() twice
.method <init>()V
    aload_0
    invokespecial Base/<init>()V
    aload_0
    invokespecial Base/<init>()V
    return
.end method

;;; type.stack: super() twice on copies
.method <init>()V
    aload_0
    dup
    invokespecial Base/<init>()V
    invokespecial Base/<init>()V
    return
.end method

;;; verified: throwing in place of a call
.method <init>()V
    aconst_null
    athrow
.end method

;;; init.no-super-call: overwriting this does not excuse the call
.method <init>()V
    aconst_null
    astore_0
    return
.end method

;;; init.no-super-call: constructing another object does not excuse the call
.method <init>()V
    new Base
    dup
    invokespecial Base/<init>()V
    astore_0
    return
.end method

;;; verified: super() on a copy, after overwriting this
.method <init>()V
    aload_0
    astore_1
    iconst_0
    istore_0
    aload_1
    invokespecial Base/<init>()V
    aload_1
    getfield own I
    return
.end method

;;; frame.this: a call on one path only
;; if version 45-50: init.no-super-call
.method <init>(I)V
    iload_1
    ifeq Done
    aload_0
    invokespecial Base/<init>()V
Done:
    .stack locals
    return
.end method

;;; verified: a call on each path
.method <init>(I)V
    iload_1
    ifeq Other
    aload_0
    invokespecial Base/<init>()V
    goto Done
Other:
    .stack same
    aload_0
    invokespecial Test/<init>()V
Done:
    .stack locals Object Test
    return
.end method

;;; frame.this: this only on the stack at a frame
;; if version 45-50: verified
.method <init>()V
    aload_0
    goto Call
Call:
    .stack locals Top stack UninitializedThis
    invokespecial Base/<init>()V
    return
.end method

;;; verified: this on the stack of a full frame in dead code is not owed a call
.method <init>()V
    aconst_null
    athrow
    .stack locals Top stack UninitializedThis
    return
.end method

;;; verified: nor is this as the one stack item of a frame with the same locals
.method <init>()V
    aconst_null
    athrow
    .stack locals
    return
    .stack same stack UninitializedThis
    return
.end method

;;; verified: nor in the frame after such a one
.method <init>()V
    aconst_null
    athrow
    .stack locals
    return
    .stack same stack UninitializedThis
    pop
    .stack same
    return
.end method

;;; verified: this only on the stack of a full frame, after one that had it in a local
.method <init>()V
    aload_0
    goto Call
Call:
    .stack same stack UninitializedThis
    invokespecial Base/<init>()V
    return
.end method

;;; verified: setting its own field first
.method <init>()V
    aload_0
    iconst_0
    putfield Test/own I
    aload_0
    invokespecial Base/<init>()V
    return
.end method

;;; verified: setting its own static field with putfield first
.method <init>()V
    aload_0
    iconst_0
    putfield Test/shared I
    aload_0
    invokespecial Base/<init>()V
    return
.end method

;;; type.stack: setting an inherited field first, named in this class
.method <init>()V
    aload_0
    iconst_0
    putfield Test/inherited I
    aconst_null
    athrow
.end method

;;; type.stack: setting an inherited field first, named in the superclass
.method <init>()V
    aload_0
    iconst_0
    putfield Base/inherited I
    aconst_null
    athrow
.end method

;;; type.stack: setting a field of another type first
.method <init>()V
    aload_0
    fconst_0
    putfield Test/own F
    aconst_null
    athrow
.end method

;;; type.stack: reading its own field first
.method <init>()V
    aload_0
    getfield Test/own I
    aconst_null
    athrow
.end method

;;; type.stack: storing this in its own field first
;; if version 45-50: verified
.method <init>()V
    aload_0
    aload_0
    putfield Test/self Ljava/lang/Object;
    aconst_null
    athrow
.end method

;;; type.stack: storing this in its own field of another object first
;; if version 45-50: verified
.method <init>(LTest;)V
    aload_1
    aload_0
    putfield Test/self Ljava/lang/Object;
    aconst_null
    athrow
.end method

;;; type.stack: storing this in an inherited field first
.method <init>(LTest;)V
    aload_1
    aload_0
    putfield Test/other Ljava/lang/Object;
    aconst_null
    athrow
.end method

;;; type.stack: storing this in its own field of another class first
.field text Ljava/lang/String;
.method <init>()V
    aload_0
    aload_0
    putfield Test/text Ljava/lang/String;
    aconst_null
    athrow
.end method

;;; type.stack: passing this to super()
.method <init>()V
    aload_0
    aload_0
    invokespecial Base/<init>(Ljava/lang/Object;)V
    return
.end method

;;; type.stack: calling a method first
.method <init>()V
    aload_0
    invokespecial Base/m()V
    aconst_null
    athrow
.end method

;;; type.stack: a constructor on this outside a constructor
.method t()V
    aload_0
    invokespecial Base/<init>()V
    return
.end method

;;; type.stack: a constructor on null
.method static t()V
    aconst_null
    invokespecial Base/<init>()V
    return
.end method

;;; verified: a frame in dead code may invent an uninitialized this
.method t()V
    return
    .stack locals UninitializedThis
    aload_0
    invokespecial Base/<init>()V
    return
.end method

;;; verified: and only a constructor must then initialize it
.method t()V
    return
    .stack locals UninitializedThis
    return
.end method

;;; verified: a loop before super()
.method <init>(I)V
Loop:
    .stack same
    iload_1
    ifne Loop
    aload_0
    invokespecial Base/<init>()V
    return
.end method

;;; frame.type: a loop around super()
;; if version 45-50: type.local
.method <init>(I)V
Loop:
    .stack same
    aload_0
    invokespecial Base/<init>()V
    iload_1
    ifne Loop
    return
.end method

;;; verified: a chopped frame forgets an uninitialized this that was invented
.method <init>()V
    aload_0
    invokespecial Base/<init>()V
    return
    .stack locals UninitializedThis
    aconst_null
    athrow
    .stack chop 1
    return
.end method

;;; init.no-super-call: an appended frame keeps this uninitialized
.method <init>()V
    iconst_0
    istore_1
    .stack append Integer
    return
.end method

;;; verified: super() named as an interface's method
;; versions 52
.method <init>()V
    aload_0
    invokespecial interface Base/<init>()V
    return
.end method
