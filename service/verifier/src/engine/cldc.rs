//! Type checking against CLDC's `StackMap`, as a KVM does it: the same sweep, with frames in another encoding.

use classgate_classfile::{FormatError, FormatRule, Instruction, Opcode};
use classgate_typing::{Fault, Kind, State, Type, TypingRule};

use super::frames::Encoding;
use super::{Engines, Records, Refusal, Rules, Visitor};

impl Engines {
    /// Checks a method against its `StackMap`.
    pub fn check_stack_map(
        &mut self,
        rules: &mut Rules<'_, '_, '_>,
        visitor: &mut impl Visitor,
    ) -> Result<(), Refusal> {
        let mut attributes = rules.code.attributes.named(&rules.class.file.pool, b"StackMap");
        let stack_map = attributes.next().map(|attribute| attribute.body);
        if let Some(second) = attributes.next() {
            let error = FormatError::constant(FormatRule::DuplicateAttribute, second.name_index);
            return Err(Refusal::Malformed(error.within(second.position())));
        }
        self.layout.scan(rules.code, |_| {})?;
        self.layout.check_handlers(rules)?;
        self.sweep_with(rules, stack_map, Encoding::StackMap, &mut BackwardBranches(visitor))
    }
}

/// Adds the rule that HotSpot has dropped: no branch takes an object back before its constructor has run.
struct BackwardBranches<'v, V>(&'v mut V);

impl<V: Visitor> Visitor for BackwardBranches<'_, V> {
    fn visit(
        &mut self,
        instruction: &Instruction<'_>,
        state: Option<State<'_>>,
        records: &Records,
    ) -> Result<(), Fault> {
        self.0.visit(instruction, state, records)?;
        let Some((state, target)) = state.zip(instruction.targets().find(|&target| target < instruction.offset)) else {
            return Ok(());
        };
        let references_taken = match instruction.opcode {
            Opcode::IfAcmpeq | Opcode::IfAcmpne => 2,
            Opcode::Ifnull | Opcode::Ifnonnull => 1,
            _ => 0,
        };
        let mut carried = state.locals.iter().chain(state.stack.iter().rev().skip(references_taken));
        if carried.any(|slot: &Type| matches!(slot.kind(), Kind::Uninitialized(_))) {
            return Err(Fault::new(TypingRule::BackwardNew).towards(target));
        }
        Ok(())
    }
}
