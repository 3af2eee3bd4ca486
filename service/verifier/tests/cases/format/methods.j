; Methods: their descriptors, code and attributes.
;; versions 48 49 52
.class Test

;;; format.duplicate-method: a method twice
.method native m()V
.end method
.method static native m()V
.end method

;;; verified: two results for one name
.method native m()V
.end method
.method native m()I
.end method

;;; format.method-descriptor: a constructor with a result
.method <init>()I
    aload_0
    invokespecial java/lang/Object/<init>()V
    iconst_0
    ireturn
.end method

;;; format.method-descriptor: a class initializer with a result
.method static <clinit>()I
    iconst_0
    ireturn
.end method

;;; format.method-descriptor: a class initializer with an argument
;; versions 50 51
;; if version 50: verified
;; if jdk 8: verified
.method static <clinit>(I)V
    return
.end method

;;; verified: 255 argument slots
.method static native m { Raw 1 u2 131 "(" repeat 127 "J" "I)V" }
.end method

;;; format.too-many-arguments: 255 argument slots and this
.method native m { Raw 1 u2 131 "(" repeat 127 "J" "I)V" }
.end method

;;; format.missing-code: no code
.method m()V
.end method

;;; format.unexpected-code: a native method with code
.method native m()V
    return
.end method

;;; format.unexpected-code: an abstract method with code
.method abstract m()V
    return
.end method

;;; format.code-length: empty code
.method static m()V
    .limit stack 0
.end method

;;; format.code-length: 65,536 bytes of code
.method static m()V
    .bytes repeat 65535 0
    return
.end method

;;; format.max-locals: no room for this
.method m(J)V
    .limit locals 2
    return
.end method

;;; verified: code given as bytes
.method static m()V
    .attribute Code u2 0 0 u4 1 u1 177 u2 0 0
.end method

;;; format.attribute-length: a byte after the code's attributes
.method static m()V
    .attribute Code u2 0 0 u4 1 u1 177 u2 0 0 u1 0
.end method

;;; format.duplicate-attribute: code twice
.method static m()V
    return
    .attribute Code u2 0 0 u4 1 u1 177 u2 0 0
.end method

;;; format.code-length: code with the short header of versions before 45.3
;; versions 45.2
;; if jdk 8-11: verified
.method static m()V
    .attribute Code 0 0 u2 1 u1 177 u2 0 0
.end method

;;; verified: any class may be thrown, and twice
.method native m()V
    .throws [I
    .throws [I
.end method

;;; format.constant-index: a thrown class that is bare text
.method native m()V
    .throws { Utf8 "Test" }
.end method

;;; format.attribute-length: a byte after the thrown classes
.method native m()V
    .attribute Exceptions u2 0 u1 0
.end method

;;; format.duplicate-attribute: Exceptions twice
.method native m()V
    .throws java/lang/Exception
    .attribute Exceptions u2 0
.end method

;;; verified: the rows of MethodParameters are left to reflection
.method native m()V
    .attribute MethodParameters 1 u2 999 0xFFFF
.end method

;;; format.attribute-length: MethodParameters with a row too few
.method native m()V
    .attribute MethodParameters 2 u2 0 0
.end method

;;; format.duplicate-attribute: MethodParameters twice
.method native m()V
    .attribute MethodParameters 0
    .attribute MethodParameters 0
.end method
