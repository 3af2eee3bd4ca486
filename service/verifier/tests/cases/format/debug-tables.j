; LineNumberTable, LocalVariableTable and LocalVariableTypeTable.
;; versions 48 49 50 51
.class Test

;;; verified: a line inside an instruction, and a second table
.method static m()V
    bipush 0
    return
    .code_attribute LineNumberTable u2 1 1 0
.end method

;;; format.line-number: a line at the end of the code
.method static m()V
    return
    .line 1
.end method

;;; format.attribute-length: a line too few
.method static m()V
    return
    .code_attribute LineNumberTable u2 1
.end method

;;; verified: a variable's type need not be the local's
.method static m(I)V
    .var 0 is x Ljava/lang/String;
    return
.end method

;;; format.local-variable: a range beyond the code
.method static m(I)V
    .var 0 is x I from 0 to 2
    return
.end method

;;; format.local-variable: an empty range at the end of the code
.method static m(I)V
    .var 0 is x I from 1 to 1
    return
.end method

;;; format.local-variable: a slot beyond the locals
.method static m(I)V
    .limit locals 1
    .var 1 is x I
    return
.end method

;;; format.local-variable: a long in the last slot
.method static m(I)V
    .limit locals 1
    .var 0 is x J
    return
.end method

;;; code.local-variable-range: a range that starts inside an instruction
;; if version 45-50: verified
.method static m(I)V
    .var 0 is x I from 1 to 2
    bipush 0
    return
.end method

;;; code.local-variable-range: a range that ends inside an instruction
;; if version 45-50: verified
.method static m(I)V
    .var 0 is x I from 0 to 1
    bipush 0
    return
.end method

;;; format.field-name: a variable's name
.method static m(I)V
    .var 0 is "a;b" I
    return
.end method

;;; format.field-descriptor: a variable's descriptor
.method static m(I)V
    .var 0 is x V
    return
.end method

;;; format.duplicate-local-variable: a row twice, with two types
;; if version 48: verified
.method static m(I)V
    .var 0 is x I
    .var 0 is x F
    return
.end method

;;; format.duplicate-local-variable: a row in each of two tables
;; if version 48: verified
.method static m(I)V
    .var 0 is x I
    return
    .code_attribute LocalVariableTable u2 1 0 1 { Utf8 x } { Utf8 I } 0
.end method

;;; verified: a row twice, its name by two constants
.const #name = Utf8 "x"
.const #again = Utf8 "x"
.method static m(I)V
    .var 0 is #name I
    .var 0 is #again I
    return
.end method

;;; verified: a generic signature is not checked
.method static m(I)V
    .var 0 is x I signature "?"
    return
.end method

;;; format.local-variable-type: a generic row with no twin
;; if version 48: verified
.method static m(I)V
    .var 0 is x I
    return
    .code_attribute LocalVariableTypeTable u2 1 0 1 { Utf8 y } { Utf8 I } 0
.end method

;;; verified: a generic row with no plain table at all
.method static m(I)V
    return
    .code_attribute LocalVariableTypeTable u2 1 0 1 { Utf8 y } { Utf8 I } 0
.end method

;;; verified: a generic row with an empty plain table
.method static m(I)V
    return
    .code_attribute LocalVariableTable u2 0
    .code_attribute LocalVariableTypeTable u2 1 0 1 { Utf8 y } { Utf8 I } 0
.end method

;;; format.duplicate-local-variable: a generic row twice
;; if version 48: verified
.method static m(I)V
    .var 0 is x I signature "TT;"
    return
    .code_attribute LocalVariableTypeTable u2 1 0 1 { Utf8 x } { Utf8 I } 0
.end method

;;; format.local-variable: a generic row beyond the code
;; if version 48: verified
.method static m(I)V
    return
    .code_attribute LocalVariableTypeTable u2 1 0 2 { Utf8 x } { Utf8 I } 0
.end method
