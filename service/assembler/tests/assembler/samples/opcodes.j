; Every opcode, as Debian's jasmin-sable takes it. It is assembled, never run.
.class public Opcodes
.super java/lang/Object
.method static all()V
    .limit stack 9
    .limit locals 400
    .catch all from Start to End using Start
    .catch java/lang/Error from Start to End using Start
Start:
    nop
    aconst_null
    iconst_m1
    iconst_0
    iconst_1
    iconst_2
    iconst_3
    iconst_4
    iconst_5
    lconst_0
    lconst_1
    fconst_0
    fconst_1
    fconst_2
    dconst_0
    dconst_1
    bipush -7
    sipush -300
    ldc "a\tb"
    ldc_w 1.5
    ldc2_w 5000000000
    iload 5
    lload 5
    fload 5
    dload 5
    aload 5
    iload_0
    iload_1
    iload_2
    iload_3
    lload_0
    lload_1
    lload_2
    lload_3
    fload_0
    fload_1
    fload_2
    fload_3
    dload_0
    dload_1
    dload_2
    dload_3
    aload_0
    aload_1
    aload_2
    aload_3
    iaload
    laload
    faload
    daload
    aaload
    baload
    caload
    saload
    istore 5
    lstore 5
    fstore 5
    dstore 5
    astore 5
    istore_0
    istore_1
    istore_2
    istore_3
    lstore_0
    lstore_1
    lstore_2
    lstore_3
    fstore_0
    fstore_1
    fstore_2
    fstore_3
    dstore_0
    dstore_1
    dstore_2
    dstore_3
    astore_0
    astore_1
    astore_2
    astore_3
    iastore
    lastore
    fastore
    dastore
    aastore
    bastore
    castore
    sastore
    pop
    pop2
    dup
    dup_x1
    dup_x2
    dup2
    dup2_x1
    dup2_x2
    swap
    iadd
    ladd
    fadd
    dadd
    isub
    lsub
    fsub
    dsub
    imul
    lmul
    fmul
    dmul
    idiv
    ldiv
    fdiv
    ddiv
    irem
    lrem
    frem
    drem
    ineg
    lneg
    fneg
    dneg
    ishl
    lshl
    ishr
    lshr
    iushr
    lushr
    iand
    land
    ior
    lor
    ixor
    lxor
    iinc 5 -3
    i2l
    i2f
    i2d
    l2i
    l2f
    l2d
    f2i
    f2l
    f2d
    d2i
    d2l
    d2f
    i2b
    i2c
    i2s
    lcmp
    fcmpl
    fcmpg
    dcmpl
    dcmpg
    ifeq Start
    ifne Start
    iflt Start
    ifge Start
    ifgt Start
    ifle Start
    if_icmpeq Start
    if_icmpne Start
    if_icmplt Start
    if_icmpge Start
    if_icmpgt Start
    if_icmple Start
    if_acmpeq Start
    if_acmpne Start
    goto Start
    jsr Start
    ret 5
    tableswitch -1
        Start
        End
        default : End
    lookupswitch
        -5 : End
        70000 : Start
        default : Start
    ireturn
    lreturn
    freturn
    dreturn
    areturn
    return
    getstatic a/B/f [I
    putstatic a/B/f [I
    getfield a/B/f [I
    putfield a/B/f [I
    invokevirtual a/B/m(JI)V
    invokespecial a/B/m(JI)V
    invokestatic a/B/m(JI)V
    invokeinterface a/I/m(JI)V 4
    invokedynamic "run" ()V a/B/link()Ljava/lang/invoke/CallSite;((I)5,(J)6)
    new a/B
    newarray short
    anewarray a/B
    arraylength
    athrow
    checkcast a/B
    instanceof a/B
    monitorenter
    monitorexit
    iload 300
    iinc 1 200
    ret 256
    multianewarray [[[I 2
    ifnull Start
    ifnonnull Start
    goto_w End
    jsr_w End
    ldc 70000
    ldc java/lang/String
    ldc2_w 0.1
    ldc2_w 7
    ldc2_w -DoubleInfinity
    int2byte
    int2char
    int2short
    invokenonvirtual a.B.<init>()V
End:
    return
.end method
