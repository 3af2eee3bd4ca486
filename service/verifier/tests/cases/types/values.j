; Operands, locals, results and arrays.
.class Test

;;; type.stack-underflow at 1: an operand too few
.method static t()V
    iconst_0
    iadd
    return
.end method

;;; type.stack-overflow at 1: a value too many
.method static t()V
    .limit stack 1
    iconst_0
    dup
    return
.end method

;;; verified: a stack that just fits, and is not emptied
.method static t()V
    .limit stack 2
    iconst_0
    dup
    return
.end method

;;; type.stack at 2: an int added to a float
.method static t()V
    iconst_0
    fconst_0
    iadd
    return
.end method

;;; type.stack: an int stored as a reference
.method static t()V
    iconst_0
    astore_0
    return
.end method

;;; type.stack: ints compared as references
.method static t()V
    iconst_0
    iconst_0
    if_acmpeq Done
Done:
    .stack same
    return
.end method

;;; type.local at 0: a local that was never set
.method static t()I
    iload_0
    ireturn
.end method

;;; type.local: iinc of a float
.method static t(F)V
    iinc 0 1
    return
.end method

;;; type.local: an int loaded as a reference
.method static t(I)V
    aload_0
    return
.end method

;;; code.local-index: a local beyond the last
.method static t(I)V
    .limit locals 1
    iload_1
    return
.end method

;;; verified: the small integral types are ints
.method static t(ZBCS)Z
    iload_0
    iload_1
    iadd
    iload_2
    iadd
    iload_3
    iadd
    ireturn
.end method

;;; type.return: nothing from an int method
.method static t()I
    return
.end method

;;; type.return: an int from a void method
.method static t()V
    iconst_0
    ireturn
.end method

;;; type.return: null from a void method
.method static t()V
    aconst_null
    areturn
.end method

;;; type.return: null from an int method
.method static t()I
    aconst_null
    areturn
.end method

;;; type.stack: a String thrown
.method static t()V
    ldc "s"
    athrow
.end method

;;; type.stack: an interface thrown
.method static t(Ljava/lang/Runnable;)V
    aload_0
    athrow
.end method

;;; verified: baload of bytes and of booleans
.method static t([B[Z)V
    aload_0
    iconst_0
    aload_1
    iconst_0
    baload
    bastore
    return
.end method

;;; type.stack: iaload of chars
.method static t([C)I
    aload_0
    iconst_0
    iaload
    ireturn
.end method

;;; type.stack: aaload of ints
.method static t([I)V
    aload_0
    iconst_0
    aaload
    return
.end method

;;; type.stack: iaload of an array of arrays
.method static t([[I)I
    aload_0
    iconst_0
    iaload
    ireturn
.end method

;;; verified: aaload gives the component
.method static t([[I)I
    aload_0
    iconst_0
    aaload
    iconst_0
    iaload
    ireturn
.end method

;;; verified: aaload of null gives null
.method static t()Ljava/lang/String;
    aconst_null
    iconst_0
    aaload
    areturn
.end method

;;; verified: aastore leaves the component's type to run time
.method static t([[I)V
    aload_0
    iconst_0
    ldc "s"
    aastore
    return
.end method

;;; type.stack: aastore of an int
.method static t([Ljava/lang/Object;)V
    aload_0
    iconst_0
    iconst_0
    aastore
    return
.end method

;;; type.stack: the length of an Object
.method static t(Ljava/lang/Object;)I
    aload_0
    arraylength
    ireturn
.end method

;;; verified: a class initializer is static whatever its flags
;; versions 49 50
.method <clinit>()V
    .limit locals 0
    return
.end method

;;; type.local: and so has no this
;; versions 49 50
.method <clinit>()V
    aload_0
    return
.end method
