; Uses every part of the certificate format. vectors.txt holds its class file and its bundle.
.class public Sample
.field static final ANSWER J = 42L
.field static total D

; No entry: the checker keeps the frame at the jump and joins the paths itself.
.method static forward(I)Ljava/lang/Object;
    ldc "text"
    iload_0
    ifeq Done
    pop
    aconst_null
Done:
    areturn
.end method

; A mark on the loop, and nothing else.
.method static count(I)V
Loop:
    iinc 0 -1
    iload_0
    ifne Loop
    return
.end method

.method public static native gap()V
.end method

; The join of two classes, which the class names nowhere.
.method static spelled(ILjava/util/ArrayList;Ljava/util/Vector;)I
    aload_1
    iload_0
    ifeq Join
    pop
    aload_2
Join:
    invokevirtual java/util/AbstractCollection/size()I
    ireturn
.end method

; A local that starts as null, and gets a type from a descriptor; another that is dead where the paths meet.
.method static quoted(F)V
    aconst_null
    astore_1
Loop:
    aload_1
    invokestatic next([Ljava/lang/Thread;)[Ljava/lang/Thread;
    astore_1
    iconst_0
    istore_0
    goto Loop
.end method

; A handler that guards itself.
.method static guarded()V
    .catch java/lang/Error from Start to End using Handler
Start:
    return
Handler:
    athrow
End:
.end method

; Only a later instruction leads to Back, so its entry has the stack, the flags and all the new locals.
.method <init>()V
    goto Later
Back:
    aload 5
    pop
    aload 7
    pop
    aload 6
    invokespecial java/lang/Object/<init>()V
    return
Later:
    lconst_0
    lstore_1
    dconst_0
    dstore_3
    aconst_null
    astore 5
    aload_0
    astore 6
    aconst_null
    checkcast Sample
    astore 7
    new java/lang/Object
    goto Back
.end method
