; InnerClasses and EnclosingMethod.
;; versions 48 49 52
.class Test

;;; verified: a member class and an anonymous one
.inner class static In inner Test$In outer Test
.inner class inner Test$1

;;; format.constant-index: no inner class
;; if jdk 8: verified
.inner class In outer Test

;;; format.constant-index: a name that is no text
.inner class { Class In } inner Test$In

;;; format.inner-classes: its own outer class
.inner class In inner Test outer Test

;;; verified: its own outer class, by two constants
.const #again = Class Test
.const #twin = Class Test
.inner class In inner #again outer #twin

;;; format.array-type: an array as the outer class
;; if jdk 8: verified
.inner class In inner Test$In outer [I

;;; verified: an array as the inner class
.inner class In inner [I outer Test

;;; format.class-flags: final and abstract
.inner class final abstract In inner Test$In outer Test

;;; format.class-flags: an interface that is not abstract
;; if version 48-49: verified
.inner class 0x0200 In inner Test$In outer Test

;;; format.class-flags: the module flag
;; versions 52 53
;; if version 52: verified
.inner class module In inner Test$In outer Test

;;; format.inner-classes: a row twice
;; if version 48: verified
.inner class In inner Test$In outer Test
.inner class In inner Test$In outer Test

;;; verified: two rows for one class
.inner class In inner Test$In outer Test
.inner class static In inner Test$In outer Test

;;; verified: a row twice, after two rows for another class
;; if version 49-52 jdk 8: format.inner-classes
.inner class inner A
.inner class static inner A
.inner class inner B
.inner class inner B

;;; verified: two classes inside each other
.inner class inner A outer B
.inner class inner B outer A

;;; format.attribute-length: a byte too many
;; if version 48: verified
.attribute InnerClasses u2 0 u1 0

;;; format.duplicate-attribute: InnerClasses twice
.attribute InnerClasses u2 0
.attribute InnerClasses u2 0

;;; verified: an enclosing method
.enclosing method Outer/m()V

;;; verified: an enclosing class alone, even an array
.enclosing method [I

;;; verified: an enclosing field
.enclosing method Outer/f I

;;; format.constant-index: no enclosing class
;; if version 48: verified
.attribute EnclosingMethod u2 0 0

;;; format.constant-index: an enclosing method that is a reference
;; if version 48: verified
.attribute EnclosingMethod { Class Outer } { Method Outer/m()V }

;;; format.attribute-length: EnclosingMethod with a byte too many
;; if version 48: verified
.attribute EnclosingMethod { Class Outer } 0 0 0

;;; format.duplicate-attribute: EnclosingMethod twice
;; if version 48: verified
.enclosing method Outer
.enclosing method Outer
