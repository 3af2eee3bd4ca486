//! Work in flight, shared by all who ask for the same key and owned by none of them.

use std::collections::{HashMap, VecDeque};
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use futures_util::FutureExt;
use tokio::sync::watch;

use crate::digest::Digest;
use crate::error::Error;
use crate::limits;

/// One run, which will give a `T`. `About` is what can be seen of it meanwhile.
#[derive(Clone)]
pub(crate) struct Flight<About, T> {
    pub about: About,
    result: watch::Receiver<Option<Result<T, Error>>>,
}

impl<About, T: Clone> Flight<About, T> {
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

pub(crate) struct Flights<About, T> {
    table: Arc<Mutex<Table<About, T>>>,
    /// Each task holds a receiver, so this is closed whenever nothing runs.
    tasks: watch::Sender<()>,
}

struct Table<About, T> {
    running: HashMap<Digest, Flight<About, T>>,
    /// Oldest first. They are for clients that poll, and never answer a new request.
    failed: VecDeque<(Digest, About, Error)>,
}

impl<About: Clone + Send + 'static, T: Clone + Send + Sync + 'static> Flights<About, T> {
    pub fn new() -> Self {
        let table = Table { running: HashMap::new(), failed: VecDeque::new() };
        Self { table: Arc::new(Mutex::new(table)), tasks: watch::Sender::new(()) }
    }

    /// Joins the run for `key`. If there is none, `start` gives the work, which then goes on whoever stops waiting.
    pub fn join_or_start<Work: Future<Output = Result<T, Error>> + Send + 'static>(
        &self,
        key: Digest,
        about: About,
        start: impl FnOnce() -> Result<Work, Error>,
    ) -> Result<(Flight<About, T>, Role), Error> {
        let mut table = lock(&self.table);
        if let Some(flight) = table.running.get(&key) {
            return Ok((flight.clone(), Role::Joined));
        }
        let work = start()?;
        let (sender, result) = watch::channel(None);
        let flight = Flight { about, result };
        table.running.insert(key, flight.clone());
        drop(table);

        let (table, task) = (Arc::clone(&self.table), self.tasks.subscribe());
        tokio::spawn(async move {
            let result = AssertUnwindSafe(work).catch_unwind().await;
            let result = result.unwrap_or_else(|_| Err(Error::internal("a task panicked")));
            lock(&table).finish(key, result.as_ref().err());
            sender.send_replace(Some(result));
            drop(task);
        });
        Ok((flight, Role::Started))
    }

    pub fn running(&self, key: Digest) -> Option<About> {
        lock(&self.table).running.get(&key).map(|flight| flight.about.clone())
    }

    pub fn last_failure(&self, key: Digest) -> Option<(About, Error)> {
        let table = lock(&self.table);
        table.failed.iter().rfind(|(failed, ..)| *failed == key).map(|(_, about, error)| (about.clone(), error.clone()))
    }

    /// Returns when nothing runs.
    pub async fn idle(&self) {
        self.tasks.closed().await;
    }
}

impl<About, T> Table<About, T> {
    fn finish(&mut self, key: Digest, error: Option<&Error>) {
        if let (Some(flight), Some(error)) = (self.running.remove(&key), error) {
            if self.failed.len() == limits::REMEMBERED_FAILURES {
                self.failed.pop_front();
            }
            self.failed.push_back((key, flight.about, error.clone()));
        }
    }
}

/// No panic can leave the table half changed, so poisoning means nothing.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
