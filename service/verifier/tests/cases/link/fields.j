; References to fields.
;; link
;; versions 49 52 53
.interface public a/Face
.field public static final inFace I
.class public a/Base
.field public own I
.field public static shared I
.field public final fixed I
.field public static final FIXED I
.method public <init>()V
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method
.class public a/Sub
.super a/Base
.implements a/Face
.method public <init>()V
    aload_0
    invokespecial a/Base/<init>()V
    return
.end method

;;; verified: inherited from a superclass and an interface
.class Test
.method static run()V
    getstatic a/Sub/shared I
    getstatic a/Sub/inFace I
    new a/Sub
    dup
    invokespecial a/Sub/<init>()V
    getfield a/Sub/own I
    return
.end method

;;; link.missing-field at 0: another name
.class Test
.method static run()V
    getstatic a/Sub/other I
    return
.end method

;;; link.missing-field at 0: another type
.class Test
.method static run()V
    getstatic a/Sub/shared J
    return
.end method

;;; link.missing-field at 0: a field of a subclass
.class Test
.method static run()V
    getstatic a/Base/inFace I
    return
.end method

;;; link.static at 0: getstatic
.class Test
.method static run()V
    getstatic a/Base/own I
    return
.end method

;;; link.static at 1: putstatic
.class Test
.method static run()V
    iconst_0
    putstatic a/Base/own I
    return
.end method

;;; link.static at 1: getfield
.class Test
.method static run()V
    aconst_null
    getfield a/Base/shared I
    return
.end method

;;; link.static at 2: putfield
.class Test
.method static run()V
    aconst_null
    iconst_0
    putfield a/Base/shared I
    return
.end method

;;; link.static at 1: an interface's field comes before the superclass's
.interface public a/Hider
.field public static final own I
.class public a/Both
.super a/Base
.implements a/Hider
.class Test
.method static run()V
    aconst_null
    getfield a/Both/own I
    return
.end method

;;; link.static at 4: one constant, used rightly and then wrongly
.class Test
.method static run()V
    getstatic a/Base/shared I
    aconst_null
    getfield a/Base/shared I
    return
.end method

;;; link.final-write at 1: another class's static field
.class Test
.method static run()V
    iconst_0
    putstatic a/Base/FIXED I
    return
.end method

;;; link.final-write at 2: another class's field
.class Test
.method static run()V
    aconst_null
    iconst_0
    putfield a/Base/fixed I
    return
.end method

;;; link.final-write at 6: the superclass's field in a constructor
.class Test
.super a/Base
.method <init>()V
    aload_0
    invokespecial a/Base/<init>()V
    aload_0
    iconst_0
    putfield Test/fixed I
    return
.end method
.method static run()V
    new Test
    dup
    invokespecial Test/<init>()V
    return
.end method

;;; verified: its own, in its initializers
.class Test
.field static final S I
.field final f I
.method static <clinit>()V
    iconst_0
    putstatic Test/S I
    return
.end method
.method <init>()V
    aload_0
    invokespecial java/lang/Object/<init>()V
    aload_0
    iconst_0
    putfield Test/f I
    return
.end method
.method static run()V
    new Test
    dup
    invokespecial Test/<init>()V
    return
.end method

;;; verified: its own static field, after its initializer
;; if version 53: link.final-write at 1
.class Test
.field static final S I
.method static <clinit>()V
    iconst_0
    putstatic Test/S I
    return
.end method
.method static run()V
    iconst_0
    putstatic Test/S I
    return
.end method

;;; verified: its own field, outside a constructor
;; if version 53: link.final-write at 8
.class Test
.field final f I
.method public <init>()V
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method
.method static run()V
    new Test
    dup
    invokespecial Test/<init>()V
    iconst_0
    putfield Test/f I
    return
.end method
