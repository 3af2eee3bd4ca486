//! Instructions and their operands.

use classgate_classfile::write::put_cells;
use classgate_classfile::{Constant, Opcode, Operands};

use super::code::CodeBuilder;
use super::constants::Prefer;
use super::context::Context;
use super::labels::Target;
use crate::error::Result;
use crate::syntax::Token;
use crate::words::ARRAY_TYPES;

/// The names that instructions had in the first JVMs.
const OLD_NAMES: [(&str, Opcode); 4] = [
    ("invokenonvirtual", Opcode::Invokespecial),
    ("int2byte", Opcode::I2b),
    ("int2char", Opcode::I2c),
    ("int2short", Opcode::I2s),
];

/// Reserved for debuggers, and so not in the opcode table.
const BREAKPOINT: u8 = 202;

/// The opcode, and whether the name asks for its wide form as `iload_w` does.
fn look_up(mnemonic: Token<'_>) -> Result<(Opcode, bool)> {
    let name = mnemonic.word().unwrap_or("");
    let old = || OLD_NAMES.iter().find(|old| old.0 == name).map(|old| old.1);
    let wide = || Opcode::from_mnemonic(name.strip_suffix("_w")?).filter(|&opcode| can_widen(opcode));
    let found = Opcode::from_mnemonic(name).or_else(old).map(|opcode| (opcode, false));
    found.or_else(|| Some((wide()?, true))).ok_or_else(|| {
        let what = "an instruction, a directive or a label with its `:`";
        match name.rsplit_once('_') {
            Some((stem, index)) if index.parse::<u16>().is_ok() && Opcode::from_mnemonic(stem).is_some() => {
                mnemonic.is_none_of(what, [format!("{stem} {index}").as_str()])
            }
            _ => mnemonic.is_none_of(what, Opcode::ALL.map(Opcode::mnemonic)),
        }
    })
}

fn can_widen(opcode: Opcode) -> bool {
    matches!(opcode.operands(), Operands::Local | Operands::Increment)
}

/// The most slots by which an instruction can raise the stack. Code whose stack has one height at each offset
/// reaches any offset without passing an instruction twice, so the sum over a method is room enough.
fn most_growth(opcode: Opcode) -> usize {
    use Opcode::{Aload3, Dup, Dup2X2, F2d, F2l, I2d, I2l, New, Nop};
    let pushes = opcode != Nop && opcode <= Aload3 || (Dup..=Dup2X2).contains(&opcode);
    let produces = (Opcode::Getstatic..=New).contains(&opcode);
    if pushes || produces { 2 } else { usize::from(opcode.is_jsr() || matches!(opcode, I2l | I2d | F2l | F2d)) }
}

impl<'t> CodeBuilder<'t> {
    /// Reads the operands after `mnemonic`, and appends the instruction.
    pub fn instruction(&mut self, context: &mut Context<'t, '_>, mnemonic: Token<'t>) -> Result<()> {
        // As in Jasmin, `wide` on a line of its own is left to the assembler.
        if mnemonic.is("wide") && context.text.remaining() == 0 {
            return Ok(());
        }
        self.note_line(context);
        if mnemonic.is("breakpoint") {
            self.bytes.push(BREAKPOINT);
            return Ok(());
        }
        let (opcode, is_wide) = match look_up(mnemonic)? {
            (Opcode::Wide, _) => {
                const WHAT: &str = "a load, a store, `iinc` or `ret` after `wide`";
                let modified = context.text.take(WHAT)?;
                let (opcode, _) = look_up(modified)?;
                (can_widen(opcode).then_some(opcode).ok_or_else(|| modified.is_not(WHAT))?, true)
            }
            found => found,
        };
        self.enough_stack += most_growth(opcode);
        if can_widen(opcode) {
            self.local_instruction(context, opcode, is_wide)
        } else {
            self.operands(context, opcode)
        }
    }

    fn use_local(&mut self, opcode: Opcode, local: u16) {
        let slots = if opcode.mnemonic().starts_with(['l', 'd']) { 2 } else { 1 };
        self.enough_locals = self.enough_locals.max(usize::from(local) + slots);
    }

    fn local_instruction(&mut self, context: &mut Context<'t, '_>, opcode: Opcode, is_wide: bool) -> Result<()> {
        let local = context.text.u2("a local's index")?;
        self.use_local(opcode, local);
        let range = i16::MIN.into()..=i16::MAX.into();
        let amount = (opcode == Opcode::Iinc).then(|| context.text.integer("an amount", range)).transpose()?;
        if is_wide || local > u8::MAX.into() || amount.is_some_and(|amount| i8::try_from(amount).is_err()) {
            self.bytes.extend([Opcode::Wide as u8, opcode as u8]);
            put_cells(&mut self.bytes, &[local]);
            put_cells(&mut self.bytes, amount.map(|amount| amount as u16).as_slice());
        } else {
            self.bytes.extend([opcode as u8, local as u8]);
            self.bytes.extend(amount.map(|amount| amount as u8));
        }
        Ok(())
    }

    fn operands(&mut self, context: &mut Context<'t, '_>, opcode: Opcode) -> Result<()> {
        let here = self.bytes.len();
        self.bytes.push(opcode as u8);
        let text = &mut context.text;
        match opcode.operands() {
            Operands::None | Operands::Local | Operands::Increment | Operands::Wide => {}
            Operands::ImplicitLocal(local) => self.use_local(opcode, local.into()),
            Operands::Byte => self.bytes.extend(text.sized("a number", 1)?),
            Operands::Short => self.bytes.extend(text.sized("a number", 2)?),
            Operands::ArrayType if text.at_number() => self.bytes.push(text.u1("a type's number")?),
            Operands::ArrayType => self.bytes.push(text.one_of("a primitive type such as int", &ARRAY_TYPES)?),
            Operands::Branch => self.jump(Target::read(text, here)?, 2),
            Operands::WideBranch => self.jump(Target::read(text, here)?, 4),
            Operands::TableSwitch => self.table_switch(context, here)?,
            Operands::LookupSwitch => self.lookup_switch(context, here)?,
            Operands::NarrowConstant => match context.constant(Prefer::Spelling)?.to_be_bytes() {
                [0, index] => self.bytes.push(index),
                index => {
                    self.bytes[here] = Opcode::LdcW as u8;
                    self.bytes.extend(index);
                }
            },
            Operands::Constant => {
                let prefer = if opcode == Opcode::LdcW { Prefer::Spelling } else { Prefer::Wide };
                put_cells(&mut self.bytes, &[context.constant(prefer)?]);
            }
            Operands::Class => put_cells(&mut self.bytes, &[context.class()?]),
            Operands::Field => put_cells(&mut self.bytes, &[context.member(Constant::FieldRef)?]),
            Operands::Method => put_cells(&mut self.bytes, &[context.member(Constant::MethodRef)?]),
            Operands::InterfaceMethod => self.interface_method(context)?,
            Operands::CallSite => {
                let site = context.reference_or(|context| {
                    let site = context.dynamic(Constant::InvokeDynamic)?;
                    context.add(site)
                })?;
                put_cells(&mut self.bytes, &[site, 0]);
            }
            Operands::MultiArray => {
                put_cells(&mut self.bytes, &[context.class()?]);
                self.bytes.push(context.text.u1("a number of dimensions")?);
            }
        }
        Ok(())
    }

    fn interface_method(&mut self, context: &mut Context<'t, '_>) -> Result<()> {
        let mut count = None;
        let method = context.reference_or(|context| {
            let (class, name_and_type, descriptor) = context.member_parts()?;
            let slots = descriptor.map_or(Ok(None), |index| context.argument_slots(index))?;
            count = slots.and_then(|slots| u8::try_from(slots + 1).ok());
            context.add(Constant::InterfaceMethodRef(class, name_and_type))
        })?;
        let count = match count {
            Some(count) if context.text.remaining() == 0 => count,
            _ => context.text.u1("the count of argument slots")?,
        };
        put_cells(&mut self.bytes, &[method]);
        self.bytes.extend([count, 0]);
        Ok(())
    }

    fn table_switch(&mut self, context: &mut Context<'t, '_>, here: usize) -> Result<()> {
        let low = context.text.int("the lowest key")?;
        let at = context.text.at();
        let high = context.text.at_number().then(|| context.text.int("the highest key")).transpose()?;
        let targets = self.switch_cases(context, here, |context| Target::read(&mut context.text, here))?;
        let last = i64::from(low) + targets.len() as i64 - 1;
        if i32::try_from(last).is_err() || high.is_some_and(|high| i64::from(high) != last) {
            return Err(
                at.error(format!("with {} targets from key {low}, the highest key would be {last}", targets.len()))
            );
        }
        self.bytes.extend([low, last as i32].into_iter().flat_map(i32::to_be_bytes));
        targets.into_iter().for_each(|target| self.jump(target, 4));
        Ok(())
    }

    fn lookup_switch(&mut self, context: &mut Context<'t, '_>, here: usize) -> Result<()> {
        let pairs = self.switch_cases(context, here, |context| {
            let key = context.text.int("`default` or a key")?;
            context.text.expect(":")?;
            Ok((key, Target::read(&mut context.text, here)?))
        })?;
        self.bytes.extend((pairs.len() as u32).to_be_bytes());
        for (key, target) in pairs {
            self.bytes.extend(key.to_be_bytes());
            self.jump(target, 4);
        }
        Ok(())
    }

    /// Reads cases up to `default : target`, and appends the padding and that default.
    fn switch_cases<T>(
        &mut self,
        context: &mut Context<'t, '_>,
        here: usize,
        case: impl Fn(&mut Context<'t, '_>) -> Result<T>,
    ) -> Result<Vec<T>> {
        const DEFAULT: &str = "default : LABEL";
        let mut cases = Vec::new();
        loop {
            context.text.flow(DEFAULT)?;
            if context.text.eat("default") {
                break;
            }
            if context.text.peek_word().starts_with('.') {
                return Err(context.text.expected(&format!("`{DEFAULT}` to end the switch")));
            }
            context.spend(size_of::<T>())?;
            cases.push(case(context)?);
        }
        context.text.eat(":");
        self.bytes.resize(self.bytes.len().next_multiple_of(4), 0);
        self.jump(Target::read(&mut context.text, here)?, 4);
        Ok(cases)
    }
}
