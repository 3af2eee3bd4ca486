; Which methods override a final one.
.class public a/Base
.method public final native open()V
.end method
.method protected final native guarded()V
.end method
.method final native local()V
.end method
.method private final native secret()V
.end method
.method public static final native shared()V
.end method

;;; load.final-override: a public one
.class b/Test
.super a/Base
.method public native open()V
.end method

;;; load.final-override: a protected one from another package
.class b/Test
.super a/Base
.method protected native guarded()V
.end method

;;; load.final-override: a package-private one from its package
.class a/Test
.super a/Base
.method native local()V
.end method

;;; verified: a package-private one from another package
.class b/Test
.super a/Base
.method public native local()V
.end method

;;; load.final-override: a package-private one through another package
.class public b/Middle
.super a/Base
.method public native local()V
.end method
.class a/Test
.super b/Middle
.method native local()V
.end method

;;; load.final-override: past a final one that is out of reach
.class public b/Middle
.super a/Base
.method final native local()V
.end method
.class a/Test
.super b/Middle
.method native local()V
.end method

;;; load.final-override: past a private method of that name
.class public a/Middle
.super a/Base
.method private native open()V
.end method
.class a/Test
.super a/Middle
.method public native open()V
.end method

;;; load.final-override: past a static method of that name
.class public a/Middle
.super a/Base
.method public static native open()V
.end method
.class a/Test
.super a/Middle
.method public native open()V
.end method

;;; load.final-override: by a package-private, abstract method
.class abstract b/Test
.super a/Base
.method abstract open()V
.end method

;;; verified: a private one
.class a/Test
.super a/Base
.method public native secret()V
.end method

;;; verified: a static one
.class a/Test
.super a/Base
.method public native shared()V
.end method

;;; verified: by a private method
.class a/Test
.super a/Base
.method private native open()V
.end method

;;; verified: by a static method
.class a/Test
.super a/Base
.method public static native open()V
.end method

;;; verified: with another result
.class a/Test
.super a/Base
.method public native open()I
.end method

;;; load.final-override: Object's, by a class
.class Test
.method public native notify()V
.end method

;;; load.final-override: Object's, by an interface
.interface Test
.method public abstract getClass()Ljava/lang/Class;
.end method

;;; load.final-override: one of a distant class of the platform
.class Test
.super java/util/concurrent/ForkJoinWorkerThread
.method public native join()V
.end method

;;; verified: an interface's method that the superclass has as final
.interface Face
.method public abstract open()V
.end method
.class Test
.super a/Base
.implements Face
