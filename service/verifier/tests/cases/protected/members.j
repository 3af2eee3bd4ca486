; Protected fields and methods, used from another package (JVMS 4.10.1.8).
.class public a/Base
.field protected f I
.field protected static s I
.field public open I
.field hidden I
.method protected native m()V
.end method
.method protected static native sm()V
.end method
.class public a/Middle
.super a/Base
.class public b/Sibling
.super a/Base
.class public b/Child
.super b/Test
.class public b/Test
.super a/Middle

;;; type.protected at 1: getfield on the superclass
.method static t(La/Base;)I
    aload_0
    getfield a/Base/f I
    ireturn
.end method

;;; type.protected at 2: putfield on the superclass
.method static t(La/Base;)V
    aload_0
    iconst_0
    putfield a/Base/f I
    return
.end method

;;; type.protected at 1: invokevirtual on the superclass
.method static t(La/Base;)V
    aload_0
    invokevirtual a/Base/m()V
    return
.end method

;;; verified: on this
.method t()I
    aload_0
    invokevirtual a/Base/m()V
    aload_0
    getfield a/Base/f I
    ireturn
.end method

;;; verified: on a subclass
.method static t(Lb/Child;)I
    aload_0
    getfield a/Base/f I
    ireturn
.end method

;;; verified: on null
.method static t()I
    aconst_null
    getfield a/Base/f I
    ireturn
.end method

;;; type.protected: on a sibling in this package
.method static t(Lb/Sibling;)I
    aload_0
    getfield a/Base/f I
    ireturn
.end method

;;; verified: a reference that names the sibling is left to resolution
.method static t(Lb/Sibling;)I
    aload_0
    getfield b/Sibling/f I
    ireturn
.end method

;;; type.protected: a field inherited by the named class
.method static t(La/Middle;)I
    aload_0
    getfield a/Middle/f I
    ireturn
.end method

;;; type.protected: a method inherited by the named class
.method static t(La/Middle;)V
    aload_0
    invokevirtual a/Middle/m()V
    return
.end method

;;; verified: static access
.method static t()I
    invokestatic a/Base/sm()V
    getstatic a/Base/s I
    ireturn
.end method

;;; type.protected: getfield of a static field
.method static t(La/Base;)I
    aload_0
    getfield a/Base/s I
    ireturn
.end method

;;; type.protected: invokevirtual of a static method
.method static t(La/Base;)V
    aload_0
    invokevirtual a/Base/sm()V
    return
.end method

;;; verified: public and package-private fields are left to resolution
.method static t(La/Base;)I
    aload_0
    getfield a/Base/open I
    aload_0
    getfield a/Base/hidden I
    ireturn
.end method

;;; verified: a member that does not exist
.method static t(La/Base;)J
    aload_0
    invokevirtual a/Base/m()I
    aload_0
    getfield a/Base/f J
    lreturn
.end method

;;; verified: invokeinterface naming the superclass
.method static t(La/Base;)V
    aload_0
    invokeinterface a/Base/m()V
    return
.end method

;;; type.stack: invokespecial on the superclass
.method static t(La/Base;)V
    aload_0
    invokespecial a/Base/m()V
    return
.end method

;;; type.protected: a receiver that merges to the superclass
.method t(Lb/Sibling;I)I
    aload_0
    iload_2
    ifeq Use
    pop
    aload_1
Use:
    .stack same stack a/Base
    getfield a/Base/f I
    ireturn
.end method

;;; verified: a receiver that merges to this class
.method t(Lb/Child;I)I
    aload_0
    iload_2
    ifeq Use
    pop
    aload_1
Use:
    .stack same stack b/Test
    getfield a/Base/f I
    ireturn
.end method

;;; type.protected: in dead code, which only the checker reads
;; if version 45-50: verified
.method static t(La/Base;)I
    iconst_0
    ireturn
    .stack same
    aload_0
    getfield a/Base/f I
    ireturn
.end method

;;; type.protected: this class's own field of that name does not help
.field public f I
.method static t(La/Base;)I
    aload_0
    getfield a/Base/f I
    ireturn
.end method

;;; missing.class: a receiver of a missing class
.method static t(Lc/Missing;)I
    aload_0
    getfield a/Base/f I
    ireturn
.end method
