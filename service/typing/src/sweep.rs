//! The linear sweep: type checking in one pass, given a frame wherever paths meet (`wtl_method` in Klein and Nipkow).
//!
//! It accepts a method only if the declared frames, together with those that it works out between them, are a
//! well-typing: every reachable instruction applies to its frame, and what it leaves is assignable to the frame of each
//! successor, handlers included. The declared frames are not trusted; a wrong one can only make the sweep fail.

use classgate_classfile::{Instruction, Opcode};

use crate::{Effect, Environment, Fault, Frame, Rulebook, State, TypingRule};

/// Where the sweep gets its declared frames: a `StackMapTable`, or a certificate.
///
/// A source must make sure that every offset that it lets control [flow to](FrameSource::flow_to) is one at which the
/// sweep [takes](FrameSource::take) a frame at least as general.
pub trait FrameSource<E: Environment> {
    /// Whether code that nothing reaches may go without a frame. Only its operands are checked then.
    const ALLOWS_DEAD_CODE: bool;

    /// Whether a frame is declared for the instruction at `offset`. Called once for each instruction, in order.
    fn declares(&mut self, offset: u32) -> Result<bool, Fault>;

    /// Replaces `frame` with the one declared at `offset`. If `is_reached`, `frame` has come from the instruction
    /// before, and must pass [`Rulebook::check_flow`] first.
    fn take(
        &mut self,
        rules: &mut Rulebook<'_, E>,
        offset: u32,
        frame: &mut Frame<'_>,
        is_reached: bool,
    ) -> Result<(), Fault>;

    /// Checks that control may jump to `target` in `state`.
    fn flow_to(&mut self, rules: &mut Rulebook<'_, E>, target: u32, state: State<'_>) -> Result<(), Fault>;

    /// Sees each instruction before it is checked, with its frame if anything reaches it.
    #[inline]
    fn visit(&mut self, _instruction: &Instruction<'_>, _state: Option<State<'_>>) -> Result<(), Fault> {
        Ok(())
    }
}

/// Checks the method of `rules`, starting from `frame` as [`Rulebook::enter`] left it.
///
/// The caller checks the exception table's rows, with [`Rulebook::check_handler`].
#[inline]
pub fn sweep<E: Environment, S: FrameSource<E>>(
    rules: &mut Rulebook<'_, E>,
    source: &mut S,
    frame: &mut Frame<'_>,
) -> Result<(), Fault> {
    let code = rules.code;
    let recheck_from = if code.handlers().len() == 0 { u32::MAX } else { 0 };
    let mut sweep = Sweep { is_reached: true, recheck_from, recheck_at: recheck_from };
    let mut last = 0;
    for instruction in code.instructions() {
        let instruction = instruction.map_err(|offset| Fault::new(TypingRule::Instruction).at(offset))?;
        last = instruction.offset;
        sweep.advance(rules, source, frame, &instruction).map_err(|fault| fault.at(last))?;
    }
    if sweep.is_reached { Err(Fault::new(TypingRule::FallsOffEnd).at(last)) } else { Ok(()) }
}

struct Sweep {
    /// Whether the last instruction can pass control to the next.
    is_reached: bool,
    /// The handlers need not see a frame again before this offset, at which the next range starts.
    recheck_at: u32,
    /// What `recheck_at` becomes when the locals change: 0, or never if there are no handlers.
    recheck_from: u32,
}

impl Sweep {
    #[cfg_attr(not(feature = "small"), inline(always))]
    fn advance<E: Environment, S: FrameSource<E>>(
        &mut self,
        rules: &mut Rulebook<'_, E>,
        source: &mut S,
        frame: &mut Frame<'_>,
        instruction: &Instruction<'_>,
    ) -> Result<(), Fault> {
        let offset = instruction.offset;
        rules.environment.locate(offset);
        if source.declares(offset)? {
            source.take(rules, offset, frame, self.is_reached).map_err(|fault| fault.towards(offset))?;
            self.recheck_at = self.recheck_from;
        } else if !self.is_reached {
            source.visit(instruction, None)?;
            return if S::ALLOWS_DEAD_CODE {
                rules.check_operands(instruction)
            } else {
                Err(Fault::new(TypingRule::FrameMissing))
            };
        }
        source.visit(instruction, Some(frame.state()))?;
        if offset >= self.recheck_at {
            self.recheck_at = throw(rules, source, offset, frame.state())?;
        }

        let effect = rules.step(instruction, frame)?;
        if effect != Effect::None && self.recheck_from == 0 {
            self.recheck_at = 0;
            if let Some(flags) = rules.flags_after_failed_constructor(effect, frame.flags) {
                throw(rules, source, offset, State { flags, ..frame.state() })?;
            }
        }

        self.is_reached = true;
        if instruction.opcode.transfers_control() {
            if instruction.opcode.is_jsr() || instruction.opcode == Opcode::Ret {
                return Err(Fault::new(TypingRule::Subroutine));
            }
            self.is_reached = instruction.opcode.falls_through();
            for target in instruction.targets() {
                source.flow_to(rules, target, frame.state()).map_err(|fault| fault.towards(target))?;
            }
        }
        Ok(())
    }
}

/// Shows the locals of `state` to each handler that guards `offset`, and gives the start of the next guarded range.
fn throw<E: Environment, S: FrameSource<E>>(
    rules: &mut Rulebook<'_, E>,
    source: &mut S,
    offset: u32,
    state: State<'_>,
) -> Result<u32, Fault> {
    let mut next_start = u32::MAX;
    rules.environment.spend(rules.code.handlers().len())?;
    for handler in rules.code.handlers() {
        if handler.covers(offset) {
            let (stack, target) = ([rules.caught_type(&handler)?], handler.target.into());
            source.flow_to(rules, target, State { stack: &stack, ..state }).map_err(|fault| fault.towards(target))?;
        } else if u32::from(handler.start) > offset {
            next_start = next_start.min(handler.start.into());
        }
    }
    Ok(next_start)
}
