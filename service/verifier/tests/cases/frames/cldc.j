; CLDC's StackMap, checked as a KVM checks it: in every class version, and with no fall-back to inference.
;; versions 45.3 48
;; cldc
.class Test

;;; verified: straight code needs no frames
.method static t()V
    return
.end method

;;; verified: a frame at a branch's target, with a long as one item
.method static t(JI)J
    iload_2
    ifeq Done
    .stack locals Long
Done:
    lload_0
    lreturn
.end method

;;; frame.missing at 1: a branch without a frame
;; versions 45.3 48 50 52
.method static t(I)V
    iload_0
    ifeq Done
Done:
    return
.end method

;;; frame.missing at 1: a StackMapTable is not read
;; versions 50 52
.method static t(I)V
    iload_0
    ifeq Done
    .stack same
Done:
    return
.end method

;;; verified: a StackMap in a later version
;; versions 50 52
.method static t(I)V
    iload_0
    ifeq +3
    return
    .code_attribute StackMap u2 1 4 0 0
.end method

;;; frame.missing at 1: dead code
.method static t()V
    return
    return
.end method

;;; frame.type at 1: a frame that claims too much
.method static t(I)V
    iload_0
    ifeq Done
    return
    .stack locals Float
Done:
    return
.end method

;;; code.subroutine at 0: a subroutine
.method static t()V
    jsr Sub
    return
    .stack stack Top
Sub:
    return
.end method

;;; init.no-super-call at 4: a frame keeps this uninitialized
.method <init>(I)V
    iload_1
    ifeq Done
    .stack locals UninitializedThis
Done:
    return
.end method

;;; frame.backward-new at 4: a loop between new and its constructor
.method static t(I)V
    new java/lang/Object
    .stack locals Integer stack Uninitialized 0
Loop:
    iload_0
    ifeq Loop
    invokespecial java/lang/Object/<init>()V
    return
.end method

;;; verified: a forward branch between new and its constructor
.method static t(I)V
    new java/lang/Object
    iload_0
    ifeq Done
    .stack locals Integer stack Uninitialized 0
Done:
    invokespecial java/lang/Object/<init>()V
    return
.end method

;;; frame.offset at 2: a frame within an instruction
.method static t()V
    nop
    bipush 1
    return
    .code_attribute StackMap u2 1 2 0 0
.end method

;;; format.stack-map: frames out of order
.method static t()V
    nop
    return
    .code_attribute StackMap u2 2 1 0 0 0 0 0
.end method

;;; format.stack-map: a byte too many
.method static t()V
    return
    .code_attribute StackMap u2 0 u1 0
.end method

;;; format.stack-map: an empty attribute
.method static t()V
    return
    .code_attribute StackMap
.end method

;;; format.duplicate-attribute: two attributes
.method static t()V
    return
    .code_attribute StackMap u2 0
    .code_attribute StackMap u2 0
.end method

;;; type.stack: an array that Java 8's checker mistakes for another
.method static t([I)V
    aload_0
    invokestatic Test/u([B)V
    return
.end method
