; The attributes that any declaration may have.
;; versions 48 49 52
.class Test

;;; verified: unknown attributes, with any name and twice
.attribute "" 1 2 3
.attribute "" 4

;;; verified: known attributes out of their place
.attribute Code 1
.field f I
.attribute SourceFile 1
.method static m()V
    return
    .attribute LineNumberTable 1
    .code_attribute Signature 1
.end method

;;; format.constant-index: a name that is no text
.attribute { Class Test }

;;; format.constant-index: a source file that is no text
.source { String "Test.java" }

;;; format.duplicate-attribute: two source files
.source A.java
.source A.java

;;; format.attribute-length: a source file with a byte too many
.attribute SourceFile { Utf8 "A.java" } 0

;;; verified: any bytes as debug text
.debug "\xff\x00"

;;; format.duplicate-attribute: debug text twice
;; if jdk 8: verified
.debug "a"
.debug "b"

;;; verified: Deprecated and Synthetic twice
.deprecated
.deprecated
.synthetic
.synthetic

;;; format.attribute-length: Deprecated with content
.attribute Deprecated 0

;;; format.attribute-length: a field's Synthetic with content
.field f I
.attribute Synthetic 0

;;; verified: a generic signature is not checked
.signature "?"

;;; format.constant-index: a signature that is no text
;; if version 48: verified
.signature #0

;;; format.duplicate-attribute: a class's signature twice
;; if version 48: verified
;; if jdk 8: verified
.signature "TT;"
.signature "TT;"

;;; format.duplicate-attribute: a field's signature twice
;; if version 48: verified
;; if jdk 8: verified
.field f I
.signature "TT;"
.signature "TT;"

;;; format.duplicate-attribute: a method's signature twice
;; if version 48: verified
;; if jdk 8: verified
.method native m()V
    .signature "()V"
    .signature "()V"
.end method

;;; verified: annotations are not checked
.attribute RuntimeVisibleAnnotations u2 9 999
.attribute RuntimeVisibleTypeAnnotations 1
.method native m()V
    .attribute RuntimeVisibleAnnotations u2 1 0 1 0 u1 0
    .attribute RuntimeVisibleParameterAnnotations
    .attribute AnnotationDefault 0
.end method

;;; format.duplicate-attribute: visible annotations twice
;; if version 48: verified
;; if jdk 8: verified
.attribute RuntimeVisibleAnnotations u2 0
.attribute RuntimeVisibleAnnotations u2 0

;;; format.duplicate-attribute: a field's invisible annotations twice
;; if version 48: verified
;; if jdk 8: verified
.field f I
.attribute RuntimeInvisibleAnnotations u2 0
.attribute RuntimeInvisibleAnnotations u2 0

;;; format.duplicate-attribute: parameter annotations twice
;; if version 48: verified
;; if jdk 8: verified
.method native m()V
    .attribute RuntimeInvisibleParameterAnnotations 0
    .attribute RuntimeInvisibleParameterAnnotations 0
.end method

;;; format.duplicate-attribute: type annotations twice
;; if version 48: verified
.method native m()V
    .attribute RuntimeVisibleTypeAnnotations u2 0
    .attribute RuntimeVisibleTypeAnnotations u2 0
.end method

;;; verified: the code's type annotations twice
.method static m()V
    return
    .code_attribute RuntimeVisibleTypeAnnotations u2 0
    .code_attribute RuntimeVisibleTypeAnnotations u2 0
.end method

;;; format.duplicate-attribute: a default value twice
;; if version 48: verified
;; if jdk 8: verified
.method native m()V
    .attribute AnnotationDefault
    .attribute AnnotationDefault
.end method
