//! Meters the rewriting of one method. Inlining can grow exponentially with the depth of nesting.

use classgate_typing::{Fault, TypingRule};

use crate::Limits;

/// What is left of the limits on one method. Memory is never given back, which errs on the safe side.
pub(super) struct Budget {
    steps: u64,
    bytes: u64,
}

impl Budget {
    pub fn new(limits: &Limits) -> Self {
        Self { steps: limits.method_steps, bytes: limits.method_memory }
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), Fault> {
        self.steps = self.steps.checked_sub(steps as u64).ok_or_else(|| Fault::new(TypingRule::Steps))?;
        Ok(())
    }

    /// Accounts for `count` values of type `T`.
    pub fn hold<T>(&mut self, count: usize) -> Result<(), Fault> {
        let bytes = (count * size_of::<T>()) as u64;
        self.bytes = self.bytes.checked_sub(bytes).ok_or_else(|| Fault::new(TypingRule::Memory))?;
        Ok(())
    }
}
