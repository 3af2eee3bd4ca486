//! The opcode table: each instruction's number, mnemonic and operands.

/// What follows an opcode in the code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operands {
    /// Nothing.
    None,
    /// Nothing; the opcode itself names this local.
    ImplicitLocal(u8),
    /// A local's index: one byte, or two after `wide`.
    Local,
    /// A local's index and a signed amount: one byte each, or two after `wide`.
    Increment,
    /// A signed byte.
    Byte,
    /// A signed short.
    Short,
    /// One byte that names a primitive type.
    ArrayType,
    /// The one-byte index of a loadable constant.
    NarrowConstant,
    /// The two-byte index of a loadable constant.
    Constant,
    /// The index of a class constant.
    Class,
    /// The index of a field reference.
    Field,
    /// The index of a method reference.
    Method,
    /// The index of an interface method reference, the argument slot count and a zero byte.
    InterfaceMethod,
    /// The index of a dynamic call site and two zero bytes.
    CallSite,
    /// The index of a class constant and a dimension count.
    MultiArray,
    /// A signed two-byte distance.
    Branch,
    /// A signed four-byte distance.
    WideBranch,
    /// Padding, a default distance, a key range and a distance per key.
    TableSwitch,
    /// Padding, a default distance and pairs of key and distance.
    LookupSwitch,
    /// Another instruction, with wider operands.
    Wide,
}

impl Operands {
    /// The length of an instruction with such operands, opcode included, where it is always the same.
    pub const fn instruction_length(self) -> Option<u8> {
        match self {
            Self::None | Self::ImplicitLocal(_) => Some(1),
            Self::Local | Self::Byte | Self::ArrayType | Self::NarrowConstant => Some(2),
            Self::Increment | Self::Short | Self::Constant | Self::Branch => Some(3),
            Self::Class | Self::Field | Self::Method => Some(3),
            Self::MultiArray => Some(4),
            Self::InterfaceMethod | Self::CallSite | Self::WideBranch => Some(5),
            Self::TableSwitch | Self::LookupSwitch | Self::Wide => None,
        }
    }
}

macro_rules! opcodes {
    ($($number:literal $variant:ident $mnemonic:literal $operands:ident $(($local:literal))?,)*) => {
        /// One of the JVM's 202 opcodes.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u8)]
        pub enum Opcode {
            $(#[doc = concat!("`", $mnemonic, "`")] $variant = $number,)*
        }

        impl Opcode {
            /// Every opcode, in the order of their numbers.
            pub const ALL: [Self; 202] = [$(Self::$variant),*];

            /// The opcode with this number.
            #[inline]
            pub const fn from_byte(byte: u8) -> Option<Self> {
                let number = byte as usize;
                if number < Self::ALL.len() { Some((&Self::ALL)[number]) } else { None }
            }

            /// The name that the JVM specification gives it.
            pub const fn mnemonic(self) -> &'static str {
                match self { $(Self::$variant => $mnemonic,)* }
            }

            /// What follows it in the code.
            #[inline]
            pub const fn operands(self) -> Operands {
                static OPERANDS: [Operands; Opcode::ALL.len()] = [$(Operands::$operands $(($local))?),*];
                OPERANDS[self as usize]
            }
        }
    };
}

impl Opcode {
    /// The opcode with this name.
    pub fn from_mnemonic(mnemonic: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|opcode| opcode.mnemonic() == mnemonic)
    }

    /// Whether it calls a subroutine.
    #[inline]
    pub const fn is_jsr(self) -> bool {
        matches!(self, Self::Jsr | Self::JsrW)
    }

    /// Whether it ends the method normally.
    #[inline]
    pub const fn is_return(self) -> bool {
        matches!(self, Self::Ireturn | Self::Lreturn | Self::Freturn | Self::Dreturn | Self::Areturn | Self::Return)
    }

    /// Whether it moves the top of the stack into a local.
    #[inline]
    pub const fn is_store(self) -> bool {
        self as u8 >= Self::Istore as u8 && self as u8 <= Self::Astore3 as u8
    }

    /// Whether it can pass control anywhere but to the next instruction, other than by failing.
    #[inline]
    pub const fn transfers_control(self) -> bool {
        let number = self as u8;
        (number >= Self::Ifeq as u8 && number <= Self::Return as u8)
            || number >= Self::Ifnull as u8
            || matches!(self, Self::Athrow)
    }

    /// Whether the next instruction can run straight after it. After `jsr` it runs only by way of a `ret`.
    #[inline]
    pub const fn falls_through(self) -> bool {
        let jumps = matches!(self, Self::Goto | Self::GotoW | Self::Ret | Self::Tableswitch | Self::Lookupswitch);
        !(jumps || self.is_jsr() || self.is_return() || matches!(self, Self::Athrow))
    }
}

opcodes! {
    0 Nop "nop" None,
    1 AconstNull "aconst_null" None,
    2 IconstM1 "iconst_m1" None,
    3 Iconst0 "iconst_0" None,
    4 Iconst1 "iconst_1" None,
    5 Iconst2 "iconst_2" None,
    6 Iconst3 "iconst_3" None,
    7 Iconst4 "iconst_4" None,
    8 Iconst5 "iconst_5" None,
    9 Lconst0 "lconst_0" None,
    10 Lconst1 "lconst_1" None,
    11 Fconst0 "fconst_0" None,
    12 Fconst1 "fconst_1" None,
    13 Fconst2 "fconst_2" None,
    14 Dconst0 "dconst_0" None,
    15 Dconst1 "dconst_1" None,
    16 Bipush "bipush" Byte,
    17 Sipush "sipush" Short,
    18 Ldc "ldc" NarrowConstant,
    19 LdcW "ldc_w" Constant,
    20 Ldc2W "ldc2_w" Constant,
    21 Iload "iload" Local,
    22 Lload "lload" Local,
    23 Fload "fload" Local,
    24 Dload "dload" Local,
    25 Aload "aload" Local,
    26 Iload0 "iload_0" ImplicitLocal(0),
    27 Iload1 "iload_1" ImplicitLocal(1),
    28 Iload2 "iload_2" ImplicitLocal(2),
    29 Iload3 "iload_3" ImplicitLocal(3),
    30 Lload0 "lload_0" ImplicitLocal(0),
    31 Lload1 "lload_1" ImplicitLocal(1),
    32 Lload2 "lload_2" ImplicitLocal(2),
    33 Lload3 "lload_3" ImplicitLocal(3),
    34 Fload0 "fload_0" ImplicitLocal(0),
    35 Fload1 "fload_1" ImplicitLocal(1),
    36 Fload2 "fload_2" ImplicitLocal(2),
    37 Fload3 "fload_3" ImplicitLocal(3),
    38 Dload0 "dload_0" ImplicitLocal(0),
    39 Dload1 "dload_1" ImplicitLocal(1),
    40 Dload2 "dload_2" ImplicitLocal(2),
    41 Dload3 "dload_3" ImplicitLocal(3),
    42 Aload0 "aload_0" ImplicitLocal(0),
    43 Aload1 "aload_1" ImplicitLocal(1),
    44 Aload2 "aload_2" ImplicitLocal(2),
    45 Aload3 "aload_3" ImplicitLocal(3),
    46 Iaload "iaload" None,
    47 Laload "laload" None,
    48 Faload "faload" None,
    49 Daload "daload" None,
    50 Aaload "aaload" None,
    51 Baload "baload" None,
    52 Caload "caload" None,
    53 Saload "saload" None,
    54 Istore "istore" Local,
    55 Lstore "lstore" Local,
    56 Fstore "fstore" Local,
    57 Dstore "dstore" Local,
    58 Astore "astore" Local,
    59 Istore0 "istore_0" ImplicitLocal(0),
    60 Istore1 "istore_1" ImplicitLocal(1),
    61 Istore2 "istore_2" ImplicitLocal(2),
    62 Istore3 "istore_3" ImplicitLocal(3),
    63 Lstore0 "lstore_0" ImplicitLocal(0),
    64 Lstore1 "lstore_1" ImplicitLocal(1),
    65 Lstore2 "lstore_2" ImplicitLocal(2),
    66 Lstore3 "lstore_3" ImplicitLocal(3),
    67 Fstore0 "fstore_0" ImplicitLocal(0),
    68 Fstore1 "fstore_1" ImplicitLocal(1),
    69 Fstore2 "fstore_2" ImplicitLocal(2),
    70 Fstore3 "fstore_3" ImplicitLocal(3),
    71 Dstore0 "dstore_0" ImplicitLocal(0),
    72 Dstore1 "dstore_1" ImplicitLocal(1),
    73 Dstore2 "dstore_2" ImplicitLocal(2),
    74 Dstore3 "dstore_3" ImplicitLocal(3),
    75 Astore0 "astore_0" ImplicitLocal(0),
    76 Astore1 "astore_1" ImplicitLocal(1),
    77 Astore2 "astore_2" ImplicitLocal(2),
    78 Astore3 "astore_3" ImplicitLocal(3),
    79 Iastore "iastore" None,
    80 Lastore "lastore" None,
    81 Fastore "fastore" None,
    82 Dastore "dastore" None,
    83 Aastore "aastore" None,
    84 Bastore "bastore" None,
    85 Castore "castore" None,
    86 Sastore "sastore" None,
    87 Pop "pop" None,
    88 Pop2 "pop2" None,
    89 Dup "dup" None,
    90 DupX1 "dup_x1" None,
    91 DupX2 "dup_x2" None,
    92 Dup2 "dup2" None,
    93 Dup2X1 "dup2_x1" None,
    94 Dup2X2 "dup2_x2" None,
    95 Swap "swap" None,
    96 Iadd "iadd" None,
    97 Ladd "ladd" None,
    98 Fadd "fadd" None,
    99 Dadd "dadd" None,
    100 Isub "isub" None,
    101 Lsub "lsub" None,
    102 Fsub "fsub" None,
    103 Dsub "dsub" None,
    104 Imul "imul" None,
    105 Lmul "lmul" None,
    106 Fmul "fmul" None,
    107 Dmul "dmul" None,
    108 Idiv "idiv" None,
    109 Ldiv "ldiv" None,
    110 Fdiv "fdiv" None,
    111 Ddiv "ddiv" None,
    112 Irem "irem" None,
    113 Lrem "lrem" None,
    114 Frem "frem" None,
    115 Drem "drem" None,
    116 Ineg "ineg" None,
    117 Lneg "lneg" None,
    118 Fneg "fneg" None,
    119 Dneg "dneg" None,
    120 Ishl "ishl" None,
    121 Lshl "lshl" None,
    122 Ishr "ishr" None,
    123 Lshr "lshr" None,
    124 Iushr "iushr" None,
    125 Lushr "lushr" None,
    126 Iand "iand" None,
    127 Land "land" None,
    128 Ior "ior" None,
    129 Lor "lor" None,
    130 Ixor "ixor" None,
    131 Lxor "lxor" None,
    132 Iinc "iinc" Increment,
    133 I2l "i2l" None,
    134 I2f "i2f" None,
    135 I2d "i2d" None,
    136 L2i "l2i" None,
    137 L2f "l2f" None,
    138 L2d "l2d" None,
    139 F2i "f2i" None,
    140 F2l "f2l" None,
    141 F2d "f2d" None,
    142 D2i "d2i" None,
    143 D2l "d2l" None,
    144 D2f "d2f" None,
    145 I2b "i2b" None,
    146 I2c "i2c" None,
    147 I2s "i2s" None,
    148 Lcmp "lcmp" None,
    149 Fcmpl "fcmpl" None,
    150 Fcmpg "fcmpg" None,
    151 Dcmpl "dcmpl" None,
    152 Dcmpg "dcmpg" None,
    153 Ifeq "ifeq" Branch,
    154 Ifne "ifne" Branch,
    155 Iflt "iflt" Branch,
    156 Ifge "ifge" Branch,
    157 Ifgt "ifgt" Branch,
    158 Ifle "ifle" Branch,
    159 IfIcmpeq "if_icmpeq" Branch,
    160 IfIcmpne "if_icmpne" Branch,
    161 IfIcmplt "if_icmplt" Branch,
    162 IfIcmpge "if_icmpge" Branch,
    163 IfIcmpgt "if_icmpgt" Branch,
    164 IfIcmple "if_icmple" Branch,
    165 IfAcmpeq "if_acmpeq" Branch,
    166 IfAcmpne "if_acmpne" Branch,
    167 Goto "goto" Branch,
    168 Jsr "jsr" Branch,
    169 Ret "ret" Local,
    170 Tableswitch "tableswitch" TableSwitch,
    171 Lookupswitch "lookupswitch" LookupSwitch,
    172 Ireturn "ireturn" None,
    173 Lreturn "lreturn" None,
    174 Freturn "freturn" None,
    175 Dreturn "dreturn" None,
    176 Areturn "areturn" None,
    177 Return "return" None,
    178 Getstatic "getstatic" Field,
    179 Putstatic "putstatic" Field,
    180 Getfield "getfield" Field,
    181 Putfield "putfield" Field,
    182 Invokevirtual "invokevirtual" Method,
    183 Invokespecial "invokespecial" Method,
    184 Invokestatic "invokestatic" Method,
    185 Invokeinterface "invokeinterface" InterfaceMethod,
    186 Invokedynamic "invokedynamic" CallSite,
    187 New "new" Class,
    188 Newarray "newarray" ArrayType,
    189 Anewarray "anewarray" Class,
    190 Arraylength "arraylength" None,
    191 Athrow "athrow" None,
    192 Checkcast "checkcast" Class,
    193 Instanceof "instanceof" Class,
    194 Monitorenter "monitorenter" None,
    195 Monitorexit "monitorexit" None,
    196 Wide "wide" Wide,
    197 Multianewarray "multianewarray" MultiArray,
    198 Ifnull "ifnull" Branch,
    199 Ifnonnull "ifnonnull" Branch,
    200 GotoW "goto_w" WideBranch,
    201 JsrW "jsr_w" WideBranch,
}
