//! Holds, counts and breaks a server's jobs, so that no test depends on how long one takes.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::time::Duration;

use classgate_server::Observer;
use classgate_verifier::Control;

use super::eventually;

#[derive(Default)]
pub struct Gate {
    /// The jobs that are held are those that start before this many have.
    holding: AtomicUsize,
    panic_next: AtomicBool,
    started: AtomicUsize,
    cancelled: AtomicUsize,
}

impl Gate {
    /// From now on a job stays on its worker until it is released or cancelled.
    pub fn hold(&self) {
        self.hold_first(usize::MAX);
    }

    pub fn hold_first(&self, jobs: usize) {
        self.holding.store(jobs, SeqCst);
    }

    pub fn release(&self) {
        self.hold_first(0);
    }

    pub fn panic_in_next_job(&self) {
        self.panic_next.store(true, SeqCst);
    }

    pub fn started(&self) -> usize {
        self.started.load(SeqCst)
    }

    pub async fn until_started(&self, jobs: usize) {
        eventually("a job starts", async || (self.started() == jobs).then_some(())).await;
    }

    pub async fn until_cancelled(&self, jobs: usize) {
        eventually("a job is cancelled", async || (self.cancelled.load(SeqCst) == jobs).then_some(())).await;
    }
}

impl Observer for Gate {
    fn job_started(&self, control: &Control<'_>) {
        let number = self.started.fetch_add(1, SeqCst);
        assert!(!self.panic_next.swap(false, SeqCst), "the test asked for this panic");
        while number < self.holding.load(SeqCst) {
            if control.cancel.load(SeqCst) {
                self.cancelled.fetch_add(1, SeqCst);
                return;
            }
            std::thread::sleep(Duration::from_millis(2));
        }
    }
}
