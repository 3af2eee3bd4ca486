; Which method a call selects.
;; link
;; versions 52
.interface public a/Face
.method public abstract m()V
.end method
.interface public a/One
.method public m()V
    return
.end method
.interface public a/Two
.method public m()V
    return
.end method
.class public abstract a/Abstract
.method public <init>()V
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method
.method public abstract m()V
.end method
.class public a/Concrete
.method public <init>()V
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method
.method public m()V
    return
.end method

;;; verified: implemented
.class Test
.super a/Abstract
.implements a/Face
.method public <init>()V
    aload_0
    invokespecial a/Abstract/<init>()V
    return
.end method
.method public m()V
    return
.end method
.method static run()V
    new Test
    dup
    invokespecial Test/<init>()V
    invokeinterface a/Face/m()V
    return
.end method

;;; verified: implemented by a superclass that has not the interface
.class Test
.super a/Concrete
.implements a/Face
.method public <init>()V
    aload_0
    invokespecial a/Concrete/<init>()V
    return
.end method
.method static run()V
    new Test
    dup
    invokespecial Test/<init>()V
    invokeinterface a/Face/m()V
    return
.end method

;;; verified: an abstract class need not implement
.class abstract Test
.super a/Abstract
.implements a/Face
.method static run()V
    return
.end method

;;; link.abstract-method: an interface's method
.class Test
.implements a/Face
.method public <init>()V
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method
.method static run()V
    new Test
    dup
    invokespecial Test/<init>()V
    invokeinterface a/Face/m()V
    return
.end method

;;; link.abstract-method: a superclass's method
.class Test
.super a/Abstract
.method public <init>()V
    aload_0
    invokespecial a/Abstract/<init>()V
    return
.end method
.method static run()V
    new Test
    dup
    invokespecial Test/<init>()V
    invokevirtual a/Abstract/m()V
    return
.end method

;;; link.abstract-method: a method of the platform's
.class Test
.implements java/io/Closeable
.method public <init>()V
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method
.method static run()V
    new Test
    dup
    invokespecial Test/<init>()V
    invokeinterface java/io/Closeable/close()V
    return
.end method

;;; link.abstract-method: its own method
.class Test
.method public <init>()V
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method
.method abstract m()V
.end method
.method static run()V
    new Test
    dup
    invokespecial Test/<init>()V
    invokevirtual Test/m()V
    return
.end method

;;; link.abstract-method: a private method implements nothing
.class Test
.super a/Abstract
.method public <init>()V
    aload_0
    invokespecial a/Abstract/<init>()V
    return
.end method
.method private m()V
    return
.end method
.method static run()V
    new Test
    dup
    invokespecial Test/<init>()V
    invokevirtual a/Abstract/m()V
    return
.end method

;;; link.abstract-method: nor does a static one
.class Test
.super a/Abstract
.method public <init>()V
    aload_0
    invokespecial a/Abstract/<init>()V
    return
.end method
.method public static m()V
    return
.end method
.method static run()V
    new Test
    dup
    invokespecial Test/<init>()V
    invokevirtual a/Abstract/m()V
    return
.end method

;;; link.abstract-method: made abstract again
.class public abstract a/Again
.super a/Concrete
.method public <init>()V
    aload_0
    invokespecial a/Concrete/<init>()V
    return
.end method
.method public abstract m()V
.end method
.class Test
.super a/Again
.method public <init>()V
    aload_0
    invokespecial a/Again/<init>()V
    return
.end method
.method static run()V
    new Test
    dup
    invokespecial Test/<init>()V
    invokevirtual a/Concrete/m()V
    return
.end method

;;; link.abstract-method: an abstract class comes before a default
.class Test
.super a/Abstract
.implements a/One
.method public <init>()V
    aload_0
    invokespecial a/Abstract/<init>()V
    return
.end method
.method static run()V
    new Test
    dup
    invokespecial Test/<init>()V
    invokeinterface a/One/m()V
    return
.end method

;;; link.abstract-method: a default that is made abstract again
.interface public a/Again
.implements a/One
.method public abstract m()V
.end method
.class Test
.implements a/One
.implements a/Again
.method public <init>()V
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method
.method static run()V
    new Test
    dup
    invokespecial Test/<init>()V
    invokeinterface a/One/m()V
    return
.end method

;;; link.abstract-method: not overridden from another package
.class public abstract a/Near
.method public <init>()V
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method
.method abstract m()V
.end method
.method public call()V
    aload_0
    invokevirtual a/Near/m()V
    return
.end method
.class Test
.super a/Near
.method public <init>()V
    aload_0
    invokespecial a/Near/<init>()V
    return
.end method
.method public m()V
    return
.end method
.method static run()V
    new Test
    dup
    invokespecial Test/<init>()V
    invokevirtual a/Near/call()V
    return
.end method

;;; verified: overridden through a class that opens it
.class public abstract a/Near
.method public <init>()V
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method
.method abstract m()V
.end method
.method public call()V
    aload_0
    invokevirtual a/Near/m()V
    return
.end method
.class public abstract a/Opener
.super a/Near
.method public <init>()V
    aload_0
    invokespecial a/Near/<init>()V
    return
.end method
.method protected abstract m()V
.end method
.class Test
.super a/Opener
.method public <init>()V
    aload_0
    invokespecial a/Opener/<init>()V
    return
.end method
.method public m()V
    return
.end method
.method static run()V
    new Test
    dup
    invokespecial Test/<init>()V
    invokevirtual a/Near/call()V
    return
.end method

;;; link.member-access: an interface's method is implemented by one that is not public
.class Test
.implements a/Face
.method public <init>()V
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method
.method m()V
    return
.end method
.method static run()V
    new Test
    dup
    invokespecial Test/<init>()V
    invokeinterface a/Face/m()V
    return
.end method

;;; verified: one default beside an abstract method
.class Test
.implements a/Face
.implements a/One
.method public <init>()V
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method
.method static run()V
    new Test
    dup
    invokespecial Test/<init>()V
    invokeinterface a/Face/m()V
    return
.end method

;;; verified: one default by two ways
.interface public a/Left
.implements a/One
.interface public a/Right
.implements a/One
.class Test
.implements a/Left
.implements a/Right
.method public <init>()V
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method
.method static run()V
    new Test
    dup
    invokespecial Test/<init>()V
    invokevirtual Test/m()V
    return
.end method

;;; verified: a default that overrides the others
.interface public a/Both
.implements a/One
.implements a/Two
.method public m()V
    return
.end method
.class Test
.implements a/One
.implements a/Both
.implements a/Two
.method public <init>()V
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method
.method static run()V
    new Test
    dup
    invokespecial Test/<init>()V
    invokeinterface a/One/m()V
    return
.end method

;;; verified: a class comes before defaults
.class Test
.super a/Concrete
.implements a/One
.implements a/Two
.method public <init>()V
    aload_0
    invokespecial a/Concrete/<init>()V
    return
.end method
.method static run()V
    new Test
    dup
    invokespecial Test/<init>()V
    invokeinterface a/One/m()V
    return
.end method

;;; link.conflicting-defaults: by invokevirtual
.class Test
.implements a/One
.implements a/Two
.method public <init>()V
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method
.method static run()V
    new Test
    dup
    invokespecial Test/<init>()V
    invokevirtual Test/m()V
    return
.end method

;;; link.conflicting-defaults: by invokeinterface
.class Test
.implements a/One
.implements a/Two
.method public <init>()V
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method
.method static run()V
    new Test
    dup
    invokespecial Test/<init>()V
    invokeinterface a/One/m()V
    return
.end method

;;; link.conflicting-defaults at 1: by invokespecial
.interface public a/Both
.implements a/One
.implements a/Two
.class Test
.implements a/Both
.method public <init>()V
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method
.method public m()V
    return
.end method
.method go()V
    aload_0
    invokespecial interface a/Both/m()V
    return
.end method
.method static run()V
    new Test
    dup
    invokespecial Test/<init>()V
    invokevirtual Test/go()V
    return
.end method

;;; link.abstract-call at 1: the superclass's method
.class Test
.super a/Abstract
.method public <init>()V
    aload_0
    invokespecial a/Abstract/<init>()V
    return
.end method
.method public m()V
    return
.end method
.method go()V
    aload_0
    invokespecial a/Abstract/m()V
    return
.end method
.method static run()V
    new Test
    dup
    invokespecial Test/<init>()V
    invokevirtual Test/go()V
    return
.end method

;;; link.abstract-call at 1: an interface's method
.class Test
.implements a/Face
.method public <init>()V
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method
.method public m()V
    return
.end method
.method go()V
    aload_0
    invokespecial interface a/Face/m()V
    return
.end method
.method static run()V
    new Test
    dup
    invokespecial Test/<init>()V
    invokevirtual Test/go()V
    return
.end method

;;; link.abstract-call at 1: an interface's method, through the superclass
.class public abstract a/Half
.implements a/Face
.method public <init>()V
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method
.class Test
.super a/Half
.method public <init>()V
    aload_0
    invokespecial a/Half/<init>()V
    return
.end method
.method public m()V
    return
.end method
.method go()V
    aload_0
    invokespecial a/Half/m()V
    return
.end method
.method static run()V
    new Test
    dup
    invokespecial Test/<init>()V
    invokevirtual Test/go()V
    return
.end method

;;; verified: a default, through the superclass
.class public a/Half
.implements a/Face
.implements a/One
.method public <init>()V
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method
.class Test
.super a/Half
.method public <init>()V
    aload_0
    invokespecial a/Half/<init>()V
    return
.end method
.method go()V
    aload_0
    invokespecial a/Half/m()V
    return
.end method
.method static run()V
    new Test
    dup
    invokespecial Test/<init>()V
    invokevirtual Test/go()V
    return
.end method

;;; verified: selection starts at the direct superclass
.class public a/Middle
.super a/Abstract
.method public <init>()V
    aload_0
    invokespecial a/Abstract/<init>()V
    return
.end method
.method public m()V
    return
.end method
.class Test
.super a/Middle
.method public <init>()V
    aload_0
    invokespecial a/Middle/<init>()V
    return
.end method
.method go()V
    aload_0
    invokespecial a/Abstract/m()V
    return
.end method
.method static run()V
    new Test
    dup
    invokespecial Test/<init>()V
    invokevirtual Test/go()V
    return
.end method

;;; link.abstract-call at 1: where the method may be abstract again
.class public abstract a/Again
.super a/Concrete
.method public <init>()V
    aload_0
    invokespecial a/Concrete/<init>()V
    return
.end method
.method public abstract m()V
.end method
.class Test
.super a/Again
.method public <init>()V
    aload_0
    invokespecial a/Again/<init>()V
    return
.end method
.method public m()V
    return
.end method
.method go()V
    aload_0
    invokespecial a/Concrete/m()V
    return
.end method
.method static run()V
    new Test
    dup
    invokespecial Test/<init>()V
    invokevirtual Test/go()V
    return
.end method
