; A JVM refuses to load a module declaration as a class, so it is no judge of these.
;; versions 53
;; no-jvm
.class module module-info
.no_super

;;; verified: a module that requires another
.attribute Module u2 { Module a } 0 0 1 { Module java.base } 0x8000 0 0 0 0 0

;;; format.module: no Module attribute

;;; format.module: a field
.attribute Module u2 { Module a } 0 0 0 0 0 0 0
.field f I

;;; format.constant-index: a module named by a class
.attribute Module u2 { Class a } 0 0 0 0 0 0 0
