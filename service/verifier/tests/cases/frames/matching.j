; Declared frames against the code. At version 50 a failure falls back to inference.
;; versions 50 51
;; if version 50: verified
.class Test

;;; frame.missing: a branch target
.method static t(I)V
    iload_0
    ifeq Done
Done:
    return
.end method

;;; frame.missing: after a return
.method static t()V
    return
    return
.end method

;;; frame.missing: a handler
.method static t(Ljava/lang/Throwable;)V
    .catch all from 0 to Handler using Handler
    aload_0
Handler:
    athrow
.end method

;;; frame.missing: a branch to the start
.method static t()V
    goto 0
.end method

;;; frame.type: a local of another type
.method static t(I)V
    .stack locals Float
    return
.end method

;;; frame.type: a local that is not set
.method static t()V
    .stack locals Integer
    return
.end method

;;; frame.type: a subclass of what is there
.method static t(Ljava/lang/Object;)V
    .stack locals java/lang/String
    return
.end method

;;; frame.type: null for a reference
.method static t(Ljava/lang/Object;)V
    .stack locals Null
    return
.end method

;;; frame.type: Object for a new object
.method static t()V
    new java/lang/Object
    .stack same stack java/lang/Object
    return
.end method

;;; frame.stack-height: a value too many
.method static t()V
    .stack same stack Integer
    return
.end method

;;; type.local: a local that the frame has forgotten
.method static t(I)I
    .stack chop 1
    iload_0
    ireturn
.end method

;;; verified: a chop takes a long as one local
.method static t(IJ)I
    .stack chop 1
    iload_0
    ireturn
.end method

;;; verified: a chop counts an unusable local
.method static t(I)I
    .stack append Top Top
    nop
    .stack chop 2
    iload_0
    ireturn
.end method

;;; type.local: a frame follows the frame before it, not the code
.method static t()I
    iconst_0
    istore_0
    .stack same
    iload_0
    ireturn
.end method

;;; frame.offset: inside an instruction
.method static t()V
    .stack offset 1 same
    bipush 0
    return
.end method

;;; frame.offset: beyond the code
.method static t()V
    return
    .stack same
.end method

;;; frame.size: more locals than max_locals
.method static t()V
    .limit locals 0
    .stack locals Top
    return
.end method

;;; frame.size: a long in the last local
.method static t()V
    .limit locals 1
    return
    .stack locals Long
    return
.end method

;;; frame.size: more on the stack than max_stack
.method static t()V
    .limit stack 1
    return
    .stack same stack Double
    return
.end method

;;; frame.new-offset: an uninitialized type that points at no new
.method static t()V
    return
    .stack locals Uninitialized 0
    return
.end method

;;; frame.new-offset: an uninitialized type that points at an operand that looks like new
.method static t()V
    bipush 187
    return
    .stack locals Uninitialized 1
    return
.end method

;;; frame.new-offset: an uninitialized type beyond the code
.method static t()V
    return
    .stack locals Uninitialized 9
    return
.end method

;;; missing.class: a frame that needs a missing class does not fall back
;; if version 50: missing.class
.method static t(Ljava/lang/String;)V
    .stack locals a/Missing
    return
.end method

;;; verified: a frame may name a missing class that only null meets
.method static t()V
    aconst_null
    .stack same stack a/Missing
    return
.end method

;;; frame.missing: the whole class falls back, also a method that only the checker accepts
;; if version 50: type.stack
.method static one()V
    goto 0
.end method
.method static two()V
    new java/lang/Object
    monitorenter
    return
.end method
