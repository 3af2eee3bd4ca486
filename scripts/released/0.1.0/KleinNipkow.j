; The example in section 2 of Gerwin Klein and Tobias Nipkow, "Verified lightweight bytecode verification".
; Two paths meet at Store, so its frame is their merge, and is the one entry of the certificate.
.class A
.super java/lang/Object
.field F LA;

.class B
.super A

.method m(I)V
    .limit stack 1
    .limit locals 2
    aload_0
Store:
    astore_1
    aload_0
    getfield A/F LA;
    goto Store
.end method
