; The constants and counts that instructions name.
.class Test

;;; code.constant at 0: ldc of index 0
.method static t()V
    ldc #0
    return
.end method

;;; code.constant: ldc beyond the pool
.method static t()V
    ldc_w #65535
    return
.end method

;;; code.constant: ldc of a long
.method static t()V
    ldc 1L
    return
.end method

;;; code.constant: ldc2_w of an int
.method static t()V
    ldc2_w Integer 1
    return
.end method

;;; code.constant: ldc2_w of a long's second index
.const #1 = 1L
.method static t()V
    ldc2_w #2
    return
.end method

;;; code.constant: ldc of bare text
.method static t()V
    ldc Utf8 "s"
    return
.end method

;;; verified: ldc of a class
;; versions 48 49 52
;; if version 45-48: code.constant
.method static t()Ljava/lang/Class;
    ldc [I
    areturn
.end method

;;; verified: ldc of a method type and of a method handle
;; versions 51
.method static t()Ljava/lang/invoke/MethodHandle;
    ldc MethodType ()V
    invokevirtual java/lang/invoke/MethodType/wrap()V
    ldc MethodHandle getstatic f I
    areturn
.end method

;;; code.constant: ldc of a call site
;; versions 51
.method static t()V
    ldc InvokeDynamic m()V a/Boot/link()V
    return
.end method

;;; verified: dynamic constants have their declared types
;; versions 55
.method static t()J
    ldc Dynamic z Z a/Boot/link()V
    i2l
    ldc2_w Dynamic j J a/Boot/link()V
    ladd
    lreturn
.end method

;;; code.constant: ldc of a dynamic long
;; versions 55
.method static t()V
    ldc Dynamic j J a/Boot/link()V
    return
.end method

;;; code.constant: ldc2_w of a dynamic int
;; versions 55
.method static t()V
    ldc2_w Dynamic i I a/Boot/link()V
    return
.end method

;;; code.constant: new of a string
.method static t()V
    new { String "Test" }
    return
.end method

;;; code.constant: checkcast to bare text, in dead code
.method static t()V
    return
    .stack same
    aconst_null
    checkcast { Utf8 "Test" }
    return
.end method

;;; code.array-class at 0: new of an array
.method static t()V
    new [I
    return
.end method

;;; code.operand: newarray of a type below the first
.method static t()V
    iconst_0
    newarray 3
    return
.end method

;;; code.operand: newarray of a type above the last
.method static t()V
    iconst_0
    newarray 12
    return
.end method

;;; code.dimensions: multianewarray of no dimension
.method static t()V
    multianewarray [I 0
    return
.end method

;;; code.dimensions: multianewarray of more dimensions than the type has
.method static t()V
    iconst_0
    iconst_0
    multianewarray [I 2
    return
.end method

;;; code.dimensions: multianewarray of a class
.method static t()V
    iconst_0
    multianewarray Test 1
    return
.end method

;;; verified: multianewarray of fewer dimensions than the type has
.method static t()[[[I
    iconst_0
    iconst_0
    multianewarray [[[I 2
    areturn
.end method

;;; verified: anewarray up to 255 dimensions
.method static t()V
    iconst_0
    anewarray { Class { Raw 1 u2 255 repeat 254 "[" "I" } }
    return
.end method

;;; code.dimensions: anewarray beyond 255 dimensions
;; if version 50-52 jdk 8: verified
.method static t()V
    iconst_0
    anewarray { Class { Raw 1 u2 256 repeat 255 "[" "I" } }
    return
.end method
