; The exception table.
.class Test

;;; verified: a range up to the end of the code, which guards its own handler
.method static t()V
    .catch java/lang/Exception from 0 to End using Handler
    return
Handler:
    .stack same stack java/lang/Exception
    athrow
End:
.end method

;;; format.exception-table: an empty range
.method static t()V
    .catch all from 0 to 0 using Handler
    return
Handler:
    .stack same stack java/lang/Throwable
    athrow
.end method

;;; format.exception-table: a range beyond the code
.method static t()V
    .catch all from 0 to 3 using Handler
    return
Handler:
    .stack same stack java/lang/Throwable
    athrow
.end method

;;; format.exception-table: a handler beyond the code
.method static t()V
    .catch all from 0 to 1 using 1
    return
.end method

;;; format.constant-index: a catch type that is no class
.method static t()V
    .catch { Utf8 "Test" } from 0 to 1 using Handler
    return
Handler:
    .stack same stack java/lang/Throwable
    athrow
.end method

;;; code.handler-offset: a range that starts inside an instruction
.method static t()V
    .catch all from 1 to Handler using Handler
    bipush 0
    return
Handler:
    .stack same stack java/lang/Throwable
    athrow
.end method

;;; code.handler-offset: a range that ends inside an instruction
.method static t()V
    .catch all from 0 to 1 using Handler
    bipush 0
    return
Handler:
    .stack same stack java/lang/Throwable
    athrow
.end method

;;; code.handler-offset: a handler inside an instruction
.method static t()V
    .catch all from 0 to 2 using 1
    bipush 0
    return
.end method

;;; frame.stack-height: a handler at offset 0
;; if version 45-50: code.handler-offset
.method static t()V
    .catch all from 0 to 1 using 0
    .stack same
    return
.end method

;;; type.catch: a String caught
.method static t()V
    .catch java/lang/String from 0 to 1 using Handler
    return
Handler:
    .stack same stack java/lang/String
    return
.end method

;;; type.catch: an interface caught
.method static t()V
    .catch java/lang/Runnable from 0 to 1 using Handler
    return
Handler:
    .stack same stack java/lang/Runnable
    return
.end method

;;; type.catch: an array caught
.method static t()V
    .catch [Ljava/lang/Throwable; from 0 to 1 using Handler
    return
Handler:
    .stack same stack java/lang/Object
    return
.end method

;;; type.catch: a String caught in dead code
.method static t()V
    .catch java/lang/String from 1 to 2 using Handler
    return
    .stack same
    return
Handler:
    .stack same stack java/lang/String
    return
.end method

;;; missing.class: a missing class caught
.method static t()V
    .catch a/Missing from 0 to 1 using Handler
    return
Handler:
    .stack same stack a/Missing
    return
.end method

;;; type.stack-overflow: no room for the exception
.method static t()V
    .limit stack 0
    .catch all from 0 to 1 using Handler
    return
Handler:
    .stack same stack java/lang/Throwable
    return
.end method

;;; verified: a handler does not see the store that ends its range
.method static t(I)I
    .catch all from 0 to Done using Handler
    fconst_0
    fstore_0
Done:
    iconst_0
    ireturn
Handler:
    .stack same stack java/lang/Throwable
    iload_0
    ireturn
.end method

;;; frame.type: but sees it from the next instruction
;; if version 45-50: type.local
.method static t(I)I
    .catch all from 0 to Done using Handler
    fconst_0
    fstore_0
    iconst_0
Done:
    ireturn
Handler:
    .stack same stack java/lang/Throwable
    iload_0
    ireturn
.end method

;;; frame.type: a handler sees the local from before the store that starts its range
;; if version 45-50: type.local
.method static t()I
    .catch all from Try to Handler using Handler
    iconst_0
Try:
    istore_0
    iload_0
    ireturn
Handler:
    .stack locals Integer stack java/lang/Throwable
    iload_0
    ireturn
.end method

;;; verified: falling into a handler with an exception
.method static t(Ljava/lang/Exception;)V
    .catch all from 0 to Handler using Handler
    aload_0
Handler:
    .stack same stack java/lang/Throwable
    athrow
.end method

;;; frame.stack-height: falling into a handler with none
;; if version 45-50: merge.stack-height
.method static t()V
    .catch all from 0 to Handler using Handler
    nop
Handler:
    .stack same stack java/lang/Throwable
    athrow
.end method

;;; verified: one handler for two classes gets their common superclass
.method static t()Ljava/lang/Exception;
    .catch java/io/IOException from 0 to Handler using Handler
    .catch java/lang/RuntimeException from 0 to Handler using Handler
    aconst_null
    areturn
Handler:
    .stack same stack java/lang/Exception
    areturn
.end method
