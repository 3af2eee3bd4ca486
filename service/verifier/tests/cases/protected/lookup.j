; Which declaration decides whether a member is protected, and whose package counts.
.interface public a/Constants
.field public static final f I
.interface public a/Contract
.method public abstract m()V
.end method
.class public a/Base
.field protected f I
.method protected native m()V
.end method

;;; verified: from the declaring package
.class a/Test
.super a/Base
.method static t(La/Base;)I
    aload_0
    getfield a/Base/f I
    ireturn
.end method

;;; type.protected: from a subpackage
.class a/sub/Test
.super a/Base
.method static t(La/Base;)I
    aload_0
    getfield a/Base/f I
    ireturn
.end method

;;; type.protected: from the unnamed package
.class Test
.super a/Base
.method static t(La/Base;)I
    aload_0
    getfield a/Base/f I
    ireturn
.end method

;;; verified: from a class that is no subclass, which is left to resolution
.class b/Test
.method static t(La/Base;)I
    aload_0
    getfield a/Base/f I
    ireturn
.end method

;;; type.protected: named in this package but declared in another
.class b/Middle
.super a/Base
.class b/Test
.super b/Middle
.method static t(Lb/Middle;)I
    aload_0
    getfield b/Middle/f I
    ireturn
.end method

;;; verified: named in another package but declared in this one
.class public b/Middle
.super a/Base
.class a/Test
.super b/Middle
.method static t(Lb/Middle;)I
    aload_0
    invokevirtual b/Middle/m()V
    aload_0
    getfield b/Middle/f I
    ireturn
.end method

;;; verified: hidden by public members
.class public a/Middle
.super a/Base
.field public f I
.method public native m()V
.end method
.class b/Test
.super a/Middle
.method static t(La/Middle;)I
    aload_0
    invokevirtual a/Middle/m()V
    aload_0
    getfield a/Middle/f I
    ireturn
.end method

;;; verified: hidden by private members
.class public a/Middle
.super a/Base
.field private f I
.method private native m()V
.end method
.class b/Test
.super a/Middle
.method static t(La/Middle;)I
    aload_0
    invokevirtual a/Middle/m()V
    aload_0
    getfield a/Middle/f I
    ireturn
.end method

;;; type.protected: a public override below the named class does not help
.class public a/Middle
.super a/Base
.method public native m()V
.end method
.class b/Test
.super a/Middle
.method static t(La/Middle;)V
    aload_0
    invokevirtual a/Base/m()V
    return
.end method

;;; verified: declared again as protected in this package
.class b/Middle
.super a/Base
.method protected native m()V
.end method
.class b/Test
.super b/Middle
.method static t(Lb/Middle;)V
    aload_0
    invokevirtual b/Middle/m()V
    return
.end method

;;; verified: the checker finds an interface's field before the superclass's
;; if version 45-49: type.protected
.class public a/Middle
.super a/Base
.implements a/Constants
.class b/Test
.super a/Middle
.method static t(La/Middle;)I
    aload_0
    getfield a/Middle/f I
    ireturn
.end method

;;; type.protected: an interface's method does not hide the superclass's
.class public abstract a/Middle
.super a/Base
.implements a/Contract
.class abstract b/Test
.super a/Middle
.method static t(La/Middle;)V
    aload_0
    invokevirtual a/Middle/m()V
    return
.end method

;;; type.protected: nor does a default method
;; versions 52
.interface public a/Default
.method public m()V
    return
.end method
.class public a/Middle
.super a/Base
.implements a/Default
.class b/Test
.super a/Middle
.method static t(La/Middle;)V
    aload_0
    invokevirtual a/Middle/m()V
    return
.end method

;;; type.protected: nor do two default methods in conflict
;; versions 52
.interface public a/One
.method public m()V
    return
.end method
.interface public a/Two
.method public m()V
    return
.end method
.class public a/Middle
.super a/Base
.implements a/One
.implements a/Two
.class b/Test
.super a/Middle
.method static t(La/Middle;)V
    aload_0
    invokevirtual a/Middle/m()V
    return
.end method

;;; type.protected: a field of the platform
.class Test
.super java/util/AbstractList
.method static t(Ljava/util/ArrayList;)I
    aload_0
    getfield java/util/AbstractList/modCount I
    ireturn
.end method

;;; type.protected: a method that a class of the platform inherits
.class Test
.super java/util/Stack
.method static t(Ljava/util/Stack;)V
    aload_0
    iconst_0
    iconst_0
    invokevirtual java/util/Stack/removeRange(II)V
    return
.end method

;;; type.protected: a package with the platform's name is another package
.class javax/swing/Test
.super javax/swing/AbstractAction
.method static t(Ljavax/swing/AbstractAction;)Z
    aload_0
    getfield javax/swing/AbstractAction/enabled Z
    ireturn
.end method
