; Objects between new and their constructor.
.class Test

;;; verified: every copy becomes usable
.method static t()Ljava/lang/Object;
    new java/lang/Object
    dup
    astore_0
    dup
    dup
    invokespecial java/lang/Object/<init>()V
    monitorenter
    monitorexit
    aload_0
    areturn
.end method

;;; type.stack: the result of another new does not
.method static t()V
    new java/lang/Object
    new java/lang/Object
    invokespecial java/lang/Object/<init>()V
    invokevirtual java/lang/Object/notify()V
    return
.end method

;;; init.wrong-constructor at 3: the superclass's constructor
.method static t()V
    new java/lang/String
    invokespecial java/lang/Object/<init>()V
    return
.end method

;;; init.wrong-constructor: an array's constructor
.method static t()V
    new java/lang/Object
    invokespecial [I/<init>()V
    return
.end method

;;; verified: a missing class needs no loading
.method static t()V
    new a/Missing
    invokespecial a/Missing/<init>()V
    return
.end method

;;; verified: an interface is left to run time
.method static t()V
    new java/lang/Runnable
    invokespecial java/lang/Runnable/<init>()V
    return
.end method

;;; verified: never constructed
.method static t()V
    new java/lang/Object
    new java/lang/Object
    swap
    dup2
    pop2
    astore_0
    return
.end method

;;; type.return: returned
.method static t()Ljava/lang/Object;
    new java/lang/Object
    areturn
.end method

;;; type.stack: thrown
.method static t()V
    new java/lang/Exception
    athrow
.end method

;;; type.stack: cast
.method static t()V
    new java/lang/Object
    checkcast java/lang/Object
    return
.end method

;;; type.stack: tested with instanceof
.method static t()V
    new java/lang/Object
    instanceof java/lang/Object
    return
.end method

;;; type.stack: stored in an array
.method static t([Ljava/lang/Object;)V
    aload_0
    iconst_0
    new java/lang/Object
    aastore
    return
.end method

;;; type.stack: stored in a static field
.method static t()V
    new java/lang/Object
    putstatic Test/o Ljava/lang/Object;
    return
.end method

;;; type.stack: passed as an interface
.method static t()V
    new java/lang/Object
    invokestatic Test/take(Ljava/lang/Runnable;)V
    return
.end method

;;; type.stack: its own field set, as only this allows
.field own I
.method static t()V
    new Test
    iconst_0
    putfield own I
    return
.end method

;;; verified: compared with null
.method static t()V
    new java/lang/Object
    ifnull Done
Done:
    .stack same
    return
.end method

;;; verified: compared with another, which only the checker allows
;; if version 45-49: type.stack
.method static t()V
    new java/lang/Object
    dup
    if_acmpeq Done
Done:
    .stack same
    return
.end method

;;; verified: locked, which only the checker allows
;; if version 45-49: type.stack
.method static t()V
    new java/lang/Object
    dup
    monitorenter
    monitorexit
    return
.end method

;;; verified: on the stack over a forward branch
.method static t(I)V
    new java/lang/Object
    iload_0
    ifeq Call
Call:
    .stack same stack Uninitialized 0
    invokespecial java/lang/Object/<init>()V
    return
.end method

;;; verified: on the stack over a backward branch
.method static t(I)V
    new java/lang/Object
Loop:
    .stack same stack Uninitialized 0
    iload_0
    ifeq Loop
    invokespecial java/lang/Object/<init>()V
    return
.end method

;;; verified: in a local over a backward branch
.method static t(I)V
    new java/lang/Object
    astore_1
Loop:
    .stack append Uninitialized 0
    iload_0
    ifeq Loop
    aload_1
    invokespecial java/lang/Object/<init>()V
    return
.end method

;;; verified: in a local over a backward branch whose frame forgets it
.method static t(I)V
Loop:
    .stack same
    new java/lang/Object
    astore_1
    iload_0
    ifeq Loop
    aload_1
    invokespecial java/lang/Object/<init>()V
    return
.end method

;;; verified: on the stack over a branch to itself
.method static t()V
    new java/lang/Object
Loop:
    .stack same stack Uninitialized 0
    goto Loop
.end method

;;; verified: on the stack over a backward switch
.method static t(I)V
    new java/lang/Object
Loop:
    .stack same stack Uninitialized 0
    iload_0
    lookupswitch 0 : Loop default : Loop
.end method

;;; verified: in a local when a handler lies before it
.method static t()V
    .catch all from Try to End using Handler
    goto New
Handler:
    .stack locals Uninitialized New stack java/lang/Throwable
    athrow
New:
    .stack locals
    new java/lang/Object
    astore_0
Try:
    return
End:
.end method

;;; frame.type: two objects of one new, told apart by a loop
;; if version 45-50: type.local
.method static t(I)V
    aconst_null
    astore_1
New:
    .stack append Uninitialized New
    new java/lang/Object
    iload_0
    ifeq Call
    astore_1
    goto New
Call:
    .stack same stack Uninitialized New
    invokespecial java/lang/Object/<init>()V
    aload_1
    monitorenter
    return
.end method

;;; frame.type: the results of two news on the stack
;; if version 45-50: merge.stack-type
.method static t(I)V
    new java/lang/Object
    iload_0
    ifeq Call
    pop
    new java/lang/Object
Call:
    .stack same stack Uninitialized 0
    invokespecial java/lang/Object/<init>()V
    return
.end method

;;; frame.type: a new object and null on the stack
;; if version 45-50: merge.stack-type
.method static t(I)V
    new java/lang/Object
    iload_0
    ifeq Done
    pop
    aconst_null
Done:
    .stack same stack Uninitialized 0
    return
.end method

;;; verified: in dead code a frame may hold the result of the new that follows it
.method static t()V
    return
New:
    .stack locals Uninitialized New stack Uninitialized New
    new java/lang/Object
    invokespecial java/lang/Object/<init>()V
    monitorenter
    aload_0
    monitorenter
    return
.end method
