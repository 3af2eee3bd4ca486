//! Arithmetic, conversions and comparisons: primitives in, one primitive out.

use classgate_classfile::Opcode;

use super::stack::pop_primitive;
use crate::{Fault, Frame, Type, TypingRule};

pub(super) fn compute(frame: &mut Frame<'_>, opcode: Opcode) -> Result<(), Fault> {
    use Opcode::*;
    let (int, long, float, double) = (Type::INT, Type::LONG, Type::FLOAT, Type::DOUBLE);
    let (left, right, result) = match opcode {
        Iadd | Isub | Imul | Idiv | Irem | Ishl | Ishr | Iushr | Iand | Ior | Ixor => (Some(int), int, int),
        Ladd | Lsub | Lmul | Ldiv | Lrem | Land | Lor | Lxor => (Some(long), long, long),
        Lshl | Lshr | Lushr => (Some(long), int, long),
        Fadd | Fsub | Fmul | Fdiv | Frem => (Some(float), float, float),
        Dadd | Dsub | Dmul | Ddiv | Drem => (Some(double), double, double),
        Lcmp => (Some(long), long, int),
        Fcmpl | Fcmpg => (Some(float), float, int),
        Dcmpl | Dcmpg => (Some(double), double, int),
        Ineg | I2b | I2c | I2s => (None, int, int),
        Lneg => (None, long, long),
        Fneg => (None, float, float),
        Dneg => (None, double, double),
        I2l => (None, int, long),
        I2f => (None, int, float),
        I2d => (None, int, double),
        L2i => (None, long, int),
        L2f => (None, long, float),
        L2d => (None, long, double),
        F2i => (None, float, int),
        F2l => (None, float, long),
        F2d => (None, float, double),
        D2i => (None, double, int),
        D2l => (None, double, long),
        D2f => (None, double, float),
        _ => return Err(Fault::new(TypingRule::Instruction)),
    };
    pop_primitive(frame, right)?;
    if let Some(left) = left {
        pop_primitive(frame, left)?;
    }
    frame.push(result)
}
