; References to methods.
;; link
;; versions 52
.interface public a/Face
.method public byDefault()V
    return
.end method
.method public static ofFace()V
    return
.end method
.interface public a/SubFace
.implements a/Face
.class public a/Base
.method public <init>()V
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method
.method public own()V
    return
.end method
.method public static shared()V
    return
.end method
.method public <init>(I)V
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method
.class public a/Sub
.super a/Base
.implements a/SubFace
.method public <init>()V
    aload_0
    invokespecial a/Base/<init>()V
    return
.end method

;;; verified: inherited from a superclass and an interface
.class Test
.method static run()V
    invokestatic a/Sub/shared()V
    new a/Sub
    dup
    invokespecial a/Sub/<init>()V
    dup
    dup
    invokevirtual a/Sub/own()V
    invokevirtual a/Sub/byDefault()V
    invokeinterface a/SubFace/byDefault()V
    return
.end method

;;; link.missing-method at 0: another name
.class Test
.method static run()V
    invokestatic a/Sub/other()V
    return
.end method

;;; link.missing-method at 0: another result
.class Test
.method static run()V
    invokestatic a/Sub/shared()I
    return
.end method

;;; link.missing-method at 4: a constructor is not inherited
.class Test
.method static run()V
    new a/Sub
    iconst_0
    invokespecial a/Sub/<init>(I)V
    return
.end method

;;; link.missing-method at 0: a class does not inherit an interface's static method
.class Test
.method static run()V
    invokestatic a/Sub/ofFace()V
    return
.end method

;;; link.missing-method at 0: nor does an interface
.class Test
.method static run()V
    invokestatic interface a/SubFace/ofFace()V
    return
.end method

;;; verified: an interface has Object's public methods
.class Test
.method static run()V
    new a/Sub
    dup
    invokespecial a/Sub/<init>()V
    invokeinterface a/Face/hashCode()I
    return
.end method

;;; link.missing-method at 7: but not its protected ones
.class Test
.method static run()V
    new a/Sub
    dup
    invokespecial a/Sub/<init>()V
    invokeinterface a/Face/clone()Ljava/lang/Object;
    return
.end method

;;; verified: an array has Object's methods, and its clone is public
.class Test
.method static run()V
    iconst_0
    newarray int
    dup
    invokevirtual [I/hashCode()I
    pop
    invokevirtual [I/clone()Ljava/lang/Object;
    return
.end method

;;; link.missing-method at 3: an array has no others
.class Test
.method static run()V
    iconst_0
    newarray int
    invokevirtual [I/clone()[I
    return
.end method

;;; link.static at 0: invokestatic
.class Test
.method static run()V
    invokestatic a/Base/own()V
    return
.end method

;;; link.static at 1: invokevirtual
.class Test
.method static run()V
    aconst_null
    invokevirtual a/Base/shared()V
    return
.end method

;;; link.static at 1: invokeinterface
.class Test
.method static run()V
    aconst_null
    invokeinterface a/Face/ofFace()V
    return
.end method

;;; link.static at 1: invokespecial
.class Test
.super a/Base
.method public <init>()V
    aload_0
    invokespecial a/Base/<init>()V
    return
.end method
.method go()V
    aload_0
    invokespecial a/Base/shared()V
    return
.end method
.method static run()V
    new Test
    dup
    invokespecial Test/<init>()V
    invokevirtual Test/go()V
    return
.end method

;;; link.class-kind at 1: invokevirtual on an interface
.class Test
.method static run()V
    aconst_null
    invokevirtual a/Face/byDefault()V
    return
.end method

;;; link.class-kind at 1: invokeinterface on a class
.class Test
.method static run()V
    aconst_null
    invokeinterface a/Base/own()V
    return
.end method

;;; link.class-kind at 0: an interface's static method by a class's constant
;; if jdk 8: verified
.class Test
.method static run()V
    invokestatic a/Face/ofFace()V
    return
.end method

;;; link.class-kind at 0: a class's static method by an interface's constant
;; if jdk 8: verified
.class Test
.method static run()V
    invokestatic interface a/Base/shared()V
    return
.end method

;;; verified: a method of a later release
;; if jdk 8: link.missing-method at 2
.class Test
.method static run()V
    ldc ""
    invokevirtual java/lang/String/isBlank()Z
    return
.end method

;;; verified: a covariant result of a later release
;; if jdk 8: link.missing-method at 4
.class Test
.method static run()V
    iconst_0
    invokestatic java/nio/ByteBuffer/allocate(I)Ljava/nio/ByteBuffer;
    invokevirtual java/nio/ByteBuffer/flip()Ljava/nio/ByteBuffer;
    return
.end method

;;; verified: a signature-polymorphic method takes any descriptor
.class Test
.method static run()V
    ldc MethodHandle invokestatic java/lang/Math/abs(I)I
    iconst_0
    invokevirtual java/lang/invoke/MethodHandle/invokeExact(I)I
    return
.end method

;;; verified: those of VarHandle too
;; versions 53
.class Test
.method static run()V
    ldc [I
    invokestatic java/lang/invoke/MethodHandles/arrayElementVarHandle(Ljava/lang/Class;)Ljava/lang/invoke/VarHandle;
    iconst_1
    newarray int
    iconst_0
    iconst_0
    iconst_1
    invokevirtual java/lang/invoke/VarHandle/compareAndSet([IIII)Z
    return
.end method

;;; link.missing-class at 2: the classes in that descriptor are resolved
.class Test
.method static run()V
    aconst_null
    aconst_null
    invokevirtual java/lang/invoke/MethodHandle/invoke(La/Gone;)V
    return
.end method

;;; link.missing-method at 1: other methods of MethodHandle are ordinary
.class Test
.method static run()V
    aconst_null
    invokevirtual java/lang/invoke/MethodHandle/invokeWithArguments()V
    return
.end method
