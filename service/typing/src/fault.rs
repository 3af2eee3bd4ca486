//! What can be wrong with a method's code.

use classgate_classfile::detail::{Detail, detail, recall};

use crate::Type;

classgate_classfile::rule_table! {
    /// A rule on a method's code (JVMS 4.9 and 4.10), or a cause for which the code could not be judged.
    TypingRule {
        Instruction "code.instruction" "the bytes here are not an instruction",
        BranchTarget "code.branch-target" "a branch does not lead to the start of an instruction",
        FallsOffEnd "code.falls-off-end" "execution can run past the end of the code",
        HandlerOffset "code.handler-offset" "an exception handler or its range does not lie on instructions",
        LocalVariableRange "code.local-variable-range" "a local variable's range does not lie on instructions",
        LocalIndex "code.local-index" "an instruction names a local beyond max_locals",
        Constant "code.constant" "an instruction names a constant of a kind that it cannot use",
        Operand "code.operand" "an instruction's count, type code or reserved byte is wrong",
        Switch "code.switch" "a switch's keys are out of order or its padding is not zero",
        Dimensions "code.dimensions" "an array instruction asks for an impossible number of dimensions",
        ArrayClass "code.array-class" "an instruction that needs a class names an array type",
        SpecialMethod "code.special-method" "a constructor or class initializer is called like an ordinary method",
        Subroutine "code.subroutine" "jsr and ret are not allowed in code that is checked against frames",
        StackUnderflow "type.stack-underflow" "an instruction takes more from the stack than is on it",
        StackOverflow "type.stack-overflow" "the stack grows beyond max_stack",
        StackType "type.stack" "a value on the stack has the wrong type for this instruction",
        LocalType "type.local" "a local has the wrong type for this instruction",
        SplitValue "type.split-value" "a stack instruction takes half of a long or double",
        ReturnType "type.return" "the method returns something other than its descriptor says",
        CatchType "type.catch" "a handler catches a class that is not a Throwable",
        Protected "type.protected" "a protected member of another package is used on an object of another class",
        InvokeSpecial "type.invokespecial" "invokespecial names neither this class, a superclass nor a direct superinterface",
        WrongConstructor "init.wrong-constructor" "a new object is given the constructor of another class",
        NoSuperCall "init.no-super-call" "a constructor can return without having called super() or this()",
        FrameMissing "frame.missing" "there is no frame for an instruction that needs one",
        FrameOffset "frame.offset" "a frame does not lie on an instruction",
        FrameSize "frame.size" "a frame does not fit in max_locals or max_stack",
        FrameNewOffset "frame.new-offset" "a frame's uninitialized type does not point at a new instruction",
        FrameHeight "frame.stack-height" "the stack's height differs from that in the frame for the next instruction",
        FrameType "frame.type" "a value does not have the type that the frame for the next instruction gives it",
        FrameThis "frame.this" "a frame takes this as initialized where it is not",
        BackwardNew "frame.backward-new" "a backward branch carries an object whose constructor has not run, which a KVM refuses",
        MergeHeight "merge.stack-height" "paths meet with stacks of different heights",
        MergeType "merge.stack-type" "paths meet with values on the stack that have no common type",
        RecursiveSubroutine "subroutine.recursion" "a subroutine is called from within itself",
        MultipleReturns "subroutine.multiple-returns" "more than one ret returns from the same subroutine",
        InactiveSubroutine "subroutine.inactive" "a ret returns from a subroutine that is not active on every path",
        UnlinkableSubroutine "subroutine.unlinkable" "the method is well typed, but HotSpot cannot follow its subroutines when it links the class",
        MissingClass "missing.class" "a class that the verdict depends on was not found",
        Steps "limit.steps" "a method needs more steps than the limit allows",
        Memory "limit.memory" "a method needs more memory than the limit allows",
        NotLoadable "model.not-loadable" "no path through the method fails, but a JVM will still refuse it",
    }
}

/// What was needed, or what was there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// The rule has nothing to say about it.
    Unstated,
    /// A value of this type.
    Type(Type),
    /// No value: the result of a `void` method.
    Void,
    /// Any reference.
    Reference,
    /// Any array.
    Array,
    /// An array of references.
    ReferenceArray,
    /// An array of `byte` or `boolean`.
    ByteArray,
    /// An object whose constructor has not run.
    Uninitialized,
    /// A return address.
    ReturnAddress,
    /// Any usable value.
    Value,
    /// A number: of slots, dimensions or the like.
    Count(u32),
}

impl From<Type> for Shape {
    fn from(of: Type) -> Self {
        Self::Type(of)
    }
}

/// The part of the frame or the class that a fault is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// None in particular.
    Nowhere,
    /// The local with this index.
    Local(u16),
    /// The stack slot at this height; 0 is the bottom.
    Stack(u16),
    /// The constant with this index.
    Constant(u16),
}

/// A breach of a [`TypingRule`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fault {
    /// The rule.
    pub rule: TypingRule,
    /// The offset of the instruction at fault. Drivers fill it in.
    pub offset: Detail<Option<u16>>,
    /// The offset that control passes to, where the fault is on that edge.
    pub target: Detail<Option<u16>>,
    /// What it is about.
    pub place: Detail<Place>,
    /// What was needed.
    pub expected: Detail<Shape>,
    /// What was there.
    pub found: Detail<Shape>,
}

impl Fault {
    /// A breach of `rule`, with no details yet.
    #[cold]
    pub fn new(rule: TypingRule) -> Self {
        Self {
            rule,
            offset: detail(None),
            target: detail(None),
            place: detail(Place::Nowhere),
            expected: detail(Shape::Unstated),
            found: detail(Shape::Unstated),
        }
    }

    /// A breach in which `found` stood where `expected` was needed.
    #[cold]
    pub fn mismatch(rule: TypingRule, expected: impl Into<Shape>, found: impl Into<Shape>) -> Self {
        Self { expected: detail(expected.into()), found: detail(found.into()), ..Self::new(rule) }
    }

    /// A breach in which a number is wrong.
    #[cold]
    pub fn count(rule: TypingRule, expected: usize, found: usize) -> Self {
        Self::mismatch(rule, Shape::Count(expected as u32), Shape::Count(found as u32))
    }

    /// The constant at `index` is missing, malformed or of the wrong kind.
    #[cold]
    pub fn constant(index: u16) -> Self {
        Self::new(TypingRule::Constant).about(Place::Constant(index))
    }

    /// Whether it is a limit on the work, and says nothing of the code.
    pub fn is_limit(&self) -> bool {
        matches!(self.rule, TypingRule::Steps | TypingRule::Memory)
    }

    /// Says what it is about.
    #[must_use]
    pub fn about(self, place: Place) -> Self {
        Self { place: detail(place), ..self }
    }

    /// Puts it at the instruction at `offset`, unless it has a place in the code already.
    #[cold]
    #[must_use]
    pub fn at(self, offset: u32) -> Self {
        Self { offset: detail(recall(self.offset).flatten().or(u16::try_from(offset).ok())), ..self }
    }

    /// Puts it on the edge to `target`.
    #[cold]
    #[must_use]
    pub fn towards(self, target: u32) -> Self {
        Self { target: detail(u16::try_from(target).ok()), ..self }
    }
}
