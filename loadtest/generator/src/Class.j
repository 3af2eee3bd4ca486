; The class that the generator sends, each time under a new name of the same length.
.bytecode 52.0
.class public load/C00000000000000000000000000000000
.super java/lang/Object
.field private total I

.method public <init>()V
    aload_0
    invokespecial java/lang/Object/<init>()V
    return
.end method

.method public add([I)I
    iconst_0
    istore_2
Next:
    .stack append Integer
    iload_2
    aload_1
    arraylength
    if_icmpge Done
    aload_0
    dup
    getfield total I
    aload_1
    iload_2
    iaload
    iadd
    putfield total I
    iinc 2 1
    goto Next
Done:
    .stack same
    aload_0
    getfield total I
    ireturn
.end method

.method public static describe(Ljava/util/List;)Ljava/lang/CharSequence;
    new java/lang/StringBuilder
    dup
    invokespecial java/lang/StringBuilder/<init>()V
    astore_1
    aload_0
    invokeinterface java/util/List/iterator()Ljava/util/Iterator;
    astore_2
Next:
    .stack append Object java/lang/StringBuilder Object java/util/Iterator
    aload_2
    invokeinterface java/util/Iterator/hasNext()Z
    ifeq Done
    aload_1
    aload_2
    invokeinterface java/util/Iterator/next()Ljava/lang/Object;
    invokevirtual java/lang/StringBuilder/append(Ljava/lang/Object;)Ljava/lang/StringBuilder;
    pop
    goto Next
Done:
    .stack same
    aload_1
    areturn
.end method

; The broken variant returns a float here.
.method public static one()I
    iconst_1
    ireturn
.end method
