; Two methods that are both type-safe. Only one of them never reads a stream after it has closed it.
.bytecode 49.0
.class public Reader
.super java/lang/Object

.method public static drain(Ljava/io/InputStream;)V
More:
    aload_0
    invokevirtual java/io/InputStream/read()I
    ifge More
    aload_0
    invokevirtual java/io/InputStream/close()V
    return
.end method

.method public static closeEarly(Ljava/io/InputStream;)V
More:
    aload_0
    invokevirtual java/io/InputStream/read()I
    aload_0
    invokevirtual java/io/InputStream/close()V
    ifge More
    return
.end method
