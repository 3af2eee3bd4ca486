; Which methods invokespecial may name, and on what.
.interface Far
.interface Near
.implements Far
.interface Unrelated
.class Root
.class Base
.super Root
.class Child
.super Test
.class Test
.super Base
.implements Near

;;; verified: this class and each superclass
.method t()V
    aload_0
    invokespecial Test/m()V
    aload_0
    invokespecial Base/m()V
    aload_0
    invokespecial Root/m()V
    aload_0
    invokespecial java/lang/Object/notify()V
    return
.end method

;;; verified: on a subclass or null
.method static t(LChild;)V
    aload_0
    invokespecial Base/m()V
    aconst_null
    invokespecial Base/m()V
    return
.end method

;;; type.stack: on the superclass
.method static t(LBase;)V
    aload_0
    invokespecial Base/m()V
    return
.end method

;;; type.invokespecial at 1: a subclass's method
.method static t(LChild;)V
    aload_0
    invokespecial Child/m()V
    return
.end method

;;; type.invokespecial: an unrelated class's method
.method t()V
    aload_0
    invokespecial java/lang/String/m()V
    return
.end method

;;; type.invokespecial: in dead code
.method t()V
    return
    .stack same
    aload_0
    invokespecial java/lang/String/m()V
    return
.end method

;;; type.invokespecial: an array's method
.method t()V
    aload_0
    invokespecial [I/m()V
    return
.end method

;;; type.invokespecial: a missing class's method
;; despite-missing-class
;; if version 50-69 jdk 8-21: missing.class
.method t()V
    aload_0
    invokespecial a/Missing/m()V
    return
.end method

;;; type.invokespecial: a missing interface's method
;; versions 52
;; despite-missing-class
.method t()V
    aload_0
    invokespecial interface a/Missing/m()V
    return
.end method

;;; verified: a direct superinterface
;; versions 49 51 52
;; if version 45-51: code.constant
.method t()V
    aload_0
    invokespecial interface Near/m()V
    return
.end method

;;; type.invokespecial: an indirect superinterface
;; versions 52
.method t()V
    aload_0
    invokespecial interface Far/m()V
    return
.end method

;;; type.invokespecial: an unrelated interface
;; versions 52
.method t()V
    aload_0
    invokespecial interface Unrelated/m()V
    return
.end method

;;; verified: a direct superinterface named as a class
;; if version 45-49: type.invokespecial
.method t()V
    aload_0
    invokespecial Near/m()V
    return
.end method

;;; type.invokespecial: an indirect superinterface named as a class
;; if version 50-69 jdk 8-21: verified
.method t()V
    aload_0
    invokespecial Far/m()V
    return
.end method

;;; type.invokespecial: an unrelated interface named as a class
;; if version 50-69 jdk 8-21: verified
.method t()V
    aload_0
    invokespecial Unrelated/m()V
    return
.end method

;;; verified: the superclass named as an interface
;; versions 52
.method t()V
    aload_0
    invokespecial interface Base/m()V
    return
.end method

;;; verified: the superclass's superclass named as an interface
;; versions 52
;; if jdk 8-21: type.invokespecial
.method t()V
    aload_0
    invokespecial interface Root/m()V
    return
.end method

;;; verified: an interface calls its own, its parent's and Object's methods
;; versions 52
.interface Inner
.implements Near
.method public t()V
    aload_0
    invokespecial interface Inner/m()V
    aload_0
    invokespecial interface Near/m()V
    aload_0
    invokespecial java/lang/Object/notify()V
    return
.end method

;;; verified: in an interface any object passes as the receiver
;; versions 52
.interface Inner
.implements Near
.method public t()V
    ldc "s"
    invokespecial interface Near/m()V
    return
.end method

;;; verified: an old interface calls Object's method
;; if version 45-49: type.invokespecial
.interface Inner
.method static <clinit>()V
    aconst_null
    invokespecial java/lang/Object/notify()V
    return
.end method
