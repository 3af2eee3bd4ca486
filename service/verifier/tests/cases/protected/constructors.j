; Protected constructors of a superclass in another package.
.class public a/Base
.method protected <init>()V
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method
.method public <init>(I)V
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method
.class public a/Middle
.super a/Base

;;; verified: super()
.class b/Test
.super a/Base
.method <init>()V
    aload_0
    invokespecial a/Base/<init>()V
    return
.end method

;;; type.protected at 3: new of the superclass
;; if version 49 jdk 8: verified
.class b/Test
.super a/Base
.method static t()V
    new a/Base
    invokespecial a/Base/<init>()V
    return
.end method

;;; type.protected: new of the superclass's superclass
;; if version 49 jdk 8: verified
.class b/Test
.super a/Middle
.method static t()V
    new a/Base
    invokespecial a/Base/<init>()V
    return
.end method

;;; type.protected: new inside a constructor
;; if version 49 jdk 8: verified
.class b/Test
.super a/Base
.method <init>()V
    new a/Base
    invokespecial a/Base/<init>()V
    aload_0
    invokespecial a/Base/<init>()V
    return
.end method

;;; verified: its public constructor
.class b/Test
.super a/Base
.method static t()V
    new a/Base
    iconst_0
    invokespecial a/Base/<init>(I)V
    return
.end method

;;; verified: from its package
.class a/Test
.super a/Base
.method static t()V
    new a/Base
    invokespecial a/Base/<init>()V
    return
.end method

;;; verified: from a class that is no subclass
.class b/Test
.method static t()V
    new a/Base
    invokespecial a/Base/<init>()V
    return
.end method

;;; type.protected: a constructor that the named class lacks is looked up further
;; if version 49 jdk 8: verified
.class b/Test
.super a/Middle
.method static t()V
    new a/Middle
    invokespecial a/Middle/<init>()V
    return
.end method

;;; type.protected: a constructor of the platform
;; if version 49 jdk 8: verified
.class Test
.super java/lang/ClassLoader
.method static t()V
    new java/lang/ClassLoader
    invokespecial java/lang/ClassLoader/<init>()V
    return
.end method
