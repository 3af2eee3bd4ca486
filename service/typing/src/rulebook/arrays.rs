//! Making arrays, and using their elements. Wherever an array is needed, `null` will do.

use classgate_classfile::{Instruction, Opcode};

use super::stack::{pop_object, pop_primitive, pop_where};
use super::{Dialect, Rulebook};
use crate::{Environment, Fault, Frame, Place, Shape, Type, TypingRule};

/// The descriptor letter of the array that a primitive load or store works on, and the type of its elements in a frame.
fn element_of(opcode: Opcode) -> (u8, Type) {
    match opcode {
        Opcode::Laload | Opcode::Lastore => (b'J', Type::LONG),
        Opcode::Faload | Opcode::Fastore => (b'F', Type::FLOAT),
        Opcode::Daload | Opcode::Dastore => (b'D', Type::DOUBLE),
        Opcode::Baload | Opcode::Bastore => (b'B', Type::INT),
        Opcode::Caload | Opcode::Castore => (b'C', Type::INT),
        Opcode::Saload | Opcode::Sastore => (b'S', Type::INT),
        _ => (b'I', Type::INT),
    }
}

/// Pops an index and an array of primitives. The byte instructions serve arrays of `boolean` too.
fn pop_primitive_array(frame: &mut Frame<'_>, letter: u8) -> Result<(), Fault> {
    pop_primitive(frame, Type::INT)?;
    let array = Type::primitive_array(letter);
    let (expected, twin) =
        if letter == b'B' { (Shape::ByteArray, Type::primitive_array(b'Z')) } else { (array.into(), array) };
    pop_where(frame, expected, |found| found == array || found == twin || found == Type::NULL).map(drop)
}

/// Pops an index and an array of references, and gives the type of its components.
fn pop_reference_array(frame: &mut Frame<'_>) -> Result<Type, Fault> {
    pop_primitive(frame, Type::INT)?;
    let component = |array: Type| array.with_dimensions(array.dimensions().saturating_sub(1));
    let fits = |found: Type| found == Type::NULL || (found.is_array() && component(found).is_initialized_reference());
    pop_where(frame, Shape::ReferenceArray, fits).map(component)
}

pub(super) fn load(frame: &mut Frame<'_>, opcode: Opcode) -> Result<(), Fault> {
    let (letter, element) = element_of(opcode);
    pop_primitive_array(frame, letter)?;
    frame.push(element)
}

pub(super) fn store(frame: &mut Frame<'_>, opcode: Opcode) -> Result<(), Fault> {
    let (letter, element) = element_of(opcode);
    pop_primitive(frame, element)?;
    pop_primitive_array(frame, letter)
}

pub(super) fn load_reference(frame: &mut Frame<'_>) -> Result<(), Fault> {
    let component = pop_reference_array(frame)?;
    frame.push_slot(component)
}

/// Whether the value suits the array is checked when the code runs.
pub(super) fn store_reference(frame: &mut Frame<'_>) -> Result<(), Fault> {
    pop_object(frame)?;
    pop_reference_array(frame).map(drop)
}

pub(super) fn length(frame: &mut Frame<'_>) -> Result<(), Fault> {
    pop_where(frame, Shape::Array, |found| found.is_array() || found == Type::NULL)?;
    frame.push_slot(Type::INT)
}

impl<E: Environment> Rulebook<'_, E> {
    /// The type that an instruction makes, and how many lengths it takes.
    pub(super) fn new_array_type(&mut self, instruction: &Instruction<'_>) -> Result<(Type, u8), Fault> {
        if instruction.opcode == Opcode::Newarray {
            let code = instruction.byte(1);
            let letter = b"ZCFDBSIJ".get(usize::from(code.wrapping_sub(4)));
            let unknown = || Fault::mismatch(TypingRule::Operand, Shape::Unstated, Shape::Count(code.into()));
            return letter.map(|&letter| (Type::primitive_array(letter), 1)).ok_or_else(unknown);
        }
        let named = self.environment.class_type(instruction.constant())?;
        let (available, asked) = (named.dimensions(), instruction.byte(3));
        let made = match instruction.opcode {
            // Java 8 lets this fail only when it runs. No type has 256 dimensions, so its nearest supertype stands in.
            Opcode::Anewarray if available == u8::MAX && self.is_lax(Dialect::Checker) => {
                Some((Type::OBJECT.with_dimensions(available), 1))
            }
            Opcode::Anewarray => available.checked_add(1).map(|more| (named.with_dimensions(more), 1)),
            _ => (1..=available).contains(&asked).then_some((named, asked)),
        };
        made.ok_or_else(|| Fault::new(TypingRule::Dimensions).about(Place::Constant(instruction.constant())))
    }

    pub(super) fn new_array(&mut self, instruction: &Instruction<'_>, frame: &mut Frame<'_>) -> Result<(), Fault> {
        let (array, lengths) = self.new_array_type(instruction)?;
        for _ in 0..lengths {
            pop_primitive(frame, Type::INT)?;
        }
        frame.push_slot(array)
    }
}
