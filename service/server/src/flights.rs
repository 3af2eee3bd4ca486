//! Work in flight, shared by all who ask for the same key and owned by none of them.

use std::collections::HashMap;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use futures_util::FutureExt;
use tokio::sync::watch;
use tracing::Instrument;

use crate::digest::Digest;
use crate::error::Error;

/// One run, which will give a `T`.
#[derive(Clone)]
pub(crate) struct Flight<T> {
    result: watch::Receiver<Option<Result<T, Error>>>,
}

impl<T: Clone> Flight<T> {
    pub async fn result(&mut self) -> Result<T, Error> {
        let result = self.result.wait_for(Option::is_some).await;
        result.ok().and_then(|result| result.clone()).unwrap_or(Err(Error::ShuttingDown))
    }
}

/// Whether a request caused the run that answers it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Started,
    Joined,
}

pub(crate) struct Flights<T> {
    running: Arc<Mutex<HashMap<Digest, Flight<T>>>>,
    /// Each task holds a receiver, so this is closed whenever nothing runs.
    tasks: watch::Sender<()>,
}

impl<T: Clone + Send + Sync + 'static> Flights<T> {
    pub fn new() -> Self {
        Self { running: Arc::default(), tasks: watch::Sender::new(()) }
    }

    /// Joins the run for `key`. If there is none, `start` gives the work, which then goes on whoever stops waiting.
    pub fn join_or_start<Work: Future<Output = Result<T, Error>> + Send + 'static>(
        &self,
        key: Digest,
        start: impl FnOnce() -> Result<Work, Error>,
    ) -> Result<(Flight<T>, Role), Error> {
        let mut running = lock(&self.running);
        if let Some(flight) = running.get(&key) {
            return Ok((flight.clone(), Role::Joined));
        }
        let work = start()?.in_current_span();
        let (sender, result) = watch::channel(None);
        let flight = Flight { result };
        running.insert(key, flight.clone());
        drop(running);

        let (running, task) = (Arc::clone(&self.running), self.tasks.subscribe());
        tokio::spawn(async move {
            let result = AssertUnwindSafe(work).catch_unwind().await;
            lock(&running).remove(&key);
            sender.send_replace(Some(result.unwrap_or_else(|_| Err(Error::internal("a task panicked")))));
            drop(task);
        });
        Ok((flight, Role::Started))
    }

    /// Returns when the run for `key` has ended, if there is one.
    pub async fn landed(&self, key: Digest) {
        let flight = lock(&self.running).get(&key).cloned();
        if let Some(mut flight) = flight {
            drop(flight.result().await);
        }
    }

    /// Returns when nothing runs.
    pub async fn idle(&self) {
        self.tasks.closed().await;
    }
}

/// No panic can leave the table half changed, so poisoning means nothing.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
