; What is asked of instructions whatever their types, in dead code too.
.class Test

;;; code.instruction at 1: an unknown opcode
.method static t()V
    nop
    .bytes 203
    return
.end method

;;; code.instruction: breakpoint
.method static t()V
    breakpoint
    return
.end method

;;; code.instruction: an opcode that HotSpot uses internally, in dead code
.method static t()V
    return
    .stack same
    .bytes 220
    return
.end method

;;; code.instruction: an instruction cut short
.method static t()V
    return
    .bytes 17 0
.end method

;;; code.instruction: wide before an instruction that has no wide form
.method static t()V
    .bytes 196 0 0 0
    return
.end method

;;; code.instruction: wide at the end
.method static t()V
    return
    .bytes 196
.end method

;;; code.instruction: a tableswitch with no case
.method static t()V
    iconst_0
    tableswitch 1 default : Done
Done:
    .stack same
    return
.end method

;;; code.instruction: a tableswitch over every int
.method static t()V
    iconst_0
    .bytes 170 0 0 u4 15 0x80000000 0x7FFFFFFF
    .stack same
    return
.end method

;;; code.instruction: a lookupswitch with a negative count
.method static t()V
    iconst_0
    .bytes 171 0 0 u4 11 -1
    .stack same
    return
.end method

;;; verified: a lookupswitch with no case
.method static t()V
    iconst_0
    lookupswitch default : Done
Done:
    .stack same
    return
.end method

;;; code.instruction: a lookupswitch with no case at the very end
;; if version 45-50: verified
.method static t()V
Loop:
    .stack same
    iconst_0
    lookupswitch default : Loop
.end method

;;; verified: a tableswitch at the highest key
.method static t()V
    iconst_0
    tableswitch 2147483647 Done default : Done
Done:
    .stack same
    return
.end method

;;; verified: keys are signed
.method static t()V
    iconst_0
    lookupswitch -1 : Done 1 : Done default : Done
Done:
    .stack same
    return
.end method

;;; code.switch at 1: keys out of order
.method static t()V
    iconst_0
    lookupswitch 2 : Done 1 : Done default : Done
Done:
    .stack same
    return
.end method

;;; code.switch: a key twice
.method static t()V
    iconst_0
    lookupswitch 1 : Done 1 : Done default : Done
Done:
    .stack same
    return
.end method

;;; verified: padding that is not zero
;; versions 49 50 51
;; if version 45-50: code.switch
.method static t()V
    iconst_0
    .bytes 171 0 1 u4 11 0
    .stack same
    return
.end method

;;; code.falls-off-end at 0: no return
.method static t()V
    nop
.end method

;;; code.falls-off-end: a conditional branch at the end
.method static t(I)V
Loop:
    .stack same
    iload_0
    ifeq Loop
.end method

;;; code.falls-off-end: dead code at the end
;; if version 45-50: verified
.method static t()V
    return
    .stack same
    nop
.end method

;;; code.branch-target at 0: into an instruction
.method static t()V
    goto 1
    .stack same
    return
.end method

;;; code.branch-target: past a wide prefix
.method static t(I)V
    goto 4
    .stack same
    wide iinc 0 0
    return
.end method

;;; code.branch-target: before the code
.method static t()V
    goto -1
.end method

;;; code.branch-target: to the end of the code
.method static t()V
    goto End
End:
.end method

;;; code.branch-target: by a distance that is 0 in its low half
.method static t()V
    .stack same
    goto_w +65536
.end method

;;; code.branch-target: in dead code
.method static t()V
    return
    .stack same
    goto 2
.end method

;;; code.local-index: in dead code
.method static t()V
    .limit locals 0
    return
    .stack same
    iload_0
    return
.end method

;;; type.stack-underflow: types in dead code
;; if version 45-50: verified
.method static t()V
    return
    .stack same
    pop
    return
.end method

;;; verified: the longest method
.method static t()V
    .bytes repeat 65534 0
    return
.end method
