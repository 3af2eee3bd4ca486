; What inference makes of two types that meet. The checker is told by the frame.
.interface Face
.class Base
.class Left
.super Base
.implements Face
.class Right
.super Base
.implements Face
.class Test

;;; verified: two classes give their common superclass
.method static t(LLeft;LRight;I)LBase;
    aload_0
    iload_2
    ifeq Meet
    pop
    aload_1
Meet:
    .stack same stack Object Base
    areturn
.end method

;;; type.return: and nothing more exact
.method static t(LLeft;LRight;I)LLeft;
    aload_0
    iload_2
    ifeq Meet
    pop
    aload_1
Meet:
    .stack same stack Object Base
    areturn
.end method

;;; verified: their common interface is not lost, since any object passes as one
.method static t(LLeft;LRight;I)LFace;
    aload_0
    iload_2
    ifeq Meet
    pop
    aload_1
Meet:
    .stack same stack Object Base
    areturn
.end method

;;; type.return: a class and an interface give no class
.method static t(LLeft;LFace;I)LBase;
    aload_0
    iload_2
    ifeq Meet
    pop
    aload_1
Meet:
    .stack same stack Object Face
    areturn
.end method

;;; verified: null and a class give the class
.method static t(LLeft;I)LLeft;
    aconst_null
    iload_1
    ifeq Meet
    pop
    aload_0
Meet:
    .stack same stack Object Left
    areturn
.end method

;;; verified: two arrays give an array of the common superclass
.method static t([[LLeft;[[LRight;I)[[LBase;
    aload_0
    iload_2
    ifeq Meet
    pop
    aload_1
Meet:
    .stack same stack [[LBase;
    areturn
.end method

;;; verified: arrays of different depths give an array of Object
.method static t([[I[LLeft;I)[Ljava/lang/Object;
    aload_0
    iload_2
    ifeq Meet
    pop
    aload_1
Meet:
    .stack same stack [Ljava/lang/Object;
    areturn
.end method

;;; type.stack: arrays of different primitives give no array
;; if version 45-50 jdk 8: verified
.method static t([B[ZI)I
    aload_0
    iload_2
    ifeq Meet
    pop
    aload_1
Meet:
    .stack same stack java/lang/Object
    arraylength
    ireturn
.end method

;;; verified: arrays of arrays of different primitives give an array
.method static t([[B[[ZI)I
    aload_0
    iload_2
    ifeq Meet
    pop
    aload_1
Meet:
    .stack same stack [Ljava/lang/Object;
    arraylength
    ireturn
.end method

;;; verified: an array and Cloneable give something Cloneable
.method static t([LLeft;Ljava/lang/Cloneable;I)Ljava/lang/Cloneable;
    aload_0
    iload_2
    ifeq Meet
    pop
    aload_1
Meet:
    .stack same stack java/lang/Cloneable
    areturn
.end method

;;; frame.type: an array and an interface give an Object, which passes as the interface
;; if version 45-50: verified
;; if jdk 8: verified
.method static t([LLeft;LFace;I)LFace;
    aload_0
    iload_2
    ifeq Meet
    pop
    aload_1
Meet:
    .stack same stack Object Face
    areturn
.end method

;;; verified: inference must load both classes, even for an unused local
;; if version 45-49: missing.class
.method static t(LLeft;La/Missing;I)V
    iload_2
    ifeq Meet
    aload_1
    astore_0
Meet:
    .stack locals
    return
.end method

;;; verified: but not to merge with Object
.method static t(Ljava/lang/Object;La/Missing;I)V
    iload_2
    ifeq Meet
    aload_1
    astore_0
Meet:
    .stack locals
    return
.end method

;;; verified: nor to merge with an interface that was there first
.method static t(LFace;La/Missing;I)V
    iload_2
    ifeq Meet
    aload_1
    astore_0
Meet:
    .stack locals
    return
.end method

;;; frame.type: an int and a float on the stack
;; if version 45-50: merge.stack-type
.method static t(I)V
    iconst_0
    iload_0
    ifeq Meet
    i2f
Meet:
    .stack same stack Integer
    return
.end method

;;; verified: the checker lets them meet as Top
;; if version 45-49: merge.stack-type
.method static t(I)V
    iconst_0
    iload_0
    ifeq Meet
    i2f
Meet:
    .stack same stack Top
    return
.end method

;;; frame.type: a long and two ints on the stack
;; if version 45-50: merge.stack-type
.method static t(I)V
    lconst_0
    iload_0
    ifeq Meet
    l2i
    dup
Meet:
    .stack same stack Long
    return
.end method

;;; frame.stack-height: stacks of two heights
;; if version 45-50: merge.stack-height
.method static t(I)V
    iload_0
    ifeq Meet
    iconst_0
Meet:
    .stack same
    return
.end method

;;; frame.stack-height: a loop that pushes
;; if version 45-50: merge.stack-height
.method static t()V
Loop:
    .stack same
    iconst_0
    goto Loop
.end method

;;; verified: an int and a float in a local that is not used
.method static t(I)V
    iload_0
    ifeq Meet
    fconst_0
    fstore_0
Meet:
    .stack locals
    return
.end method

;;; type.local: an int and a float in a local that is used
.method static t(I)I
    iload_0
    ifeq Meet
    fconst_0
    fstore_0
Meet:
    .stack locals Top
    iload_0
    ireturn
.end method

;;; type.stack: a type that widens only on the second round of a loop
.method static t(LLeft;LRight;)V
Loop:
    .stack locals Object Base Object Right
    aload_0
    invokevirtual Left/m()V
    aload_1
    astore_0
    goto Loop
.end method
