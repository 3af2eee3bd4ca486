; Below version 49 names are Java identifiers; from 49 only a few characters are barred.
;; versions 48 49
.class Test

;;; verified: identifiers beyond ASCII
.field "$été_1" I
.const Class "π/Ω"

;;; verified: a hyphen in a field's name
;; if version 48: format.field-name
.field a-b I

;;; verified: a digit first in a method's name
;; if version 48: format.method-name
.method native "1st" ()V
.end method

;;; verified: a space in a class's name
;; if version 48: format.class-name
.const Class "a b"

;;; verified: a digit first after a slash
.const Class a/1

;;; verified: angle brackets in a field's name
;; if version 48: format.field-name
.field "<init>" I

;;; format.method-name: angle brackets in a method's name
.method native <main>()V
.end method

;;; format.method-name: a closing angle bracket in a method's name
.method native a>b()V
.end method

;;; format.field-name: an empty name
.field "" I

;;; format.field-name: a slash in a field's name
.field "a/b" I

;;; format.method-name: a dot in a method's name
.method native "a.b" ()V
.end method

;;; format.class-name: an empty class name
.const Class ""

;;; format.class-name: a dot in a class's name
.const Class "a.B"

;;; format.class-name: a descriptor for a class's name
.const Class La/B;

;;; format.class-name: two slashes
;; if version 49 jdk 8: verified
.const Class a//B

;;; format.class-name: a slash first
;; if version 48: verified
;; if version 49 jdk 8: verified
.const Class /B

;;; format.class-name: a slash last
;; if version 48 jdk 8-17: verified
;; if version 49 jdk 8: verified
.const Class a/

;;; format.class-name: an array of void as a class
.const Class [V

;;; verified: 255 dimensions
.field f { Raw 1 u2 256 repeat 255 "[" "I" }

;;; format.field-descriptor: 256 dimensions
.field f { Raw 1 u2 257 repeat 256 "[" "I" }

;;; format.field-descriptor: a void field
.field f V

;;; format.field-descriptor: two types
.field f II

;;; format.field-descriptor: no semicolon
.field f La/B

;;; format.field-descriptor: an empty class name in a descriptor
;; if version 49 jdk 8: verified
.field f L;

;;; format.method-descriptor: a void argument
.method native m(V)V
.end method

;;; format.method-descriptor: no result
.method native m()
.end method

;;; verified: a parenthesis in an argument's class name
;; if version 48: format.method-descriptor
.method static m(La)b;I)I
    iload_1
    ireturn
.end method
