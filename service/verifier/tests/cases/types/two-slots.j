; A long or double is one value in two slots.
.class Test

;;; verified: every stack instruction on whole values
.method static t()V
    lconst_0
    dup2
    dup2_x2
    pop2
    iconst_0
    dup_x2
    dup
    dup2_x2
    pop2
    dup2_x1
    return
.end method

;;; type.split-value at 1: pop
.method static t()V
    lconst_0
    pop
    return
.end method

;;; type.split-value: dup
.method static t()V
    dconst_0
    dup
    return
.end method

;;; type.split-value: swap of the halves
.method static t()V
    lconst_0
    swap
    return
.end method

;;; type.split-value: swap with an int
.method static t()V
    lconst_0
    iconst_0
    swap
    return
.end method

;;; type.split-value: pop2 of an int and a half
.method static t()V
    lconst_0
    iconst_0
    pop2
    return
.end method

;;; type.split-value: dup2 of an int and a half
.method static t()V
    lconst_0
    iconst_0
    dup2
    return
.end method

;;; type.split-value: dup_x1 into a long
.method static t()V
    lconst_0
    iconst_0
    dup_x1
    return
.end method

;;; type.split-value: dup_x2 into a long
.method static t()V
    lconst_0
    iconst_0
    iconst_0
    dup_x2
    return
.end method

;;; type.split-value: dup2_x1 into a long
.method static t()V
    lconst_0
    lconst_0
    dup2_x1
    return
.end method

;;; type.split-value: dup2_x2 into a long
.method static t()V
    lconst_0
    iconst_0
    lconst_0
    dup2_x2
    return
.end method

;;; type.stack: half a long as an int
.method static t()I
    lconst_0
    ireturn
.end method

;;; type.stack: a double as a long
.method static t()V
    dconst_0
    lneg
    return
.end method

;;; type.stack: a long as a shift distance
.method static t()V
    lconst_0
    lconst_0
    lshl
    return
.end method

;;; type.local: the second half loaded as an int
.method static t(J)I
    iload_1
    ireturn
.end method

;;; type.local: the second half overwritten
.method static t(J)J
    iconst_0
    istore_1
    lload_0
    lreturn
.end method

;;; type.local: halves of two longs
.method static t(JJ)J
    lload_1
    lreturn
.end method

;;; type.local: a long stored over the halves of two others
.method static t(JJ)J
    lconst_0
    lstore_1
    lload_2
    lreturn
.end method

;;; verified: the slots next to a long stay usable
.method static t(IIII)J
    lconst_0
    lstore_1
    iinc 0 1
    iinc 3 1
    lload_1
    lreturn
.end method

;;; code.local-index: a long in the last local
.method static t()V
    .limit locals 1
    lconst_0
    lstore_0
    return
.end method

;;; code.local-index: a long in local 65535
.method static t()V
    lconst_0
    lstore 65535
    return
.end method

;;; verified: a long in the last two locals that a method can have
.method static t()V
    lconst_0
    lstore 65533
    return
.end method

;;; type.stack-overflow: a long in the last stack slot
.method static t()V
    .limit stack 1
    lconst_0
    return
.end method

;;; verified: a frame may take a long as two unusable slots
.method static t(J)V
    lload_0
    .stack locals Top Top stack Top Top
    return
.end method

;;; type.stack: but an unusable slot cannot be dropped
;; if version 45-50: verified
;; if jdk 8: verified
.method static t()V
    iconst_0
    .stack same stack Top
    pop
    return
.end method

;;; type.stack: nor two of them
;; if version 45-50: verified
;; if jdk 8: verified
.method static t()V
    lconst_0
    .stack same stack Top Top
    pop2
    return
.end method
