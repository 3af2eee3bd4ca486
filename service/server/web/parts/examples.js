// Methods to try, as Jasmin text. The first is in the box at the start.

/** @type {Record<string, string>} */
export const EXAMPLES = {
  "One bad path": `; Local 1 is an int on one path and a String on the other.
.method public static score(I)I
    iload_0
    ifle Nothing
    iload_0
    istore_1
    goto Done
Nothing:
    ldc "none"
    astore_1
Done:
    iload_1
    ireturn
.end method
`,
  "A loop and a handler": `; Adds up the texts that are numbers. It verifies.
.method public static sum([Ljava/lang/String;)I
    iconst_0
    istore_1
    iconst_0
    istore_2
Test:
    iload_2
    aload_0
    arraylength
    if_icmpge Done
Try:
    iload_1
    aload_0
    iload_2
    aaload
    invokestatic java/lang/Integer/parseInt(Ljava/lang/String;)I
    iadd
    istore_1
Next:
    iinc 2 1
    goto Test
Skip:
    pop
    goto Next
Done:
    iload_1
    ireturn
    .catch java/lang/NumberFormatException from Try to Next using Skip
.end method
`,
  "No constructor call": `; An object is used before its constructor has run.
.method public static empty()Ljava/lang/String;
    new java/lang/StringBuilder
    invokevirtual java/lang/StringBuilder/toString()Ljava/lang/String;
    areturn
.end method
`,
};
