; The flags of methods, whose rules changed at versions 49, 51, 52 and 61.
;; versions 48 49 51 52

;;; format.method-flags: public and protected
.class Test
.method public protected native m()V
.end method

;;; format.method-flags: abstract and static
.class Test
.method abstract static m()V
.end method

;;; format.method-flags: abstract and private
.class Test
.method abstract private m()V
.end method

;;; format.method-flags: abstract and synchronized
;; if version 48: verified
.class Test
.method abstract synchronized m()V
.end method

;;; verified: abstract and strict
;; versions 48 49 60 61
;; if version 49-60: format.method-flags
.class Test
.method abstract strictfp m()V
.end method

;;; verified: an abstract method in a final class
.class final Test
.method abstract m()V
.end method

;;; format.method-flags: a static constructor
.class Test
.method static <init>()V
    return
.end method

;;; format.method-flags: a public and private constructor
;; if version 51-52 jdk 8: verified
.class Test
.method public private <init>()V
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method

;;; format.method-flags: a synchronized constructor
.class Test
.method synchronized <init>()V
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method

;;; format.method-flags: a bridge constructor
;; if version 48: verified
.class Test
.method bridge <init>()V
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method

;;; format.method-flags: a class initializer that is not static
;; versions 50 51
;; if version 50: verified
;; if jdk 8: verified
.class Test
.method <clinit>()V
    return
.end method

;;; format.method-flags: one that is native too, which Java 8 takes for an ordinary method
;; versions 52
;; if jdk 8: verified
.class Test
.method native <clinit>()V
.end method

;;; verified: a class initializer's other flags are ignored
.class Test
.method static public private abstract native <clinit>()V
    return
.end method

;;; format.missing-code: so it needs its code
.class Test
.method static native <clinit>()V
.end method

;;; format.method-flags: a default method
;; if version 52: verified
.interface Test
.method public m()V
    return
.end method

;;; format.method-flags: a private static method of an interface
;; if version 52: verified
.interface Test
.method private static m()V
    return
.end method

;;; format.method-flags: a package-private method of an interface
.interface Test
.method abstract m()V
.end method

;;; format.method-flags: a final default method
.interface Test
.method public final m()V
    return
.end method

;;; format.method-flags: a synchronized method of an interface
;; if version 48: verified
.interface Test
.method public abstract synchronized m()V
.end method

;;; format.method-flags: a public and protected method of an interface
;; if version 48: verified
;; if version 49-51 jdk 8: verified
.interface Test
.method public protected abstract m()V
.end method

;;; format.method-flags: a public and private method of an interface
;; if version 48: verified
;; if version 49-51 jdk 8: verified
.interface Test
.method public private abstract m()V
.end method

;;; format.method-name: an abstract constructor of an interface
;; if jdk 8: verified
.interface Test
.method public abstract <init>()V
.end method

;;; format.method-name: a constructor of an interface
;; if version 52 jdk 8: verified
;; if version 45-51 jdk 8: format.method-flags
.interface Test
.method public <init>()V
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method
