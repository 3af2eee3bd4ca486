; Fields: their flags and constant values.
;; versions 48 49 52

;;; format.field-flags: public and private
.class Test
.field public private f I

;;; format.field-flags: final and volatile
.class Test
.field final volatile f I

;;; verified: flags that mean nothing on a field
.class Test
.field 0xAF20 f I

;;; verified: an interface's constant
.interface Test
.field public static final synthetic f I

;;; format.field-flags: an interface's field that is not final
.interface Test
.field public static f I

;;; format.field-flags: an interface's transient field
.interface Test
.field public static final transient f I

;;; format.field-flags: an interface's enum constant
;; if version 48: verified
.interface Test
.field public static final enum f I

;;; format.duplicate-field: a field twice
.class Test
.field f I
.field static f I

;;; format.duplicate-field: a field twice, by two constants
.class Test
.const #name = Utf8 "f"
.const #again = Utf8 "f"
.field #name I
.field #again I

;;; verified: one name with two types
.class Test
.field f I
.field f J

;;; verified: values of each type, and an int too large for its boolean
.class Test
.field static z Z = 300
.field static j J = 1
.field static f F = 1
.field static d D = 1
.field static s Ljava/lang/String; = "s"

;;; format.constant-value: an int for a long
.class Test
.field static f J = Integer 1

;;; format.constant-value: a string for an Object
.class Test
.field static f Ljava/lang/Object; = "s"

;;; format.constant-value: index 0
.class Test
.field static f I = #0

;;; format.constant-value: a dynamic constant
;; versions 55
.class Test
.field static f I = Dynamic f I a/Boot/link()V

;;; verified: an instance field's value is ignored
.class Test
.field f I = "s"
.attribute ConstantValue 0

;;; format.duplicate-attribute: two values
.class Test
.field static f I = 1
.attribute ConstantValue { 1 }

;;; format.attribute-length: a value of three bytes
.class Test
.field static f I
.attribute ConstantValue { 1 } 0
