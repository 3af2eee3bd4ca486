; Past a limit the verdict is undecided, though a JVM accepts the class.

;;; limit.steps: a method with more work than allowed
;; limit method-steps 1
.method static t(III)V
Loop:
    .stack same
    iload_0
    ifeq Loop
    return
.end method

;;; limit.memory: a method with larger frames than allowed
;; limit method-memory 1
.method static t(III)V
Loop:
    .stack same
    iload_0
    ifeq Loop
    return
.end method

;;; limit.hierarchy-depth: more superclasses than allowed
;; limit hierarchy-depth 2
.class A
.class B
.super A
.class C
.super B
.class Test
.super C
