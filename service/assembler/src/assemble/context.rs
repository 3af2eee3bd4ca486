//! What every part of a class is assembled with: the place in the text, and the constants so far.

use std::collections::HashMap;

use classgate_classfile::write::{PoolBuilder, WriteError, put_cells, put_count};
use classgate_classfile::{Constant, Version, descriptor};

use crate::error::Result;
use crate::limits::{Budget, NESTING};
use crate::syntax::Cursor;

pub(super) struct Context<'t, 'b> {
    pub text: Cursor<'t>,
    pub pool: PoolBuilder,
    pub budget: &'b mut Budget,
    pub version: Version,
    /// The index of the class itself, once it is known.
    pub this_class: Option<u16>,
    /// The constants that `.const` has named.
    pub constant_names: HashMap<&'t str, u16>,
    /// The rows of `BootstrapMethods`.
    pub bootstraps: Vec<Vec<u8>>,
    bootstrap_rows: HashMap<Vec<u8>, u16>,
    /// Whether the text's own line numbers go into the class.
    pub numbers_lines: bool,
    depth: usize,
}

impl<'t, 'b> Context<'t, 'b> {
    pub fn new(text: Cursor<'t>, version: Version, budget: &'b mut Budget) -> Self {
        Context {
            text,
            pool: PoolBuilder::default(),
            budget,
            version,
            this_class: None,
            constant_names: HashMap::new(),
            bootstraps: Vec::new(),
            bootstrap_rows: HashMap::new(),
            numbers_lines: true,
            depth: 0,
        }
    }

    /// Blames what the writer refused on the place that the text has reached.
    pub fn written<T>(&self, result: std::result::Result<T, WriteError>) -> Result<T> {
        result.map_err(|error| self.text.at().error(error))
    }

    pub fn add(&mut self, constant: Constant<'_>) -> Result<u16> {
        let index = self.pool.add(constant);
        self.written(index)
    }

    pub fn add_utf8(&mut self, text: &[u8]) -> Result<u16> {
        self.add(Constant::Utf8(text))
    }

    pub fn add_class(&mut self, name: &[u8]) -> Result<u16> {
        let index = self.pool.add_class(name);
        self.written(index)
    }

    /// The row of a bootstrap method with these arguments. With `is_fresh`, an equal row is not shared.
    pub fn add_bootstrap(&mut self, handle: u16, arguments: &[u16], is_fresh: bool) -> Result<u16> {
        let mut row = cells(&[handle]);
        self.written(put_count(&mut row, arguments.len(), "bootstrap arguments"))?;
        put_cells(&mut row, arguments);
        let next = self.written(u16::try_from(self.bootstraps.len()).or(Err(WriteError::TooMany("bootstraps"))))?;
        let first = *self.bootstrap_rows.entry(row.clone()).or_insert(next);
        if first != next && !is_fresh {
            return Ok(first);
        }
        self.bootstraps.push(row);
        Ok(next)
    }

    /// Counts `bytes` of output against the limit.
    pub fn spend(&mut self, bytes: usize) -> Result<()> {
        self.budget.spend(bytes, self.text.at())
    }

    /// The argument slots of the descriptor at `index`, if it is one. Reading it counts as output, since a short
    /// `#index` can name a long descriptor again and again.
    pub fn argument_slots(&mut self, index: u16) -> Result<Option<u32>> {
        self.spend(self.pool.utf8(index).map_or(0, <[u8]>::len))?;
        Ok(self.pool.utf8(index).and_then(descriptor::argument_slots))
    }

    /// Runs `read` one level deeper.
    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == NESTING {
            return Err(self.text.at().error(format!("this is nested past the limit of {NESTING} levels")));
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }
}

/// The bytes of two-byte cells.
pub(super) fn cells(values: &[u16]) -> Vec<u8> {
    let mut bytes = Vec::new();
    put_cells(&mut bytes, values);
    bytes
}
