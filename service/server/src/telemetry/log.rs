//! Writes the log in batches, so that requests wait neither for a disk nor for each other's lines.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, PoisonError};
use std::{mem, thread};

use tracing::{Level, Metadata};
use tracing_subscriber::fmt::MakeWriter;

use crate::limits;

pub(super) struct BatchedLog<W>(Arc<Shared<W>>);

struct Shared<W> {
    pending: Mutex<Vec<u8>>,
    out: Mutex<W>,
}

/// Takes one whole line in each write.
pub(super) struct Line<'a, W> {
    log: &'a BatchedLog<W>,
    /// A warning may be the last thing that the process says.
    is_urgent: bool,
}

impl<W: Write + Send + 'static> BatchedLog<W> {
    pub fn start(out: W) -> io::Result<Self> {
        let log = Self::new(out);
        let shared = Arc::downgrade(&log.0);
        thread::Builder::new().name("log".into()).spawn(move || {
            while shared.upgrade().map(|shared| Self(shared).flush()).is_some() {
                thread::sleep(limits::LOG_DELAY);
            }
        })?;
        Ok(log)
    }
}

impl<W: Write> BatchedLog<W> {
    fn new(out: W) -> Self {
        Self(Arc::new(Shared { pending: Mutex::default(), out: Mutex::new(out) }))
    }

    pub fn flush(&self) {
        // Holding this first keeps the batches in order.
        let mut out = self.0.out.lock().unwrap_or_else(PoisonError::into_inner);
        let batch = mem::take(&mut *self.0.pending.lock().unwrap_or_else(PoisonError::into_inner));
        // There is nowhere to tell of a log that cannot be written.
        drop(out.write_all(&batch));
    }
}

impl<W> Clone for BatchedLog<W> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<'a, W: Write + 'a> MakeWriter<'a> for BatchedLog<W> {
    type Writer = Line<'a, W>;

    fn make_writer(&'a self) -> Self::Writer {
        Line { log: self, is_urgent: true }
    }

    fn make_writer_for(&'a self, event: &Metadata<'_>) -> Self::Writer {
        Line { log: self, is_urgent: *event.level() <= Level::WARN }
    }
}

impl<W: Write> Write for Line<'_, W> {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        let mut pending = self.log.0.pending.lock().unwrap_or_else(PoisonError::into_inner);
        pending.extend_from_slice(line);
        let is_due = self.is_urgent || pending.len() >= limits::LOG_BATCH_BYTES;
        drop(pending);
        if is_due {
            self.log.flush();
        }
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.log.flush();
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_wait_in_order_for_a_warning_or_a_full_batch() {
        let log = BatchedLog::new(Vec::new());
        let write = |line: &[u8], is_urgent| {
            Line { log: &log, is_urgent }.write_all(line).unwrap();
            log.0.out.lock().unwrap().clone()
        };
        assert_eq!(write(b"info\n", false), b"");
        assert_eq!(write(b"warning\n", true), b"info\nwarning\n");
        assert_eq!(write(&vec![0; limits::LOG_BATCH_BYTES], false).len(), 13 + limits::LOG_BATCH_BYTES);
    }
}
