; Method handles, method types, call sites and dynamic constants.
;; link
;; versions 52
.class a/Closed
.interface public a/Face
.method public abstract m()V
.end method
.class public abstract a/Abstract
.method public <init>()V
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method
.class public a/Guarded
.method protected <init>()V
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method
.method protected own()V
    return
.end method
.class public a/Base
.field public own I
.field public static shared I
.field public static gone La/Gone;
.field public static closed La/Closed;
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
.method private static secret()V
    return
.end method
.method public static take(La/Gone;)V
    return
.end method
.class public a/Boot
.method public static value(Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;Ljava/lang/Class;Ljava/lang/Object;)Ljava/lang/Object;
    aconst_null
    areturn
.end method

;;; verified: handles of every kind
.class Test
.super a/Base
.method public <init>()V
    aload_0
    invokespecial a/Base/<init>()V
    return
.end method
.method go()V
    ldc MethodHandle getfield a/Base/own I
    ldc MethodHandle putfield a/Base/own I
    ldc MethodHandle getstatic a/Base/shared I
    ldc MethodHandle putstatic a/Base/shared I
    ldc MethodHandle invokevirtual a/Base/own()V
    ldc MethodHandle invokestatic a/Base/shared()V
    ldc MethodHandle invokespecial a/Base/own()V
    ldc MethodHandle newinvokespecial a/Base/<init>()V
    ldc MethodHandle invokeinterface a/Face/m()V
    return
.end method
.method static run()V
    new Test
    dup
    invokespecial Test/<init>()V
    invokevirtual Test/go()V
    return
.end method

;;; verified: a protected method, from a subclass
.class Test
.super a/Guarded
.method public <init>()V
    aload_0
    invokespecial a/Guarded/<init>()V
    return
.end method
.method go()V
    ldc MethodHandle invokevirtual a/Guarded/own()V
    return
.end method
.method static run()V
    new Test
    dup
    invokespecial Test/<init>()V
    invokevirtual Test/go()V
    return
.end method

;;; link.member-access at 0: but not a protected constructor
.class Test
.super a/Guarded
.method public <init>()V
    aload_0
    invokespecial a/Guarded/<init>()V
    return
.end method
.method go()V
    ldc MethodHandle newinvokespecial a/Guarded/<init>()V
    return
.end method
.method static run()V
    new Test
    dup
    invokespecial Test/<init>()V
    invokevirtual Test/go()V
    return
.end method

;;; link.missing-class at 0: a handle's class
.class Test
.method static run()V
    ldc MethodHandle invokestatic a/Gone/m()V
    return
.end method

;;; link.missing-class at 0: a class in a handle's descriptor
.class Test
.method static run()V
    ldc MethodHandle invokestatic a/Base/take(La/Gone;)V
    return
.end method

;;; link.missing-class at 0: the type of a handle's field
.class Test
.method static run()V
    ldc MethodHandle getstatic a/Base/gone La/Gone;
    return
.end method

;;; verified: that type need not be accessible
.class Test
.method static run()V
    ldc MethodHandle getstatic a/Base/closed La/Closed;
    return
.end method

;;; link.missing-method at 0: a handle
.class Test
.method static run()V
    ldc MethodHandle invokestatic a/Base/other()V
    return
.end method

;;; link.missing-field at 0: a handle
.class Test
.method static run()V
    ldc MethodHandle getstatic a/Base/other I
    return
.end method

;;; link.static at 0: a handle on a method
.class Test
.method static run()V
    ldc MethodHandle invokestatic a/Base/own()V
    return
.end method

;;; link.static at 0: a handle on a field
;; throws IllegalAccessError
.class Test
.method static run()V
    ldc MethodHandle getfield a/Base/shared I
    return
.end method

;;; link.class-kind at 0: a handle
.class Test
.method static run()V
    ldc MethodHandle invokevirtual a/Face/m()V
    return
.end method

;;; link.member-access at 0: a handle
.class Test
.method static run()V
    ldc MethodHandle invokestatic a/Base/secret()V
    return
.end method

;;; link.final-write at 0: a handle never writes a final field
.class Test
.field static final S I
.method static run()V
    ldc MethodHandle putstatic Test/S I
    return
.end method

;;; link.final-write at 0: nor an instance's
.class Test
.field final f I
.method static run()V
    ldc MethodHandle putfield Test/f I
    return
.end method

;;; link.abstract-new at 0: a handle, once it is called
;; throws InstantiationException
.class Test
.method static run()V
    ldc MethodHandle newinvokespecial a/Abstract/<init>()V
    invokevirtual java/lang/invoke/MethodHandle/invoke()V
    return
.end method

;;; link.missing-class at 0: a method type
.class Test
.method static run()V
    ldc MethodType (I)[La/Gone;
    return
.end method

;;; link.class-access at 0: a method type
.class Test
.method static run()V
    ldc MethodType (La/Closed;)V
    return
.end method

;;; verified: a lambda
.class Test
.method static run()V
    .set META java/lang/invoke/LambdaMetafactory/metafactory(Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;Ljava/lang/invoke/MethodType;Ljava/lang/invoke/MethodType;Ljava/lang/invoke/MethodHandle;Ljava/lang/invoke/MethodType;)Ljava/lang/invoke/CallSite;
    invokedynamic run()Ljava/lang/Runnable; $META MethodType ()V MethodHandle invokestatic a/Base/shared()V MethodType ()V
    return
.end method

;;; link.missing-method at 0: a method reference
.class Test
.method static run()V
    .set META java/lang/invoke/LambdaMetafactory/metafactory(Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;Ljava/lang/invoke/MethodType;Ljava/lang/invoke/MethodType;Ljava/lang/invoke/MethodHandle;Ljava/lang/invoke/MethodType;)Ljava/lang/invoke/CallSite;
    invokedynamic run()Ljava/lang/Runnable; $META MethodType ()V MethodHandle invokestatic a/Base/other()V MethodType ()V
    return
.end method

;;; link.missing-class at 0: a lambda's interface
.class Test
.method static run()V
    .set META java/lang/invoke/LambdaMetafactory/metafactory(Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;Ljava/lang/invoke/MethodType;Ljava/lang/invoke/MethodType;Ljava/lang/invoke/MethodHandle;Ljava/lang/invoke/MethodType;)Ljava/lang/invoke/CallSite;
    invokedynamic run()La/Gone; $META MethodType ()V MethodHandle invokestatic a/Base/shared()V MethodType ()V
    return
.end method

;;; link.missing-method at 0: a bootstrap method
.class Test
.method static run()V
    invokedynamic run()V a/Boot/other()Ljava/lang/invoke/CallSite;
    return
.end method

;;; verified: a dynamic constant
;; versions 55
.class Test
.method static run()V
    .set BOOT a/Boot/value(Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;Ljava/lang/Class;Ljava/lang/Object;)Ljava/lang/Object;
    ldc Dynamic c La/Base; $BOOT a/Base
    return
.end method

;;; link.missing-class at 0: a dynamic constant's type
;; versions 55
.class Test
.method static run()V
    .set BOOT a/Boot/value(Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;Ljava/lang/Class;Ljava/lang/Object;)Ljava/lang/Object;
    ldc Dynamic c La/Gone; $BOOT 1
    return
.end method

;;; link.class-access at 0: a dynamic constant's type
;; versions 55
.class Test
.method static run()V
    .set BOOT a/Boot/value(Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;Ljava/lang/Class;Ljava/lang/Object;)Ljava/lang/Object;
    ldc Dynamic c La/Closed; $BOOT 1
    return
.end method

;;; link.missing-class at 0: the argument of a dynamic constant that is an argument
;; versions 55
.class Test
.method static run()V
    .set BOOT a/Boot/value(Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;Ljava/lang/Class;Ljava/lang/Object;)Ljava/lang/Object;
    ldc Dynamic c La/Base; $BOOT { Dynamic d La/Base; $BOOT a/Gone }
    return
.end method
