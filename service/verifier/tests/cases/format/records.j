; The Record attribute, which counts from version 60, whatever the superclass.
;; versions 59 60 61
;; if version 59: verified
.class Test

;;; verified: components with no fields, and twice
.component x I
.component x I

;;; format.field-name: a component's name
.component "a.b" I

;;; format.field-descriptor: a component's descriptor
.component x V

;;; format.constant-index: a component's signature
.component x I
.signature { Class Test }

;;; format.duplicate-attribute: a component's signature twice
.component x I
.signature "TT;"
.signature "TT;"

;;; format.duplicate-attribute: a component's annotations twice
.component x I
.attribute RuntimeVisibleAnnotations
.attribute RuntimeVisibleAnnotations

;;; verified: Deprecated means nothing on a component
.component x I
.attribute Deprecated 0

;;; format.attribute-length: a byte too many
.attribute Record u2 0 u1 0

;;; format.attribute-length: a component too few
.attribute Record u2 1

;;; format.duplicate-attribute: Record twice
.record
.attribute Record u2 0
