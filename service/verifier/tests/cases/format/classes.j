; A class's flags and supertypes.
;; versions 48 49 52

;;; format.class-flags: final and abstract
.class final abstract Test

;;; format.class-flags: a final interface
.interface final Test

;;; format.class-flags: an interface that is not abstract
;; versions 49 50
;; if version 49: verified
.class 0x0200 Test

;;; format.class-flags: an interface with the super flag
;; if version 48: verified
.interface super Test

;;; format.class-flags: an interface that is an enum
;; if version 48: verified
.interface enum Test

;;; format.class-flags: an annotation that is no interface
;; if version 48: verified
.class annotation Test

;;; verified: flags that mean nothing on a class
.class 0x09CE Test

;;; format.class-flags: the module flag on a class
;; versions 52 53
;; if version 52: verified
.class module Test

;;; format.superclass: none
.class Test
.no_super

;;; format.superclass: an interface under a class other than Object
.interface Test
.super java/lang/Number

;;; format.array-type: an array as the superclass
.class Test
.super [I

;;; format.array-type: an array as an interface
.class Test
.implements [Ljava/lang/Runnable;

;;; format.constant-index: a superclass that is bare text
.class Test
.super { Utf8 "java/lang/Object" }

;;; format.constant-index: interface 0
.class Test
.implements #0

;;; format.duplicate-interface: an interface twice
.class Test
.implements java/lang/Runnable
.implements java/lang/Runnable

;;; format.duplicate-interface: an interface twice, by two constants
.class Test
.const #name = Utf8 "java/lang/Runnable"
.const #again = Utf8 "java/lang/Runnable"
.implements { Class #name }
.implements { Class #again }
