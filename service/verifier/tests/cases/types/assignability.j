; What passes as what. Each case returns its argument as another type.
.interface Face
.class Base
.class Derived
.super Base
.class Test

;;; verified: a subclass as its superclass
.method static t(LDerived;)LBase;
    aload_0
    areturn
.end method

;;; type.return at 1: a superclass as its subclass
.method static t(LBase;)LDerived;
    aload_0
    areturn
.end method

;;; verified: any class as an interface
.method static t(Ljava/lang/Object;)LFace;
    aload_0
    areturn
.end method

;;; type.return: an interface as a class
.method static t(LFace;)LBase;
    aload_0
    areturn
.end method

;;; verified: an array as Cloneable
.method static t([LBase;)Ljava/lang/Cloneable;
    aload_0
    areturn
.end method

;;; verified: an array as Serializable
.method static t([[I)Ljava/io/Serializable;
    aload_0
    areturn
.end method

;;; type.return: an array of references as another interface
;; if version 50-52 jdk 8: verified
.method static t([LBase;)LFace;
    aload_0
    areturn
.end method

;;; type.return: an array of primitives as another interface, which only inference allows
;; if version 45-50: verified
;; if jdk 8: verified
.method static t([I)LFace;
    aload_0
    areturn
.end method

;;; type.return: the same one dimension down
;; if version 45-50: verified
;; if jdk 8: verified
.method static t([[I)[LFace;
    aload_0
    areturn
.end method

;;; verified: arrays are covariant
.method static t([[LDerived;)[[LBase;
    aload_0
    areturn
.end method

;;; verified: an array of any class as an array of an interface
.method static t([LBase;)[LFace;
    aload_0
    areturn
.end method

;;; verified: an array of arrays as an array of Object
.method static t([[I)[Ljava/lang/Object;
    aload_0
    areturn
.end method

;;; verified: an array of arrays as an array of Cloneable
.method static t([[LBase;)[Ljava/lang/Cloneable;
    aload_0
    areturn
.end method

;;; type.return: an array of primitives as an array of Object
.method static t([I)[Ljava/lang/Object;
    aload_0
    areturn
.end method

;;; type.return: booleans as bytes
;; if version 45-50 jdk 8: verified
.method static t([Z)[B
    aload_0
    areturn
.end method

;;; type.return: ints as chars
;; if version 50-52 jdk 8: verified
.method static t([I)[C
    aload_0
    areturn
.end method

;;; type.return: chars as ints
.method static t([C)[I
    aload_0
    areturn
.end method

;;; type.return: an Object as an array
.method static t(Ljava/lang/Object;)[Ljava/lang/Object;
    aload_0
    areturn
.end method

;;; type.return: Cloneable as an array
.method static t(Ljava/lang/Cloneable;)[I
    aload_0
    areturn
.end method

;;; verified: a missing class as itself
.method static t(La/Missing;)La/Missing;
    aload_0
    areturn
.end method

;;; verified: a missing class as Object
.method static t(La/Missing;)Ljava/lang/Object;
    aload_0
    areturn
.end method

;;; verified: a missing class as an interface
.method static t(La/Missing;)LFace;
    aload_0
    areturn
.end method

;;; verified: null as a missing class
.method static t()La/Missing;
    aconst_null
    checkcast a/Missing
    areturn
.end method

;;; missing.class: a missing class as a class
.method static t(La/Missing;)LBase;
    aload_0
    areturn
.end method

;;; missing.class: a class as a missing class
.method static t(LBase;)La/Missing;
    aload_0
    areturn
.end method

;;; missing.class: Object as a missing class
.method static t(Ljava/lang/Object;)La/Missing;
    aload_0
    areturn
.end method

;;; type.return: an array of references as a missing class
;; despite-missing-class
;; if version 50-52 jdk 8: missing.class
.method static t([LBase;)La/Missing;
    aload_0
    areturn
.end method

;;; type.return: a missing class as an array
.method static t(La/Missing;)[I
    aload_0
    areturn
.end method
