//! A method's code as lines of Jasmin.

use std::collections::{BTreeMap, BTreeSet};

use classgate_classfile::{Attribute, Code, Instruction, Member, Opcode, Operands, access, descriptor};

use super::class::{Listing, hex};
use super::{frames, instruction};
use crate::words::FIRST_TABLE_VERSION;

impl<'a> Listing<'a> {
    /// The lines of `code`. Every instruction keeps its offset, so numeric offsets and raw attributes stay true.
    pub(super) fn code(&self, method: &Member<'a>, code: &Code<'a>) -> Vec<String> {
        let instructions: Vec<_> = code.instructions().map_while(Result::ok).collect();
        let decoded = instructions.last().map_or(0, Instruction::next_offset);
        let starts: BTreeSet<u32> = instructions.iter().map(|it| it.offset).chain([decoded]).collect();
        let guarded = code.handlers().flat_map(|handler| [handler.start, handler.end, handler.target].map(u32::from));
        let targets = instructions.iter().flat_map(Instruction::targets).chain(guarded);
        let labels: BTreeSet<u32> = targets.filter(|target| starts.contains(target)).collect();
        let place = |target: u32| if labels.contains(&target) { format!("L{target}") } else { target.to_string() };

        let mut lines =
            vec![format!("    .limit stack {}", code.max_stack), format!("    .limit locals {}", code.max_locals)];
        for handler in code.handlers() {
            let class =
                if handler.catch_type == 0 { "all".to_owned() } else { self.constants.class(handler.catch_type) };
            let [start, end, target] = [handler.start, handler.end, handler.target].map(|offset| place(offset.into()));
            lines.push(format!("    .catch {class} from {start} to {end} using {target}"));
        }
        let mut before: BTreeMap<u32, Vec<String>> = labels.iter().map(|&at| (at, vec![format!("L{at}:")])).collect();
        for (attribute, name) in self.with_unique_names(code.attributes) {
            let placed = self.code_attribute(method, attribute, name);
            match placed.filter(|placed| !placed.is_empty() && placed.iter().all(|(at, _)| starts.contains(at))) {
                Some(placed) => {
                    placed.into_iter().for_each(|(at, line)| before.entry(at).or_default().push(format!("    {line}")))
                }
                None => lines.push(format!("    {}", self.raw(".code_attribute", attribute))),
            }
        }
        for instruction in &instructions {
            lines.extend(before.remove(&instruction.offset).unwrap_or_default());
            lines.push(format!("    {}", self.instruction(code, instruction, &place)));
        }
        lines.extend(before.into_values().flatten());
        let undecoded = &code.bytes[decoded as usize..];
        lines.extend((!undecoded.is_empty()).then(|| format!("    .bytes{}", hex(undecoded))));
        lines
    }

    /// The directives for an attribute of code, each with the offset at which it is to stand.
    fn code_attribute(&self, method: &Member<'a>, attribute: Attribute<'a>, name: &[u8]) -> Option<Vec<(u32, String)>> {
        match name {
            b"LineNumberTable" => {
                Some(attribute.table()?.map(|[at, line]| (at.into(), format!(".line {line}"))).collect())
            }
            b"LocalVariableTable" => {
                let line = |[start, length, name, of, slot]: [u16; 5]| {
                    let (name, of, end) =
                        (self.constants.utf8(name), self.constants.utf8(of), start.wrapping_add(length));
                    (0, format!(".var {slot} is {name} {of} from {start} to {end}"))
                };
                Some(attribute.table()?.map(line).collect())
            }
            b"StackMapTable" if self.class.version.major >= FIRST_TABLE_VERSION => {
                let mut locals = usize::from(method.access & access::STATIC == 0);
                descriptor::parse_method(self.class.pool.utf8(method.descriptor_index).ok()?, |_| locals += 1)?;
                frames::lines(&self.constants, attribute.body, locals)
            }
            _ => None,
        }
    }

    fn instruction(&self, code: &Code<'a>, instruction: &Instruction<'a>, place: &dyn Fn(u32) -> String) -> String {
        let must_be_zero = match instruction.opcode.operands() {
            Operands::InterfaceMethod => &instruction.bytes[4..],
            Operands::CallSite => &instruction.bytes[3..],
            _ => instruction.switch().map_or(&[][..], |switch| switch.padding),
        };
        if must_be_zero.iter().any(|&byte| byte != 0) || instruction.targets().any(|to| to as usize > code.bytes.len())
        {
            return format!(".bytes{} ; {}", hex(instruction.bytes), instruction.opcode.mnemonic());
        }
        let mut text = instruction::words(&self.constants, instruction, place);
        if let Some(switch) = instruction.switch() {
            for (case, (key, target)) in switch.cases().enumerate() {
                text += &match instruction.opcode {
                    Opcode::Tableswitch if case == 0 => format!(" {key}\n        {}", place(target)),
                    Opcode::Tableswitch => format!("\n        {}", place(target)),
                    _ => format!("\n        {key} : {}", place(target)),
                };
            }
            text += &format!("\n        default : {}", place(switch.default));
        }
        text
    }
}
