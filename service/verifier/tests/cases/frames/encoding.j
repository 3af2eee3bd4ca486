; StackMapTable as bytes. Below version 50 it is ignored. At 50 only some of its faults fall back to inference.
;; versions 49 50 51
;; if version 49: verified
.class Test

;;; verified: no frames
.method static t()V
    return
    .code_attribute StackMapTable u2 0
.end method

;;; verified: the long form of a short distance
.method static t()V
    return
    .code_attribute StackMapTable u2 1 u1 251 u2 0
.end method

;;; verified: an empty attribute
.method static t()V
    return
    .code_attribute StackMapTable
.end method

;;; format.stack-map: a frame too few
.method static t()V
    return
    .code_attribute StackMapTable u2 2 u1 0
.end method

;;; format.stack-map: a byte too many
.method static t()V
    return
    .code_attribute StackMapTable u2 1 u1 0 0
.end method

;;; format.stack-map: a byte after no frames
;; if jdk 25: verified
.method static t()V
    return
    .code_attribute StackMapTable u2 0 u1 0
.end method

;;; format.stack-map: a reserved kind of frame
.method static t()V
    return
    .code_attribute StackMapTable u2 1 u1 128
.end method

;;; format.stack-map: an unknown kind of type
.method static t()V
    .limit locals 1
    return
    .code_attribute StackMapTable u2 1 u1 252 0 0 9
.end method

;;; format.stack-map: a class that is bare text
.method static t(LTest;)V
    return
    .code_attribute StackMapTable u2 1 u1 255 u2 0 1 u1 7 { Utf8 "Test" } u2 0
.end method

;;; format.stack-map: an unknown kind of type after a bad offset of new, in one frame
.method static t()V
    .limit locals 2
    return
    .code_attribute StackMapTable u2 1 u1 253 u2 0 u1 8 u2 9 u1 9
.end method

;;; format.stack-map: a class that is bare text after a bad offset of new, in one frame
.method static t()V
    .limit locals 2
    return
    .code_attribute StackMapTable u2 1 u1 253 u2 0 u1 8 u2 9 u1 7 { Utf8 "Test" }
.end method

;;; frame.new-offset: an unknown kind of type on the stack, after a bad offset of new in the locals
;; if version 50: verified
.method static t()V
    .limit locals 1
    return
    .code_attribute StackMapTable u2 1 u1 255 u2 0 1 u1 8 u2 9 1 u1 9
.end method

;;; frame.new-offset: an unknown kind of type in the frame after a bad offset of new
;; if version 50: verified
.method static t()V
    .limit locals 2
    nop
    return
    .code_attribute StackMapTable u2 2 u1 252 u2 0 u1 8 u2 9 u1 252 u2 0 u1 9
.end method

;;; frame.size: a chop of more locals than there are
;; if version 50: verified
.method static t(J)V
    return
    .code_attribute StackMapTable u2 1 u1 249 u2 0
.end method

;;; frame.offset: distances that add up to more than two bytes hold
;; if version 50: verified
.method static t()V
    nop
    return
    .code_attribute StackMapTable u2 2 u1 1 251 u2 65535
.end method

;;; format.duplicate-attribute: two tables
.method static t()V
    return
    .code_attribute StackMapTable u2 0
    .code_attribute StackMapTable u2 0
.end method
