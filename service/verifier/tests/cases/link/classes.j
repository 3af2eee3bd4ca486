; References to classes.
;; link
;; versions 49 52
.class public a/Open
.class a/Closed
.class public abstract a/Abstract
.interface public a/Face

;;; verified: classes that exist
.class Test
.method static run()V
    ldc a/Open
    ldc [[La/Face;
    iconst_0
    anewarray [I
    new a/Open
    return
.end method

;;; link.missing-class at 0: new
.class Test
.method static run()V
    new a/Gone
    return
.end method

;;; link.missing-class at 0: ldc
.class Test
.method static run()V
    ldc a/Gone
    return
.end method

;;; link.missing-class at 2: checkcast
.class Test
.method static run()V
    ldc ""
    checkcast a/Gone
    return
.end method

;;; link.missing-class at 2: instanceof
.class Test
.method static run()V
    ldc ""
    instanceof a/Gone
    return
.end method

;;; link.missing-class at 1: anewarray
.class Test
.method static run()V
    iconst_0
    anewarray a/Gone
    return
.end method

;;; link.missing-class at 2: multianewarray
.class Test
.method static run()V
    iconst_0
    iconst_0
    multianewarray [[La/Gone; 2
    return
.end method

;;; link.missing-class at 0: the class of a field
.class Test
.method static run()V
    getstatic a/Gone/f I
    return
.end method

;;; link.missing-class at 0: the class of a method
.class Test
.method static run()V
    invokestatic a/Gone/m()V
    return
.end method

;;; link.missing-class at 1: the element of an array that is cloned
.class Test
.method static run()V
    aconst_null
    invokevirtual [La/Gone;/clone()Ljava/lang/Object;
    return
.end method

;;; link.missing-class: the superclass of a class
.class public a/Orphan
.super a/Gone
.class Test
.method static run()V
    ldc a/Orphan
    return
.end method

;;; link.missing-class: an interface that no code names
.class Test
.implements a/Gone
.method static run()V
    return
.end method

;;; verified: a descriptor loads nothing
.class Test
.field static f La/Gone;
.method static m(La/Gone;)V
    return
.end method
.method static run()V
    getstatic Test/f La/Gone;
    invokestatic Test/m(La/Gone;)V
    return
.end method

;;; verified: a constant that no code uses
.class Test
.const Class a/Gone
.method static run()V
    return
.end method

;;; link.broken-class at 0: a class with an interface for a superclass
.class public a/Broken
.super a/Face
.class Test
.method static run()V
    ldc a/Broken
    return
.end method

;;; link.class-access at 0: a class of another package
.class Test
.method static run()V
    ldc a/Closed
    return
.end method

;;; link.class-access at 0: an array of such a class
.class Test
.method static run()V
    ldc [La/Closed;
    return
.end method

;;; verified: a class of the same package
.class a/Test
.method static run()V
    ldc a/Closed
    return
.end method

;;; link.class-access at 0: a package below is another package
.class a/b/Test
.method static run()V
    ldc a/Closed
    return
.end method

;;; link.class-access at 0: a class of the platform's
.class Test
.method static run()V
    ldc java/lang/AbstractStringBuilder
    return
.end method

;;; link.class-access at 2: a catch type
.class a/Trouble
.super java/lang/Exception
.class Test
.method static run()V
    .catch a/Trouble from Start to End using End
Start:
    aconst_null
    athrow
End:
    .stack same stack a/Trouble
    return
.end method

;;; link.unexported at 0: an internal package
;; if jdk 8-11: verified
.class Test
.method static run()V
    ldc sun/security/x509/X500Name
    return
.end method

;;; verified: the unsupported module is exported
.class Test
.method static run()V
    ldc sun/misc/Unsafe
    return
.end method

;;; link.abstract-new at 0: an abstract class
.class Test
.method static run()V
    new a/Abstract
    return
.end method

;;; link.abstract-new at 0: an interface
.class Test
.method static run()V
    new a/Face
    return
.end method

;;; verified: a class of a later release
;; if jdk 8: link.missing-class at 0
.class Test
.method static run()V
    ldc java/lang/StackWalker
    return
.end method

;;; link.missing-class at 0: a class that was removed
;; if jdk 8: verified
.class Test
.method static run()V
    ldc javax/xml/bind/JAXB
    return
.end method

;;; limit.link: more work than allowed
;; limit method-steps 300
.class Test
.method static run()V
    ldc java/lang/String
    ldc java/lang/Integer
    ldc java/lang/Long
    ldc java/lang/Short
    ldc java/lang/Byte
    ldc java/lang/Float
    ldc java/lang/Double
    ldc java/lang/Boolean
    ldc java/lang/Character
    ldc java/lang/Number
    ldc java/lang/Thread
    ldc java/lang/Math
    return
.end method
