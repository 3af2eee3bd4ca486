; What a class may extend and implement.

;;; load.cycle: itself
.class Test
.super Test

;;; load.cycle: through another class
.class Other
.super Test
.class Test
.super Other

;;; load.cycle: through interfaces
.interface Other
.implements Test
.interface Test
.implements Other

;;; load.superclass-is-interface: an interface extended
.class Test
.super java/lang/Runnable

;;; load.interface-is-class: a class implemented
.class Test
.implements java/lang/Thread

;;; load.interface-is-class: Object implemented by an interface
.interface Test
.implements java/lang/Object

;;; load.final-superclass: of the platform
.class Test
.super java/lang/String

;;; load.final-superclass: of the application
.class final Base
.class Test
.super Base

;;; load.inaccessible-supertype: a package-private class
.class a/Base
.class b/Test
.super a/Base

;;; load.inaccessible-supertype: a package-private interface
.interface a/Face
.class Test
.implements a/Face

;;; load.inaccessible-supertype: a package-private class of the platform
.class Test
.super java/util/TimSort

;;; load.inaccessible-supertype: from a package that has the name of the platform's
.class javax/swing/Test
.super javax/swing/ArrayTable

;;; load.inaccessible-supertype: InnerClasses does not make a class public
.class a/Outer$Base
.inner class public static Base inner a/Outer$Base outer a/Outer
.class Test
.super a/Outer$Base

;;; verified: nor does it make one private or final
.class public a/Outer$Base
.inner class private final Base inner a/Outer$Base outer a/Outer
.class Test
.super a/Outer$Base

;;; verified: package-private supertypes of this package, or of a supertype
.class a/Root
.class public a/Base
.super a/Root
.interface b/Face
.class b/Test
.super a/Base
.implements b/Face

;;; load.unexported-supertype: an internal class of the platform
;; if jdk 8-11: verified
.class Test
.super sun/net/www/URLConnection

;;; load.unexported-supertype: an internal interface of the platform
;; if jdk 8-11: verified
.class Test
.implements sun/nio/ch/DirectBuffer

;;; load.unexported-supertype: an internal interface in a package that Java 8 did not have
;; if jdk 8: missing.class
.class Test
.implements jdk/internal/reflect/FieldAccessor

;;; verified: an interface of jdk.unsupported
.class Test
.implements sun/misc/SignalHandler

;;; load.prohibited-package: a class in java.util
.class java/util/Test

;;; load.prohibited-package: a class in a new package under java
.class java/Test

;;; verified: packages that only start alike
.class javax/Base
.class javax/Test
.super javax/Base

;;; missing.class: a missing superclass
.class Test
.super a/Missing

;;; missing.class: a missing interface of the superclass
.class Base
.implements a/Missing
.class Test
.super Base

;;; load.broken-dependency: a malformed superclass
.class Base
.field f V
.class Test
.super Base

;;; load.broken-dependency: a superclass that cannot be loaded
.class Base
.super java/lang/String
.class Test
.super Base

;;; load.broken-dependency: a superclass that implements a class, and then a missing interface
.class Base
.implements java/lang/Thread
.implements a/Missing
.class Test
.super Base

;;; load.broken-dependency: a malformed class that the code must ask about
.class Broken
.field f V
.class Test
.method static t(LBroken;)Ljava/lang/Exception;
    aload_0
    areturn
.end method

;;; verified: a malformed class that the code only names
.class Broken
.field f V
.class Test
.method static t(LBroken;)Ljava/lang/Object;
    aload_0
    checkcast Broken
    areturn
.end method

;;; verified: a class that the code asks about is loaded, but not verified
.class Broken
.super java/lang/Exception
.method static t()V
    nop
.end method
.class Test
.method static t(LBroken;)Ljava/lang/Exception;
    aload_0
    areturn
.end method

;;; verified: abstract methods that are not implemented are left to run time
.class Test
.implements java/lang/Runnable
