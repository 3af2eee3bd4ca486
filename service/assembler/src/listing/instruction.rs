//! One instruction in words.

use classgate_classfile::{ClassFile, Constant, Instruction, Opcode, Operands};

use super::constants::Constants;
use crate::limits::SHOWN_CASES;
use crate::words::{ARRAY_TYPES, word_for};

/// An instruction of `class` on one line, such as `invokevirtual a/B/m(I)V` or `goto 12`.
///
/// A constant that is missing or broken shows as its `#index`. Control characters are escaped, and long strings and
/// switches are cut short.
pub fn instruction_text(class: &ClassFile<'_>, instruction: &Instruction<'_>) -> String {
    let offset = |target: u32| (target as i32).to_string();
    let mut text = words(&Constants::brief(class.pool), instruction, &offset);
    if let Some(switch) = instruction.switch() {
        let mut cases: Vec<_> =
            switch.cases().take(SHOWN_CASES).map(|(key, to)| format!("{key}: {}", offset(to))).collect();
        cases.extend((switch.cases().len() > SHOWN_CASES).then(|| "...".to_owned()));
        cases.push(format!("default: {}", offset(switch.default)));
        text += &format!(" {{ {} }}", cases.join(", "));
    }
    text
}

/// The mnemonic and, but for a switch, the operands. `place` names a branch's target.
pub(super) fn words(constants: &Constants<'_>, instruction: &Instruction<'_>, place: &dyn Fn(u32) -> String) -> String {
    let (opcode, index) = (instruction.opcode, instruction.constant());
    let operands = match opcode.operands() {
        Operands::None
        | Operands::ImplicitLocal(_)
        | Operands::Wide
        | Operands::TableSwitch
        | Operands::LookupSwitch => {
            return opcode.mnemonic().to_owned();
        }
        Operands::Local => instruction.local().to_string(),
        Operands::Increment => format!("{} {}", instruction.local(), instruction.immediate()),
        Operands::Byte | Operands::Short => instruction.immediate().to_string(),
        Operands::ArrayType => {
            let number = instruction.byte(1);
            word_for(&ARRAY_TYPES, number).map_or_else(|| number.to_string(), str::to_owned)
        }
        Operands::NarrowConstant | Operands::Constant => constants.loadable(index, opcode == Opcode::Ldc2W),
        Operands::Class => constants.class(index),
        Operands::Field => constants.member(index, Constant::FieldRef),
        Operands::Method => constants.member(index, Constant::MethodRef),
        Operands::InterfaceMethod => {
            format!("{} {}", constants.member(index, Constant::InterfaceMethodRef), instruction.byte(3))
        }
        Operands::CallSite => constants.call_site(index),
        Operands::MultiArray => format!("{} {}", constants.class(index), instruction.byte(3)),
        Operands::Branch | Operands::WideBranch => instruction.branch_target().map(place).unwrap_or_default(),
    };
    format!("{}{} {operands}", if instruction.is_wide() { "wide " } else { "" }, opcode.mnemonic())
}
