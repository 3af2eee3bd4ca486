; Every constant is checked, whether or not anything uses it.
;; versions 49 52
.class Test

;;; format.constant-tag: an unknown kind
.const Raw 2 0 0

;;; verified: a method type
;; versions 50 51
;; if version 50: format.constant-tag
.const MethodType ()V

;;; verified: a method handle
;; versions 50 51
;; if version 50: format.constant-tag
.const MethodHandle getfield Test/f I

;;; verified: a dynamic constant
;; versions 54 55
;; if version 54: format.constant-tag
.const Dynamic f I a/Boot/link()V

;;; format.constant-tag: a module in a class
;; versions 52 53
.const Module m

;;; format.constant-index: a pool count of 0
.patch 8 u2 0

;;; format.constant-index: a long in the last index
.const 1L
.patch 8 u2 2

;;; format.constant-index: a class named by index 0
.const Class #0

;;; format.constant-index: a class named by itself
.const #1 = Class #1

;;; format.constant-index: a string beyond the pool
.const String #999

;;; format.constant-index: a field of a string
.const Field { String "Test" } f I

;;; format.utf8: a zero byte
.const Utf8 "\x00"

;;; format.utf8: a character of four bytes
.const Utf8 "\xf0\x9f\x98\x80"

;;; format.utf8: a character cut short
.const Utf8 "\xe2\x82"

;;; format.utf8: a stray continuation byte
.const Utf8 "\x80"

;;; format.utf8: an overlong form
;; versions 47 48
;; if version 47: verified
.const Utf8 "\xc1\x81"

;;; verified: NUL in two bytes, and a lone surrogate
.const Utf8 "\0\ud800"

;;; format.field-descriptor: a field with a method's descriptor
.const Field Test/f ()V

;;; format.method-descriptor: a method with a field's descriptor
.const Method Test/m I

;;; format.method-descriptor: a method type that is a field's
;; versions 51
.const MethodType I

;;; format.field-descriptor: a dynamic constant with a method's descriptor
;; versions 55
.const Dynamic f ()I a/Boot/link()V

;;; format.method-descriptor: a call site with a field's descriptor
;; versions 51
.const InvokeDynamic m I a/Boot/link()V

;;; format.method-name: a call site with no name
;; versions 51
.const InvokeDynamic "" ()V a/Boot/link()V

;;; format.method-name: a reference to a class initializer
.const Method Test/<clinit>()V

;;; verified: a reference to an interface's class initializer
.const InterfaceMethod Test/<clinit>()V

;;; format.method-descriptor: a reference to a constructor with a result
.const Method Test/<init>()I

;;; verified: a constructor with a result that nothing refers to
;; if jdk 8-17: format.method-descriptor
;; if version 49 jdk 8: verified
.const NameAndType <init>()I

;;; format.field-descriptor: a bad descriptor that nothing refers to
;; if version 49 jdk 8: verified
.const NameAndType f X

;;; verified: a reference with more than 255 argument slots
.const Method "Test" m { Raw 1 u2 131 "(" repeat 128 "J" ")V" }
