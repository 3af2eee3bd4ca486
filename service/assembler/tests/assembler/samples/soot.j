; The directives that only jasmin-sable has.
.source Soot.java
.class public Soot
.super java/lang/Object
.implements java/lang/Runnable
.class_attribute Extra "AQID"
.inner_class_attr
.inner_class_spec_attr "Soot$In" "Soot" "In" public static .end .inner_class_spec_attr
.inner_class_spec_attr "Soot$1" "null" "null" .end .inner_class_spec_attr
.end .inner_class_attr
.deprecated
.signature_attr "Ljava/lang/Object;Ljava/lang/Runnable;"
.runtime_visible_annotation
.annotation "LMark;"
.elem .int_kind "i" 1
.elem .long_kind "j" 2L
.elem .doub_kind "d" 2.5
.elem .str_kind "s" "text"
.elem .enum_kind "e" "LColour;" "RED"
.elem .cls_kind "c" "LSoot;"
.elem .arr_kind "a"
.elem .bool_kind "a" 1
.elem .bool_kind "a" 0
.end .arr_elem
.elem .ann_kind "n"
.annotation "LInner;"
.end .annotation
.end .annot_elem
.end .annotation
.end .annotation_attr
.field public static count I = 4
.deprecated
.field private name Ljava/lang/String; .synthetic
.method public run(I)V
    .throws java/io/IOException
    .limit stack 1
    .limit locals 2
    .param .runtime_visible_annotation
    .runtime_visible_annotation
    .annotation "LMark;"
    .end .annotation
    .end .annotation_attr
    .end .param
    .line 7
    return
.end method
