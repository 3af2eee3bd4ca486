; Access to members.
;; link
;; versions 49 52
.class public a/Base
.field private static secret I
.field static near I
.field protected static kin I
.field protected own I
.method public <init>()V
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method
.method private static secret()V
    return
.end method
.method static near()V
    return
.end method
.method protected static kin()V
    return
.end method
.method protected own()V
    return
.end method
.class public a/Sibling
.super a/Base
.method public <init>()V
    aload_0
    invokespecial a/Base/<init>()V
    return
.end method

;;; link.member-access at 0: a private field
.class a/Test
.method static run()V
    getstatic a/Base/secret I
    return
.end method

;;; link.member-access at 0: a private method
.class a/Test
.method static run()V
    invokestatic a/Base/secret()V
    return
.end method

;;; link.member-access at 3: a private constructor
.class Test
.method static run()V
    new java/lang/Math
    invokespecial java/lang/Math/<init>()V
    return
.end method

;;; link.member-access at 0: the superclass's private field
.class Test
.super a/Base
.method static run()V
    getstatic Test/secret I
    return
.end method

;;; verified: the same package
.class a/Test
.method static run()V
    getstatic a/Base/near I
    getstatic a/Base/kin I
    invokestatic a/Base/near()V
    invokestatic a/Base/kin()V
    return
.end method

;;; link.member-access at 0: a field of another package
.class Test
.method static run()V
    getstatic a/Base/near I
    return
.end method

;;; link.member-access at 0: a method of another package, though inherited
.class Test
.super a/Base
.method static run()V
    invokestatic Test/near()V
    return
.end method

;;; link.member-access at 0: protected, from no subclass
.class Test
.method static run()V
    invokestatic a/Base/kin()V
    return
.end method

;;; verified: protected and static, through a sibling
.class Test
.super a/Base
.method static run()V
    invokestatic a/Sibling/kin()V
    return
.end method

;;; verified: protected, through the superclass, the class and a subclass
.class Below
.super Test
.method public <init>()V
    aload_0
    invokespecial Test/<init>()V
    return
.end method
.class Test
.super a/Base
.method public <init>()V
    aload_0
    invokespecial a/Base/<init>()V
    return
.end method
.method go()V
    aload_0
    invokevirtual a/Base/own()V
    aload_0
    invokevirtual Test/own()V
    new Below
    dup
    invokespecial Below/<init>()V
    getfield Below/own I
    return
.end method
.method static run()V
    new Test
    dup
    invokespecial Test/<init>()V
    invokevirtual Test/go()V
    return
.end method

;;; link.member-access at 1: a protected method, through a sibling
.class Test
.super a/Base
.method static run()V
    aconst_null
    invokevirtual a/Sibling/own()V
    return
.end method

;;; link.member-access at 1: a protected field, through a sibling
.class Test
.super a/Base
.method static run()V
    aconst_null
    getfield a/Sibling/own I
    return
.end method

;;; link.member-access at 2: clone of a class that does not open it
.class Test
.method static run()V
    ldc ""
    invokevirtual java/lang/String/clone()Ljava/lang/Object;
    return
.end method

;;; verified: a public member of a closed class, through an open one
.class a/Closed
.method public static m()V
    return
.end method
.class public a/Open
.super a/Closed
.class Test
.method static run()V
    invokestatic a/Open/m()V
    return
.end method

;;; verified: nestmates
;; versions 54 55
;; if version 54: link.member-access
.class public a/Host
.nestmember a/Host$One
.nestmember a/Test
.field private static f I
.class a/Host$One
.nesthost a/Host
.method private static m()V
    return
.end method
.class a/Test
.nesthost a/Host
.method static run()V
    getstatic a/Host/f I
    invokestatic a/Host$One/m()V
    return
.end method

;;; link.member-access at 0: a host that does not list the class
;; versions 55
.class public a/Host
.nestmember a/Other
.field private static f I
.class a/Test
.nesthost a/Host
.method static run()V
    getstatic a/Host/f I
    return
.end method

;;; link.member-access at 0: a listed class that does not name the host
;; versions 55
.class public a/Host
.nestmember a/Test
.field private static f I
.class a/Test
.method static run()V
    getstatic a/Host/f I
    return
.end method

;;; link.member-access at 0: a host in another package
;; versions 55
.class public a/Host
.nestmember b/Test
.field private static f I
.class b/Test
.nesthost a/Host
.method static run()V
    getstatic a/Host/f I
    return
.end method

;;; link.missing-class at 0: a host that is missing
;; versions 55
;; throws IllegalAccessError
.class a/One
.nesthost a/Gone
.field private static f I
.class a/Test
.nesthost a/Gone
.method static run()V
    getstatic a/One/f I
    return
.end method

;;; verified: an interface's private method by invokeinterface
;; versions 52
;; if jdk 8: link.member-access
.class Impl
.implements Test
.method <init>()V
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method
.interface Test
.method private m()V
    return
.end method
.method public static run()V
    new Impl
    dup
    invokespecial Impl/<init>()V
    invokeinterface Test/m()V
    return
.end method
