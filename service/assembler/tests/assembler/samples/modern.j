; What newer JVMs have. This one runs, and prints one line.
.bytecode 61.0

.interface public Shape
.permits Point
.method public static zero()I
    iconst_0
    ireturn
.end method

.class public final Point
.super java/lang/Record
.implements Shape
.nestmember Point$Part
.inner class static Part inner Point$Part outer Point
.component x I
.field private final x I
.field static final BIG J = 5

.method public <init>(I)V
    aload_0
    invokespecial java/lang/Record/<init>()V
    aload_0
    iload_1
    putfield x I
    return
.end method

.method public final toString()Ljava/lang/String;
    aload_0
    invokedynamic toString(LPoint;)Ljava/lang/String; java/lang/runtime/ObjectMethods/bootstrap(Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;Ljava/lang/invoke/TypeDescriptor;Ljava/lang/Class;Ljava/lang/String;[Ljava/lang/invoke/MethodHandle;)Ljava/lang/Object; Point "x" MethodHandle getfield Point/x I
    areturn
.end method

.method public static main([Ljava/lang/String;)V
    invokestatic interface Shape/zero()I
    istore_1
Loop:
    .stack append Integer
    iinc 1 1
    iload_1
    iconst_3
    if_icmplt Loop
    getstatic java/lang/System/out Ljava/io/PrintStream;
New:
    new Point
    dup
    iload_1
    goto Build
Build:
    .stack use locals
        stack Object java/io/PrintStream
        stack Uninitialized New
        stack Uninitialized New
        stack Integer
    .end stack
    invokespecial Point/<init>(I)V
    ldc MethodType (I)V
    ldc Dynamic I Ljava/lang/Class; java/lang/invoke/ConstantBootstraps/primitiveClass(Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;Ljava/lang/Class;)Ljava/lang/Class;
    getstatic BIG J
    invokestatic Point$Part/secret()F
    invokedynamic join(LPoint;Ljava/lang/Object;Ljava/lang/Object;JF)Ljava/lang/String; java/lang/invoke/StringConcatFactory/makeConcatWithConstants(Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;Ljava/lang/invoke/MethodType;Ljava/lang/String;[Ljava/lang/Object;)Ljava/lang/invoke/CallSite; "\1 \1 \1 \1 \1"
    invokevirtual java/io/PrintStream/println(Ljava/lang/String;)V
    return
.end method

.class Point$Part
.nesthost Point
.inner class static Part inner Point$Part outer Point
.method private static secret()F
    ldc 1.5
    freturn
.end method
