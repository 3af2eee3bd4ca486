; Object's protected methods, on arrays and from interfaces.
.interface Other

;;; type.protected: clone on an Object
.class Test
.method static t(Ljava/lang/Object;)V
    aload_0
    invokevirtual java/lang/Object/clone()Ljava/lang/Object;
    return
.end method

;;; verified: clone on arrays, named in Object or in the array
.class Test
.method static t([I[[Ljava/lang/String;)V
    aload_0
    invokevirtual java/lang/Object/clone()Ljava/lang/Object;
    aload_1
    invokevirtual java/lang/Object/clone()Ljava/lang/Object;
    aload_0
    invokevirtual [I/clone()Ljava/lang/Object;
    aload_1
    invokevirtual [Ljava/lang/Object;/clone()Ljava/lang/Object;
    return
.end method

;;; type.protected: finalize on an array
.class Test
.method static t([I)V
    aload_0
    invokevirtual java/lang/Object/finalize()V
    return
.end method

;;; verified: finalize named in the array
.class Test
.method static t([I)V
    aload_0
    invokevirtual [I/finalize()V
    return
.end method

;;; type.stack: an array's clone on an Object
.class Test
.method static t(Ljava/lang/Object;)V
    aload_0
    invokevirtual [I/clone()Ljava/lang/Object;
    return
.end method

;;; type.protected: clone on two arrays that merge to Object
.class Test
.method static t([I[JI)V
    aload_0
    iload_2
    ifeq Use
    pop
    aload_1
Use:
    .stack same stack java/lang/Object
    invokevirtual java/lang/Object/clone()Ljava/lang/Object;
    return
.end method

;;; type.protected: clone on an interface
.class Test
.implements Other
.method static t(LOther;)V
    aload_0
    invokevirtual java/lang/Object/clone()Ljava/lang/Object;
    return
.end method

;;; type.protected: clone on Cloneable
.class Test
.method static t(Ljava/lang/Cloneable;)V
    aload_0
    invokevirtual java/lang/Object/clone()Ljava/lang/Object;
    return
.end method

;;; verified: clone named in an interface
.class Test
.implements Other
.method static t(LOther;)V
    aload_0
    invokeinterface Other/clone()Ljava/lang/Object;
    aload_0
    invokevirtual Other/clone()Ljava/lang/Object;
    return
.end method

;;; type.protected: an interface clones an Object
;; if version 45-50: verified
.interface Test
.method static <clinit>()V
    getstatic Test/o Ljava/lang/Object;
    invokevirtual java/lang/Object/clone()Ljava/lang/Object;
    return
.end method

;;; verified: an interface clones a String, which passes as any interface
.interface Test
.method static <clinit>()V
    ldc "s"
    invokevirtual java/lang/Object/clone()Ljava/lang/Object;
    return
.end method

;;; verified: an interface clones another interface
.interface Test
.method static <clinit>()V
    getstatic Test/o LOther;
    invokevirtual java/lang/Object/clone()Ljava/lang/Object;
    return
.end method

;;; type.protected: an interface finalizes an array of primitives
;; if version 45-50: verified
;; if jdk 8: verified
.interface Test
.method static <clinit>()V
    getstatic Test/o [I
    invokevirtual java/lang/Object/finalize()V
    return
.end method

;;; type.protected: an interface finalizes an array of references
;; if version 45-50: verified
;; if jdk 8: verified
.interface Test
.method static <clinit>()V
    getstatic Test/o [Ljava/lang/String;
    invokevirtual java/lang/Object/finalize()V
    return
.end method

;;; verified: a default method clones this
;; versions 52
.interface Test
.method public t()V
    aload_0
    invokevirtual java/lang/Object/clone()Ljava/lang/Object;
    return
.end method
