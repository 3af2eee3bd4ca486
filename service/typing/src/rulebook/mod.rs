//! What each instruction needs of a frame, and what it does to it.
//!
//! This file sets up a method and sends each instruction to the rules of its family.

mod arithmetic;
mod arrays;
mod constants;
mod control;
mod fields;
mod invoke;
mod locals;
mod objects;
mod order;
mod stack;

use classgate_classfile::{ClassFile, Code, Handler, Instruction, Member, Opcode, Operands, access};

use crate::{Environment, Fault, Frame, Name, Type, TypingRule};

/// Which verifier to agree with where they differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// The one that reads `StackMapTable`.
    Checker,
    /// The older one, which infers types and knows subroutines.
    Inference,
    /// Neither: whatever is safe on one path. It knows subroutines, and has none of the quirks of the other two.
    Model,
}

impl Dialect {
    /// The dialect in which code of this class version is judged when it has no frames of its own to go by.
    pub fn without_frames(major: u16) -> Self {
        if major <= 50 { Self::Inference } else { Self::Checker }
    }
}

/// The class under test.
#[derive(Clone, Copy, Debug)]
pub struct ClassInfo<'a> {
    /// Its file.
    pub file: &'a ClassFile<'a>,
    /// Its name.
    pub name: Name,
    /// The name of its superclass, which only `Object` lacks.
    pub superclass: Option<Name>,
    /// The Java release whose rules apply.
    pub release: u16,
}

impl<'a> ClassInfo<'a> {
    /// Looks up the names of `file` and its superclass.
    pub fn new(file: &'a ClassFile<'a>, release: u16, environment: &mut impl Environment) -> Result<Self, Fault> {
        let mut name_at = |index| environment.class_type(index)?.as_class().ok_or_else(|| Fault::constant(index));
        let superclass = if file.super_class == 0 { None } else { Some(name_at(file.super_class)?) };
        Ok(Self { file, name: name_at(file.this_class)?, superclass, release })
    }
}

/// What an instruction did besides changing the stack. Exception handlers need to know.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Nothing.
    None,
    /// It wrote a local.
    Stored,
    /// It ran a constructor on the result of a `new`.
    Constructed,
    /// It ran a constructor on `this`.
    ConstructedThis,
}

/// The rules, set up for one method.
#[derive(Debug)]
pub struct Rulebook<'a, E> {
    /// Where the rules get their answers.
    pub environment: &'a mut E,
    /// The method's class.
    pub class: ClassInfo<'a>,
    /// The method's code.
    pub code: &'a Code<'a>,
    /// Which verifier to agree with.
    pub dialect: Dialect,
    method: &'a Member<'a>,
    result: Type,
    is_constructor: bool,
}

impl<'a, E: Environment> Rulebook<'a, E> {
    /// The rules for `method`, whose code is `code`.
    #[inline]
    pub fn new(
        environment: &'a mut E,
        class: ClassInfo<'a>,
        method: &'a Member<'a>,
        code: &'a Code<'a>,
        dialect: Dialect,
    ) -> Result<Self, Fault> {
        let result = environment.signature(method.descriptor_index)?.result;
        let is_constructor = class.file.pool.utf8(method.name_index) == Ok(b"<init>");
        Ok(Self { environment, class, code, dialect, method, result, is_constructor })
    }

    /// Puts the receiver and the arguments in an empty frame, and gives the number of slots that they take.
    pub fn enter(&mut self, frame: &mut Frame<'_>) -> Result<u16, Fault> {
        let mut next = 0u16;
        if self.class.file.method_access(self.method) & access::STATIC == 0 {
            let is_unborn = self.is_constructor && self.class.name != Name::OBJECT;
            frame.store(0, if is_unborn { Type::UNINITIALIZED_THIS } else { Type::class(self.class.name) })?;
            frame.flags.this_uninitialized = is_unborn;
            next = 1;
        }
        let mut signature = self.environment.signature(self.method.descriptor_index)?;
        let end = u32::from(next) + signature.argument_slots;
        while u32::from(next) < end {
            let argument = self.environment.next_argument(&mut signature.cursor)?;
            frame.store(next, argument)?;
            next = next.saturating_add(1 + u16::from(argument.is_wide()));
        }
        Ok(next)
    }

    /// The type of what `handler` finds on the stack.
    #[inline]
    pub fn caught_type(&mut self, handler: &Handler) -> Result<Type, Fault> {
        if handler.catch_type == 0 { Ok(Type::THROWABLE) } else { self.environment.class_type(handler.catch_type) }
    }

    /// Checks a row of the exception table, reachable or not, apart from whether its offsets lie on instructions.
    pub fn check_handler(&mut self, handler: &Handler) -> Result<(), Fault> {
        let at_handler = |fault: Fault| Err(fault.at(handler.target.into()));
        if handler.target == 0 && self.dialect == Dialect::Inference {
            return at_handler(Fault::new(TypingRule::HandlerOffset));
        }
        if self.code.max_stack == 0 {
            return at_handler(Fault::count(TypingRule::StackOverflow, 0, 1));
        }
        self.environment.locate(handler.target.into());
        let caught = self.caught_type(handler)?;
        if self.is_assignable(caught, Type::THROWABLE)? {
            return Ok(());
        }
        at_handler(Fault::mismatch(TypingRule::CatchType, Type::THROWABLE, caught))
    }

    /// Checks that `instruction` applies to `frame`, and turns that into the frame after it.
    ///
    /// Where control goes next is for the driver: it checks the targets, and keeps the records of subroutines.
    #[cfg_attr(not(feature = "small"), inline(always))]
    pub fn step(&mut self, instruction: &Instruction<'_>, frame: &mut Frame<'_>) -> Result<Effect, Fault> {
        use Opcode::*;
        let (int, long, float, double) = (Type::INT, Type::LONG, Type::FLOAT, Type::DOUBLE);
        match instruction.opcode {
            Nop | Goto | GotoW => Ok(()),
            AconstNull => frame.push_slot(Type::NULL),
            IconstM1 | Iconst0 | Iconst1 | Iconst2 | Iconst3 | Iconst4 | Iconst5 | Bipush | Sipush => {
                frame.push_slot(int)
            }
            Lconst0 | Lconst1 => frame.push(long),
            Fconst0 | Fconst1 | Fconst2 => frame.push_slot(float),
            Dconst0 | Dconst1 => frame.push(double),
            Ldc | LdcW | Ldc2W => frame.push(self.loadable_type(instruction)?),

            Iload | Iload0 | Iload1 | Iload2 | Iload3 => locals::load(frame, instruction.local(), int),
            Lload | Lload0 | Lload1 | Lload2 | Lload3 => locals::load(frame, instruction.local(), long),
            Fload | Fload0 | Fload1 | Fload2 | Fload3 => locals::load(frame, instruction.local(), float),
            Dload | Dload0 | Dload1 | Dload2 | Dload3 => locals::load(frame, instruction.local(), double),
            Aload | Aload0 | Aload1 | Aload2 | Aload3 => locals::load_reference(frame, instruction.local()),
            Istore | Istore0 | Istore1 | Istore2 | Istore3 => return locals::store(frame, instruction.local(), int),
            Lstore | Lstore0 | Lstore1 | Lstore2 | Lstore3 => return locals::store(frame, instruction.local(), long),
            Fstore | Fstore0 | Fstore1 | Fstore2 | Fstore3 => return locals::store(frame, instruction.local(), float),
            Dstore | Dstore0 | Dstore1 | Dstore2 | Dstore3 => return locals::store(frame, instruction.local(), double),
            Astore | Astore0 | Astore1 | Astore2 | Astore3 => {
                return locals::store_reference(frame, instruction.local());
            }
            Iinc => locals::expect(frame, instruction.local(), int),

            Iaload | Laload | Faload | Daload | Baload | Caload | Saload => arrays::load(frame, instruction.opcode),
            Iastore | Lastore | Fastore | Dastore | Bastore | Castore | Sastore => {
                arrays::store(frame, instruction.opcode)
            }
            Aaload => arrays::load_reference(frame),
            Aastore => arrays::store_reference(frame),
            Arraylength => arrays::length(frame),
            Newarray | Anewarray | Multianewarray => self.new_array(instruction, frame),

            Pop => self.discard(frame, 1),
            Pop2 => self.discard(frame, 2),
            Dup => self.duplicate(frame, 1, 0),
            DupX1 => self.duplicate(frame, 1, 1),
            DupX2 => self.duplicate(frame, 1, 2),
            Dup2 => self.duplicate(frame, 2, 0),
            Dup2X1 => self.duplicate(frame, 2, 1),
            Dup2X2 => self.duplicate(frame, 2, 2),
            Swap => self.swap(frame),

            Ifeq | Ifne | Iflt | Ifge | Ifgt | Ifle => stack::pop_primitive(frame, int),
            IfIcmpeq | IfIcmpne | IfIcmplt | IfIcmpge | IfIcmpgt | IfIcmple => {
                stack::pop_primitive(frame, int)?;
                stack::pop_primitive(frame, int)
            }
            IfAcmpeq | IfAcmpne => {
                self.pop_identity(frame)?;
                self.pop_identity(frame)
            }
            Ifnull | Ifnonnull => stack::pop_reference(frame),
            Tableswitch | Lookupswitch => {
                self.check_switch(instruction)?;
                stack::pop_primitive(frame, int)
            }
            Jsr | JsrW => self.call_subroutine(instruction, frame),
            Ret => self.return_address(instruction, frame).map(drop),
            Ireturn => self.return_primitive(frame, int),
            Lreturn => self.return_primitive(frame, long),
            Freturn => self.return_primitive(frame, float),
            Dreturn => self.return_primitive(frame, double),
            Areturn => self.return_reference(frame),
            Return => self.return_void(frame),
            Athrow => self.pop_assignable(frame, Type::THROWABLE).map(drop),

            Getstatic | Putstatic | Getfield | Putfield => self.access_field(instruction, frame),
            Invokevirtual | Invokespecial | Invokestatic | Invokeinterface | Invokedynamic => {
                return self.invoke(instruction, frame);
            }
            New => self.new_object(instruction, frame),
            Checkcast | Instanceof => self.test_type(instruction, frame),
            Monitorenter | Monitorexit => self.pop_identity(frame),

            opcode => arithmetic::compute(frame, opcode),
        }
        .map(|()| Effect::None)
    }

    /// Makes those checks of [`Rulebook::step`] that need no frame. They hold of unreachable code too.
    pub fn check_operands(&mut self, instruction: &Instruction<'_>) -> Result<(), Fault> {
        use Opcode::*;
        match (instruction.opcode, instruction.opcode.operands()) {
            (Jsr | JsrW | Ret, _) if self.dialect == Dialect::Checker => Err(Fault::new(TypingRule::Subroutine)),
            (New, _) => self.instantiated_class(instruction).map(drop),
            (Newarray | Anewarray | Multianewarray, _) => self.new_array_type(instruction).map(drop),
            (_, Operands::Class) => self.environment.class_type(instruction.constant()).map(drop),
            (_, Operands::NarrowConstant | Operands::Constant) => self.loadable_type(instruction).map(drop),
            (_, Operands::Field) => self.field(instruction).map(drop),
            (_, Operands::Method | Operands::InterfaceMethod | Operands::CallSite) => {
                self.callee(instruction).map(drop)
            }
            (_, Operands::TableSwitch | Operands::LookupSwitch) => self.check_switch(instruction),
            _ => locals::check_index(instruction, self.code.max_locals),
        }
    }

    /// Whether this is the verifier of that dialect in Java 8 or older, which lacks some checks of later releases.
    fn is_lax(&self, dialect: Dialect) -> bool {
        !classgate_classfile::IS_LEAN && self.class.release <= 8 && self.dialect == dialect
    }

    fn major(&self) -> u16 {
        self.class.file.version.major
    }

    fn is_class(&self, of: Type, name: Name) -> bool {
        of.as_class().is_some_and(|class| self.environment.same_name(class, name))
    }

    fn is_this_class(&self, of: Type) -> bool {
        self.is_class(of, self.class.name)
    }

    /// To inference, not even `Object` is a superclass of an interface.
    fn has_superclasses(&self) -> bool {
        self.dialect != Dialect::Inference || !self.class.file.is_interface()
    }

    fn is_direct_superclass(&self, of: Type) -> bool {
        self.class.superclass.is_some_and(|superclass| self.is_class(of, superclass))
    }
}
