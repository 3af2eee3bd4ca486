; Exception handlers around constructors. A constructor that throws leaves its object half made.
.class Test

;;; frame.this: a handler around super() that returns
;; if version 45-50: init.no-super-call
.method <init>()V
    .catch all from Try to Done using Handler
Try:
    aload_0
    invokespecial java/lang/Object/<init>()V
Done:
    return
Handler:
    .stack locals stack java/lang/Throwable
    return
.end method

;;; frame.this: a handler around super() that throws, with no this in its frame
;; if version 45-50: verified
.method <init>()V
    .catch all from Try to Done using Handler
Try:
    aload_0
    invokespecial java/lang/Object/<init>()V
Done:
    return
Handler:
    .stack locals stack java/lang/Throwable
    athrow
.end method

;;; frame.type: a handler around super() that throws, with an uninitialized this
;; if version 45-50: verified
.method <init>()V
    .catch all from Try to Done using Handler
Try:
    aload_0
    invokespecial java/lang/Object/<init>()V
Done:
    return
Handler:
    .stack same stack java/lang/Throwable
    athrow
.end method

;;; frame.type: a handler around super() that uses this
;; if version 45-50: type.local
.method <init>()V
    .catch all from Try to Done using Handler
    aload_0
Try:
    invokespecial java/lang/Object/<init>()V
Done:
    return
Handler:
    .stack locals Object Test stack java/lang/Throwable
    aload_0
    monitorenter
    athrow
.end method

;;; frame.type: a handler around super() that calls it again
;; if version 45-50: type.local
.method <init>()V
    .catch all from Try to Done using Handler
Try:
    aload_0
    invokespecial java/lang/Object/<init>()V
Done:
    return
Handler:
    .stack same stack java/lang/Throwable
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method

;;; verified: a handler that ends just before super()
.method <init>()V
    .catch all from Try to Call using Handler
Try:
    aload_0
Call:
    invokespecial java/lang/Object/<init>()V
    return
Handler:
    .stack same stack java/lang/Throwable
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method

;;; verified: a handler that starts just after super()
.method <init>()V
    .catch all from Try to Handler using Handler
    aload_0
    invokespecial java/lang/Object/<init>()V
Try:
    return
Handler:
    .stack locals Object Test stack java/lang/Throwable
    return
.end method

;;; init.no-super-call: a handler before super() that returns
.method <init>()V
    .catch all from Try to Call using Handler
Try:
    aload_0
Call:
    invokespecial java/lang/Object/<init>()V
    return
Handler:
    .stack same stack java/lang/Throwable
    return
.end method

;;; frame.this: a handler around super() that loops for ever
;; if version 45-50: verified
.method <init>()V
    .catch all from Try to Done using Handler
Try:
    aload_0
    invokespecial java/lang/Object/<init>()V
Done:
    return
Handler:
    .stack locals stack java/lang/Throwable
    goto Handler
.end method

;;; frame.type: a handler around the constructor of a new object that uses it
;; if version 45-50: type.local
.method static t()V
    .catch all from Try to Done using Handler
    new java/lang/Object
    astore_0
    aload_0
Try:
    invokespecial java/lang/Object/<init>()V
Done:
    return
Handler:
    .stack locals java/lang/Object stack java/lang/Throwable
    aload_0
    monitorenter
    return
.end method

;;; frame.type: a handler around the constructor of a new object that calls it again
;; if version 45-50: type.local
.method static t()V
    .catch all from Try to Done using Handler
    new java/lang/Object
    astore_0
    aload_0
Try:
    invokespecial java/lang/Object/<init>()V
Done:
    return
Handler:
    .stack locals Uninitialized 0 stack java/lang/Throwable
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method

;;; verified: a handler around the constructor of a new object that forgets it
.method static t()V
    .catch all from Try to Done using Handler
    new java/lang/Object
    astore_0
    aload_0
Try:
    invokespecial java/lang/Object/<init>()V
Done:
    return
Handler:
    .stack locals stack java/lang/Throwable
    return
.end method

;;; verified: a handler that constructs an object made before its range
.method static t()V
    .catch all from Try to Done using Handler
    new java/lang/Object
    astore_0
Try:
    nop
Done:
    return
Handler:
    .stack locals Uninitialized 0 stack java/lang/Throwable
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method

;;; verified: a handler around another object's constructor, before super()
.method <init>()V
    .catch all from Try to Call using Handler
Try:
    new java/lang/Object
    invokespecial java/lang/Object/<init>()V
Call:
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
Handler:
    .stack same stack java/lang/Throwable
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method
