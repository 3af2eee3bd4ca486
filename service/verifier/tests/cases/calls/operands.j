; The constants, counts and arguments of calls.
.class Test

;;; verified: arguments of every kind
.method static t()D
    iconst_0
    lconst_0
    fconst_0
    dconst_0
    aconst_null
    iconst_0
    invokestatic m(ZJFD[IC)D
    dreturn
.end method

;;; type.stack: arguments in the wrong order
.method static t()V
    iconst_0
    lconst_0
    invokestatic m(JI)V
    return
.end method

;;; type.stack: two ints for a long
.method static t()V
    iconst_0
    iconst_0
    invokestatic m(J)V
    return
.end method

;;; verified: a call with 256 argument slots is left to resolution
.method static t()V
    .bytes repeat 128 9
    invokestatic "Test" m { Raw 1 u2 131 "(" repeat 128 "J" ")V" }
    return
.end method

;;; code.operand: invokeinterface with 256 slots and a count of 0
.method static t()V
    aconst_null
    .bytes repeat 255 3
    invokeinterface "Test" m { Raw 1 u2 258 "(" repeat 255 "I" ")V" } 0
    return
.end method

;;; type.stack-underflow: no receiver
.method static t()V
    invokevirtual m()V
    return
.end method

;;; type.stack-overflow: no room for the result
.method static t()V
    .limit stack 1
    invokestatic m()J
    return
.end method

;;; code.special-method: invokevirtual of a constructor
.method static t()V
    new Test
    invokevirtual Test/<init>()V
    return
.end method

;;; code.special-method: invokestatic of a constructor
.method static t()V
    invokestatic Test/<init>()V
    return
.end method

;;; code.special-method: invokeinterface of a class initializer
.method static t()V
    aconst_null
    invokeinterface java/lang/Runnable/<clinit>()V
    return
.end method

;;; code.special-method: invokespecial of an interface's class initializer
;; versions 52
.method t()V
    aload_0
    invokespecial interface Test/<clinit>()V
    return
.end method

;;; code.special-method: an interface's constructor with a result
;; versions 52
;; if jdk 8-17: format.method-descriptor
.method static t()V
    new Test
    invokespecial interface Test/<init>()I
    return
.end method

;;; code.special-method: a call site named as a constructor
;; versions 52
.method static t()V
    invokedynamic <init>()V a/Boot/link()V
    return
.end method

;;; code.constant: invokevirtual of an interface's method
.method static t()V
    aconst_null
    invokevirtual interface java/lang/Runnable/run()V
    return
.end method

;;; code.constant: invokeinterface of a class's method
.method static t()V
    aconst_null
    invokeinterface { Method java/lang/Runnable/run()V } 1
    return
.end method

;;; verified: invokestatic of an interface's method
;; versions 49 50 51 52
;; if version 45-51: code.constant
.method static t()V
    invokestatic interface java/lang/Runnable/m()V
    return
.end method

;;; code.constant: invokestatic of a field
.method static t()V
    invokestatic { Field f I }
    return
.end method

;;; code.constant: invokedynamic of a method
.method static t()V
    invokedynamic { Method Test/m()V }
    return
.end method

;;; code.operand: invokeinterface with too small a count
.method static t()V
    aconst_null
    lconst_0
    invokeinterface java/lang/Runnable/m(J)V 2
    return
.end method

;;; code.operand: invokeinterface with a last byte that is not zero
.method static t()V
    aconst_null
    .bytes 185 { InterfaceMethod java/lang/Runnable/run()V } 1 1
    return
.end method

;;; code.operand: invokedynamic with a byte that is not zero
;; versions 52
.method static t()V
    .bytes 186 { InvokeDynamic m()V a/Boot/link()V } 0 1
    return
.end method

;;; verified: invokedynamic
;; versions 51 52
.method static t()J
    iconst_0
    invokedynamic m(I)J a/Boot/link()V
    lreturn
.end method

;;; type.stack: invokedynamic with a wrong argument
;; versions 52
.method static t()V
    fconst_0
    invokedynamic m(I)V a/Boot/link()V
    return
.end method

;;; verified: invokeinterface on any object
.method static t()V
    ldc "s"
    invokeinterface java/lang/Runnable/run()V
    return
.end method

;;; type.stack: invokeinterface that names a class
.method static t()V
    ldc "s"
    invokeinterface java/lang/Thread/run()V
    return
.end method

;;; type.stack: invokeinterface on an array of references
;; if version 50-52 jdk 8: verified
.method static t([Ljava/lang/String;)V
    aload_0
    invokeinterface java/lang/Runnable/run()V
    return
.end method

;;; verified: static members of an array
;; if version 52 jdk 8: code.array-class
.method static t()V
    invokestatic [I/m()V
    getstatic [I/f I
    putstatic [I/f I
    return
.end method

;;; code.array-class: getfield of an array
;; if version 45-50: verified
.method static t([I)I
    aload_0
    getfield [I/length I
    ireturn
.end method

;;; type.stack: getfield on another class
.method static t()I
    ldc "s"
    getfield f I
    ireturn
.end method

;;; type.stack: putfield of another type
.method t()V
    aload_0
    fconst_0
    putfield f I
    return
.end method

;;; code.constant: getstatic of a method
.method static t()V
    getstatic { Method Test/m()V }
    return
.end method
