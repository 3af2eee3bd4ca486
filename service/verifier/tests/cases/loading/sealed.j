; PermittedSubclasses, which counts from version 61.
;; versions 61

;;; verified: a permitted subclass
.class Base
.permits Other
.permits Test
.class Test
.super Base

;;; load.sealed: a subclass that is not permitted
;; versions 60 61
;; if version 60: verified
.class Base
.permits Other
.class Test
.super Base

;;; load.sealed: an old class under a sealed one
.class Base
.permits Other
.bytecode 49
.class Test
.super Base

;;; load.sealed: an implementation that is not permitted
.interface Face
.permits Other
.class Test
.implements Face

;;; load.sealed: a subinterface that is not permitted
.interface Face
.permits Other
.interface Test
.implements Face

;;; verified: a subclass of a permitted class
.class Base
.permits Middle
.class Middle
.super Base
.class Test
.super Middle

;;; load.sealed: a permitted class of another package that is not public
.class public a/Base
.permits b/Test
.class b/Test
.super a/Base

;;; verified: a permitted class of another package that is public
.class public a/Base
.permits b/Test
.class public b/Test
.super a/Base

;;; load.sealed: an empty list
.class Base
.attribute PermittedSubclasses u2 0
.class Test
.super Base

;;; load.sealed: a sealed interface of the platform
.class Test
.implements java/lang/constant/ConstantDesc

;;; format.permitted-subclasses: a final class that is sealed
;; versions 60 61
;; if version 60: verified
.class final Test
.permits Other

;;; format.permitted-subclasses: a final class with an empty list
.class final Test
.attribute PermittedSubclasses u2 0

;;; format.constant-index: a row that is no class
.class Test
.permits { Utf8 "Other" }

;;; format.attribute-length: a byte too many
.class Test
.attribute PermittedSubclasses u2 0 u1 0

;;; format.duplicate-attribute: two lists
.class Test
.permits Other
.attribute PermittedSubclasses u2 0
