//! What can be wrong with the form of a class file.

use crate::detail::{Detail, detail, recall};

crate::rule_table! {
    /// A rule on the form of a class file (JVMS 4.8). A JVM answers a breach with `ClassFormatError`.
    FormatRule {
        Magic "format.magic" "the file does not start like a class file",
        Truncated "format.truncated" "the data ends in the middle of a structure",
        TrailingBytes "format.trailing-bytes" "bytes follow the end of the class",
        Version "format.version" "the target does not support this class version",
        Preview "format.preview" "the class uses preview features that are not enabled",
        ConstantTag "format.constant-tag" "a constant is of a kind that this class version does not have",
        ConstantIndex "format.constant-index" "an index does not lead to a constant of the right kind",
        Utf8 "format.utf8" "a string is not valid modified UTF-8",
        ClassName "format.class-name" "a class name is not legal",
        FieldName "format.field-name" "a field or variable name is not legal",
        MethodName "format.method-name" "a method name is not legal here",
        FieldDescriptor "format.field-descriptor" "a field descriptor is not legal",
        MethodDescriptor "format.method-descriptor" "a method descriptor is not legal for this method",
        TooManyArguments "format.too-many-arguments" "a method's arguments take more than 255 slots",
        MethodHandle "format.method-handle" "a method handle's kind does not fit the member that it names",
        BootstrapMethod "format.bootstrap-method" "a dynamic constant or call site has no bootstrap method",
        ClassFlags "format.class-flags" "a class has an illegal combination of access flags",
        FieldFlags "format.field-flags" "a field has an illegal combination of access flags",
        MethodFlags "format.method-flags" "a method has an illegal combination of access flags",
        ArrayType "format.array-type" "an array type stands where a class or interface is needed",
        Superclass "format.superclass" "a class has no superclass, or an interface has one other than Object",
        DuplicateInterface "format.duplicate-interface" "an interface is listed twice",
        DuplicateField "format.duplicate-field" "two fields have the same name and descriptor",
        DuplicateMethod "format.duplicate-method" "two methods have the same name and descriptor",
        ConstantValue "format.constant-value" "a static field's constant value is not of the field's type",
        MissingCode "format.missing-code" "a method that is neither abstract nor native has no code",
        UnexpectedCode "format.unexpected-code" "an abstract or native method has code",
        CodeLength "format.code-length" "a method's code is empty or longer than 65,535 bytes",
        MaxLocals "format.max-locals" "a method's arguments do not fit in max_locals",
        ExceptionTable "format.exception-table" "an exception handler or its range lies outside the code",
        LineNumber "format.line-number" "a LineNumberTable row lies outside the code",
        LocalVariable "format.local-variable" "a local variable row lies outside the code or the locals",
        DuplicateLocalVariable "format.duplicate-local-variable" "a local variable row is listed twice",
        LocalVariableType "format.local-variable-type" "a LocalVariableTypeTable row has no LocalVariableTable row",
        DuplicateAttribute "format.duplicate-attribute" "an attribute that may appear once appears twice",
        AttributeLength "format.attribute-length" "an attribute's length does not match its content",
        InnerClasses "format.inner-classes" "an InnerClasses row is listed twice or makes a class its own outer class",
        Nest "format.nest" "a class has both a NestHost and a NestMembers attribute",
        PermittedSubclasses "format.permitted-subclasses" "a final class is also sealed",
        StackMap "format.stack-map" "the StackMapTable or StackMap attribute is malformed",
        Module "format.module" "a module declaration is not well formed",
    }
}

/// A breach of a [`FormatRule`], and where it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FormatError {
    /// The rule.
    pub rule: FormatRule,
    /// The index of the constant that the breach concerns, or 0.
    pub constant: Detail<u16>,
    /// The offset in the file of the structure at fault, or 0 where only the constant is known.
    pub at: Detail<u32>,
}

impl FormatError {
    /// A breach in the structure at this file offset.
    #[cold]
    pub fn at(rule: FormatRule, at: usize) -> Self {
        Self { rule, constant: detail(0), at: detail(at as u32) }
    }

    /// A breach that concerns this constant.
    #[cold]
    pub fn constant(rule: FormatRule, constant: u16) -> Self {
        Self { rule, constant: detail(constant), at: detail(0) }
    }

    /// Places the breach at this file offset, unless it has a place already.
    #[cold]
    #[must_use]
    pub fn within(self, at: usize) -> Self {
        if recall(self.at) == Some(0) { Self { at: detail(at as u32), ..self } } else { self }
    }
}

impl core::fmt::Display for FormatError {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        formatter.write_str(self.rule.summary())?;
        recall(self.at).map_or(Ok(()), |at| write!(formatter, " (at byte {at})"))
    }
}

impl core::error::Error for FormatError {}
