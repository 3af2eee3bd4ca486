//! A method's code, decoded: one instruction for each family of opcodes, with its constants followed.

use classgate_classfile::{ClassFile, Constant, Opcode};

use super::Type;
use super::class::text;
use crate::term::{Arithmetic, Sort};

pub struct Code {
    pub instructions: Vec<Instruction>,
    pub handlers: Vec<Handler>,
    pub max_locals: usize,
    pub variables: Vec<Variable>,
}

pub struct Instruction {
    pub offset: u32,
    pub line: Option<u32>,
    pub action: Action,
    /// As a listing shows it.
    pub text: String,
}

/// Here and in [`Action`], a place in the code is the position of an instruction, not its offset.
pub struct Handler {
    pub covers: std::ops::Range<usize>,
    pub target: usize,
    pub catches: Option<Type>,
}

/// A row of `LocalVariableTable`.
pub struct Variable {
    pub name: String,
    pub ty: Type,
    pub slot: usize,
    pub offsets: std::ops::Range<u32>,
}

pub struct Reference {
    pub class: String,
    pub name: String,
    pub descriptor: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Eq,
    Ne,
    Lt,
    Ge,
    Gt,
    Le,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dispatch {
    Static,
    Special,
    Virtual,
}

/// What the JDK's own bootstrap methods make of a dynamic call site.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bootstrap {
    Concatenation,
    Lambda,
    Other,
}

pub enum Action {
    Nop,
    Push(Sort, i64),
    Literal(Type, String),
    /// A method handle or a method type.
    PushObject,
    Load(usize),
    Store(usize),
    Increment(usize, i64),
    ArrayLoad(Type),
    ArrayStore(Type),
    /// Drops this many slots.
    Pop(usize),
    /// Copies this many slots to below that many more.
    Dup(usize, usize),
    Swap,
    Arithmetic(Arithmetic),
    Negate,
    Cast(u8),
    CompareLongs,
    /// Takes this many values, at least one of which or the result is a `float` or a `double`.
    Floating(usize, Sort),
    /// Compares two values, or one with zero or `null`.
    Branch {
        relation: Relation,
        operands: usize,
        target: usize,
    },
    Goto(usize),
    Switch {
        cases: Vec<(i64, usize)>,
        default: usize,
    },
    Return,
    Get {
        field: Reference,
        is_static: bool,
    },
    Put {
        field: Reference,
        is_static: bool,
    },
    Invoke(Dispatch, Reference),
    Dynamic {
        bootstrap: Bootstrap,
        parameters: Vec<Type>,
        result: Type,
    },
    New(Type),
    /// The array's type, and how many lengths it takes.
    NewArray(Type, usize),
    Length,
    Throw,
    CheckCast(Type),
    InstanceOf(Type),
    Monitor,
    Subroutine,
}

impl Code {
    pub(super) fn decode(file: &ClassFile<'_>, code: &classgate_classfile::Code<'_>) -> Option<Self> {
        let raw: Vec<_> = code.instructions().collect::<Result<_, _>>().ok()?;
        let position = |offset: u32| raw.binary_search_by_key(&offset, |instruction| instruction.offset).ok();
        let from = |offset: u16| raw.partition_point(|instruction| instruction.offset < offset.into());
        let mut lines: Vec<_> = code.line_numbers(&file.pool).collect();
        lines.sort_by_key(|&[start, _]| start);
        let instruction = |raw: &classgate_classfile::Instruction<'_>| {
            let row = lines.partition_point(|&[start, _]| u32::from(start) <= raw.offset).checked_sub(1);
            let (line, text) = (row.map(|row| lines[row][1].into()), classgate_assembler::instruction_text(file, raw));
            Some(Instruction { offset: raw.offset, line, text, action: action(file, raw, &position)? })
        };
        let handler = |row: classgate_classfile::Handler| {
            let catches = if row.catch_type == 0 { None } else { Some(class(file, row.catch_type)?) };
            Some(Handler { covers: from(row.start)..from(row.end), target: position(row.target.into())?, catches })
        };
        let variable = |[start, length, name, descriptor, slot]: [u16; 5]| {
            let ty = Type::parse(&text(file.pool.utf8(descriptor).ok()?))?;
            let offsets = start.into()..u32::from(start) + u32::from(length);
            Some(Variable { name: text(file.pool.utf8(name).ok()?), ty, slot: slot.into(), offsets })
        };
        let tables = code.attributes.named(&file.pool, b"LocalVariableTable");
        Some(Self {
            instructions: raw.iter().map(instruction).collect::<Option<_>>()?,
            handlers: code.handlers().map(handler).collect::<Option<_>>()?,
            max_locals: code.max_locals.into(),
            variables: tables.filter_map(|mut table| table.body.table().ok()).flatten().filter_map(variable).collect(),
        })
    }

    pub fn position_of(&self, offset: u32) -> Option<usize> {
        self.instructions.binary_search_by_key(&offset, |instruction| instruction.offset).ok()
    }

    /// The named locals before an instruction.
    pub fn variables_at(&self, at: usize) -> impl Iterator<Item = &Variable> {
        let offset = self.instructions[at].offset;
        self.variables.iter().filter(move |variable| variable.offsets.contains(&offset))
    }

    pub fn handlers_of(&self, at: usize) -> impl Iterator<Item = &Handler> {
        self.handlers.iter().filter(move |handler| handler.covers.contains(&at))
    }

    pub fn actions(&self) -> impl Iterator<Item = &Action> {
        self.instructions.iter().map(|instruction| &instruction.action)
    }

    /// Whether it has no branch and no handler.
    pub fn is_straight(&self) -> bool {
        let jumps = |action: &Action| {
            matches!(action, Action::Branch { .. } | Action::Goto(_) | Action::Switch { .. } | Action::Subroutine)
        };
        self.handlers.is_empty() && !self.actions().any(jumps)
    }
}

fn class(file: &ClassFile<'_>, index: u16) -> Option<Type> {
    let ty = Type::class(&text(file.pool.class_name(index).ok()?));
    Type::parse(ty.descriptor())
}

fn reference(file: &ClassFile<'_>, index: u16) -> Option<Reference> {
    let member = file.pool.member_ref(index).ok()?;
    let [name, descriptor] = [member.name, member.descriptor].map(|index| file.pool.utf8(index).ok().map(text));
    Some(Reference { class: text(file.pool.class_name(member.class).ok()?), name: name?, descriptor: descriptor? })
}

/// Opcodes of one family have consecutive numbers, in the order of these tables.
fn action(
    file: &ClassFile<'_>,
    raw: &classgate_classfile::Instruction<'_>,
    position: &dyn Fn(u32) -> Option<usize>,
) -> Option<Action> {
    use Opcode::*;
    const SORTS: [Sort; 4] = [Sort::Int, Sort::Long, Sort::Float, Sort::Double];
    const RELATIONS: [Relation; 6] =
        [Relation::Eq, Relation::Ne, Relation::Lt, Relation::Ge, Relation::Gt, Relation::Le];
    let opcode = raw.opcode;
    let within = |first: Opcode, last: Opcode| (first..=last).contains(&opcode);
    let after = |first: Opcode| opcode as usize - first as usize;
    let element = |first| match b"IJFDLBCS"[after(first)] {
        b'L' => Type::object(),
        letter => Type::primitive(letter),
    };
    let branch = |relation: usize, operands| {
        Some(Action::Branch { relation: RELATIONS[relation], operands, target: position(raw.branch_target()?)? })
    };
    Some(match opcode {
        Nop => Action::Nop,
        AconstNull => Action::Push(Sort::Ref, 0),
        _ if within(IconstM1, Iconst5) => Action::Push(Sort::Int, after(IconstM1) as i64 - 1),
        Lconst0 | Lconst1 => Action::Push(Sort::Long, after(Lconst0) as i64),
        Fconst0 | Fconst1 | Fconst2 => Action::Push(Sort::Float, (after(Fconst0) as f32).to_bits().into()),
        Dconst0 | Dconst1 => Action::Push(Sort::Double, (after(Dconst0) as f64).to_bits() as i64),
        Bipush | Sipush => Action::Push(Sort::Int, raw.immediate().into()),
        Ldc | LdcW | Ldc2W => loaded(file, raw.constant())?,
        _ if within(Iload, Aload3) => Action::Load(raw.local().into()),
        _ if within(Iaload, Saload) => Action::ArrayLoad(element(Iaload)),
        _ if within(Istore, Astore3) => Action::Store(raw.local().into()),
        _ if within(Iastore, Sastore) => Action::ArrayStore(element(Iastore)),
        Pop | Pop2 => Action::Pop(1 + after(Pop)),
        _ if within(Dup, Dup2X2) => Action::Dup(1 + after(Dup) / 3, after(Dup) % 3),
        Swap => Action::Swap,
        _ if within(Iadd, Dneg) => {
            use Arithmetic::*;
            match ([Add, Sub, Mul, Div, Rem].get(after(Iadd) / 4), SORTS[after(Iadd) % 4]) {
                (Some(&operator), Sort::Int | Sort::Long) => Action::Arithmetic(operator),
                (None, Sort::Int | Sort::Long) => Action::Negate,
                (operator, sort) => Action::Floating(1 + usize::from(operator.is_some()), sort),
            }
        }
        _ if within(Ishl, Lxor) => {
            use Arithmetic::*;
            Action::Arithmetic([Shl, Shr, Ushr, And, Or, Xor][after(Ishl) / 2])
        }
        Iinc => Action::Increment(raw.local().into(), raw.immediate().into()),
        I2l => Action::Cast(b'J'),
        L2i => Action::Cast(b'I'),
        I2b | I2c | I2s => Action::Cast(b"BCS"[after(I2b)]),
        I2f | L2f | D2f => Action::Floating(1, Sort::Float),
        I2d | L2d | F2d => Action::Floating(1, Sort::Double),
        F2i | D2i => Action::Floating(1, Sort::Int),
        F2l | D2l => Action::Floating(1, Sort::Long),
        Fcmpl | Fcmpg | Dcmpl | Dcmpg => Action::Floating(2, Sort::Int),
        Lcmp => Action::CompareLongs,
        _ if within(Ifeq, Ifle) => branch(after(Ifeq), 1)?,
        _ if within(IfIcmpeq, IfAcmpne) => branch(after(IfIcmpeq) % 6, 2)?,
        Ifnull | Ifnonnull => branch(after(Ifnull), 1)?,
        Goto | GotoW => Action::Goto(position(raw.branch_target()?)?),
        Tableswitch | Lookupswitch => {
            let switch = raw.switch()?;
            let cases = switch.cases().map(|(key, target)| Some((key.into(), position(target)?)));
            Action::Switch { cases: cases.collect::<Option<_>>()?, default: position(switch.default)? }
        }
        _ if opcode.is_return() => Action::Return,
        Getstatic | Getfield => Action::Get { field: reference(file, raw.constant())?, is_static: opcode == Getstatic },
        Putstatic | Putfield => Action::Put { field: reference(file, raw.constant())?, is_static: opcode == Putstatic },
        Invokestatic => Action::Invoke(Dispatch::Static, reference(file, raw.constant())?),
        Invokespecial => Action::Invoke(Dispatch::Special, reference(file, raw.constant())?),
        Invokevirtual | Invokeinterface => Action::Invoke(Dispatch::Virtual, reference(file, raw.constant())?),
        Invokedynamic => {
            let site = file.pool.member_ref(raw.constant()).ok()?;
            let (parameters, result) = Type::parse_method(&text(file.pool.utf8(site.descriptor).ok()?))?;
            Action::Dynamic { bootstrap: bootstrap(file, site.class).unwrap_or(Bootstrap::Other), parameters, result }
        }
        New => Action::New(class(file, raw.constant())?),
        Newarray => {
            let letter = b"ZCFDBSIJ".get(usize::from(raw.byte(1)).checked_sub(4)?)?;
            Action::NewArray(Type::primitive(*letter).array(), 1)
        }
        Anewarray => Action::NewArray(class(file, raw.constant())?.array(), 1),
        Multianewarray => Action::NewArray(class(file, raw.constant())?, raw.byte(3).into()),
        Arraylength => Action::Length,
        Athrow => Action::Throw,
        Checkcast => Action::CheckCast(class(file, raw.constant())?),
        Instanceof => Action::InstanceOf(class(file, raw.constant())?),
        Monitorenter | Monitorexit => Action::Monitor,
        Jsr | JsrW | Ret => Action::Subroutine,
        _ => return None,
    })
}

fn loaded(file: &ClassFile<'_>, index: u16) -> Option<Action> {
    Some(match file.pool.get(index).ok()? {
        Constant::Integer(value) => Action::Push(Sort::Int, value.into()),
        Constant::Long(value) => Action::Push(Sort::Long, value),
        Constant::Float(bits) => Action::Push(Sort::Float, bits.into()),
        Constant::Double(bits) => Action::Push(Sort::Double, bits as i64),
        Constant::String(index) => {
            Action::Literal(Type::string(), format!("string {}", text(file.pool.utf8(index).ok()?)))
        }
        Constant::Class(_) => {
            Action::Literal(Type::class("java/lang/Class"), format!("class {}", class(file, index)?.descriptor()))
        }
        Constant::Dynamic(_, index) => {
            let result = Type::parse(&text(file.pool.utf8(file.pool.name_and_type(index).ok()?.1).ok()?))?;
            Action::Dynamic { bootstrap: Bootstrap::Other, parameters: Vec::new(), result }
        }
        _ => Action::PushObject,
    })
}

/// A bootstrap method with a dynamic constant among its arguments runs that constant's code too.
fn bootstrap(file: &ClassFile<'_>, row: u16) -> Option<Bootstrap> {
    let mut table = file.find_attribute(file.attributes(), b"BootstrapMethods")?.body;
    table.u2().ok()?;
    for _ in 0..row {
        table.u2().ok()?;
        table.table::<1>().ok().map(drop)?;
    }
    let Constant::MethodHandle(_, method) = file.pool.get(table.u2().ok()?).ok()? else { return None };
    if table.table().ok()?.any(|[index]| matches!(file.pool.get(index), Ok(Constant::Dynamic(..)))) {
        return None;
    }
    match reference(file, method)?.class.as_str() {
        "java/lang/invoke/StringConcatFactory" => Some(Bootstrap::Concatenation),
        "java/lang/invoke/LambdaMetafactory" => Some(Bootstrap::Lambda),
        _ => None,
    }
}
