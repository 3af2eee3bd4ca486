; Method handles and BootstrapMethods.
;; versions 51 52
.class Test

;;; format.method-handle: kind 0
.const MethodHandle 0 Test/m()V

;;; format.method-handle: kind 10
.const MethodHandle 10 Test/m()V

;;; format.method-handle: getfield of a method
.const MethodHandle getfield { Method Test/m()V }

;;; format.method-handle: invokevirtual of an interface's method
.const MethodHandle invokevirtual interface Test/m()V

;;; format.method-handle: invokeinterface of a class's method
.const MethodHandle invokeinterface { Method Test/m()V }

;;; verified: invokestatic of an interface's method
;; if version 51: format.method-handle
.const MethodHandle invokestatic interface Test/m()V

;;; format.method-handle: invokespecial of a constructor
.const MethodHandle invokespecial Test/<init>()V

;;; format.method-handle: newinvokespecial of a method
.const MethodHandle newinvokespecial Test/m()V

;;; verified: newinvokespecial of a constructor
.const MethodHandle newinvokespecial Test/<init>()V

;;; verified: invokeinterface of a constructor
.const MethodHandle invokeinterface Test/<init>()V

;;; verified: invokestatic of an interface's class initializer
;; versions 52
.const MethodHandle invokestatic interface Test/<clinit>()V

;;; format.bootstrap-method: no attribute
.const InvokeDynamic m()V bootstrap 0

;;; format.bootstrap-method: a row beyond the last
.bootstrap a/Boot/link()V
.const InvokeDynamic m()V bootstrap 1

;;; verified: a bootstrap method of any kind, with arguments of every kind
.bootstrap MethodHandle getfield Test/f I 1 1L 1.0 1.0D "s" Class Test MethodType ()V MethodHandle getfield Test/f I

;;; verified: a dynamic constant that is its own argument
;; versions 55
.const #self = Dynamic f I bootstrap 0
.bootstrap a/Boot/link()V #self

;;; format.constant-index: a bootstrap method that is no method handle
.bootstrap { Method Test/m()V }

;;; format.constant-index: an argument that cannot be loaded
.bootstrap a/Boot/link()V Utf8 "s"

;;; format.constant-index: a call site as an argument
.bootstrap a/Boot/link()V { InvokeDynamic m()V a/Boot/link()V }

;;; verified: no rows
.attribute BootstrapMethods u2 0

;;; format.attribute-length: a byte too many
;; versions 50 51
;; if version 50: verified
.attribute BootstrapMethods u2 0 u1 0

;;; format.attribute-length: an argument too few
.attribute BootstrapMethods u2 1 { MethodHandle invokestatic a/Boot/link()V } 1

;;; format.duplicate-attribute: two attributes
.attribute BootstrapMethods u2 0
.attribute BootstrapMethods u2 0
