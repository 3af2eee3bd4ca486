//! The bounded pool in which all CPU-heavy work runs, off the async threads.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

use classgate_verifier::Control;
use tokio::sync::{OwnedSemaphorePermit, Semaphore, watch};

use crate::error::Error;

/// Is told of the work that a server does.
pub trait Observer: Send + Sync {
    /// Called on the worker's thread as each job starts. The job waits for it to return, and a panic fails the job.
    fn job_started(&self, control: &Control<'_>);
}

impl Observer for () {
    fn job_started(&self, _: &Control<'_>) {}
}

#[derive(Clone, Copy)]
pub(crate) struct PoolSize {
    /// Jobs that run at once. It is also the number of cores that they share.
    pub workers: usize,
    /// Jobs that may wait for a worker.
    pub queue_depth: usize,
    pub job_timeout: Duration,
}

/// How far a job has come.
#[derive(Default)]
pub(crate) struct Progress {
    pub classes_done: AtomicUsize,
    /// Its row goes with its result, and that must not be taken for a cancellation.
    pub is_being_stored: AtomicBool,
}

pub(crate) struct Pool {
    size: PoolSize,
    /// One permit for each job, running or waiting.
    places: Arc<Semaphore>,
    workers: Arc<Semaphore>,
    threads_in_use: AtomicUsize,
    closed: watch::Sender<bool>,
    observer: Arc<dyn Observer>,
}

/// A place in the pool, good for one job. It is free again when the last copy is dropped.
#[derive(Clone)]
pub(crate) struct Ticket {
    pool: Arc<Pool>,
    _place: Option<Arc<OwnedSemaphorePermit>>,
}

/// A ticket whose turn has come.
pub(crate) struct Worker {
    ticket: Ticket,
    threads: usize,
    _permit: OwnedSemaphorePermit,
}

impl Pool {
    pub fn new(size: PoolSize, observer: Arc<dyn Observer>) -> Arc<Self> {
        Arc::new(Self {
            places: Arc::new(Semaphore::new(size.workers + size.queue_depth)),
            workers: Arc::new(Semaphore::new(size.workers)),
            threads_in_use: AtomicUsize::new(0),
            closed: watch::Sender::new(false),
            size,
            observer,
        })
    }

    /// Takes a place, or refuses at once.
    pub fn admit(self: &Arc<Self>) -> Result<Ticket, Error> {
        let place = Arc::clone(&self.places).try_acquire_owned().map_err(|_| Error::Overloaded)?;
        Ok(Ticket { pool: Arc::clone(self), _place: Some(Arc::new(place)) })
    }

    pub fn is_full(&self) -> bool {
        self.places.available_permits() == 0
    }

    /// A job from the queue is never refused: no more are taken from there than there are workers.
    pub fn place_for_job(self: &Arc<Self>) -> Ticket {
        self.admit().unwrap_or_else(|_| Ticket { pool: Arc::clone(self), _place: None })
    }

    /// Fails every job, waiting or running, now and from now on.
    pub fn close(&self) {
        self.workers.close();
        self.closed.send_replace(true);
    }

    /// A lone job gets every core, and jobs in company get a share of what is free. As each gets at least one, fewer
    /// than twice as many threads run as there are workers.
    fn claim_threads(&self) -> usize {
        let PoolSize { workers, queue_depth, .. } = self.size;
        let jobs = workers + queue_depth - self.places.available_permits();
        let share = |in_use: usize| (workers / jobs.max(1)).min(workers.saturating_sub(in_use)).max(1);
        share(self.threads_in_use.update(Ordering::Relaxed, Ordering::Relaxed, |in_use| in_use + share(in_use)))
    }
}

impl Ticket {
    /// Waits for a worker, first come first served.
    pub async fn worker(self) -> Result<Worker, Error> {
        let permit = Arc::clone(&self.pool.workers).acquire_owned().await.map_err(|_| Error::ShuttingDown)?;
        Ok(Worker { threads: self.pool.claim_threads(), ticket: self, _permit: permit })
    }
}

impl Worker {
    /// Runs the job on a thread of its own. A timeout, the pool's closing and dropping this future all cancel it; the
    /// worker is free when the job has really stopped.
    pub async fn run<T: Send + 'static>(
        self,
        progress: Arc<Progress>,
        job: impl FnOnce(&Control<'_>) -> Result<T, Error> + Send + 'static,
    ) -> Result<T, Error> {
        let timeout = self.ticket.pool.size.job_timeout;
        let mut closed = self.ticket.pool.closed.subscribe();
        let guard = CancelOnDrop::default();
        let cancel = Arc::clone(&guard.0);
        let thread = tokio::task::spawn_blocking(move || {
            let worker = self;
            let control = Control { threads: worker.threads, cancel: &cancel, progress: &progress.classes_done };
            worker.ticket.pool.observer.job_started(&control);
            job(&control)
        });
        tokio::select! {
            biased;
            ended = thread => ended.map_err(Error::internal)?,
            () = tokio::time::sleep(timeout) => Err(Error::TimedOut(timeout)),
            _ = closed.wait_for(|closed| *closed) => Err(Error::ShuttingDown),
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.ticket.pool.threads_in_use.fetch_sub(self.threads, Ordering::Relaxed);
    }
}

#[derive(Default)]
struct CancelOnDrop(Arc<AtomicBool>);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pool(workers: usize) -> Arc<Pool> {
        Pool::new(PoolSize { workers, queue_depth: 8, job_timeout: Duration::from_secs(600) }, Arc::new(()))
    }

    #[tokio::test]
    async fn a_lone_job_gets_every_core_and_latecomers_get_one() {
        let pool = pool(8);
        let lone = pool.admit().unwrap().worker().await.unwrap();
        let late = pool.admit().unwrap().worker().await.unwrap();
        assert_eq!((lone.threads, late.threads), (8, 1));
        drop((lone, late));
        assert_eq!(pool.admit().unwrap().worker().await.unwrap().threads, 8);
    }

    #[tokio::test]
    async fn jobs_that_come_together_share_the_cores() {
        let pool = pool(8);
        let (first, second) = (pool.admit().unwrap(), pool.admit().unwrap());
        let (first, second) = (first.worker().await.unwrap(), second.worker().await.unwrap());
        assert_eq!((first.threads, second.threads), (4, 4));
    }

    #[tokio::test]
    async fn a_job_that_nobody_waits_for_is_cancelled() {
        let pool = pool(1);
        let (started, has_started) = tokio::sync::oneshot::channel();
        let running = pool.admit().unwrap().worker().await.unwrap().run(Arc::default(), |control| {
            started.send(()).unwrap();
            while !control.cancel.load(Ordering::Relaxed) {
                std::thread::sleep(Duration::from_millis(1));
            }
            Ok(())
        });
        tokio::select! {
            _ = running => panic!("the job ended without being cancelled"),
            _ = has_started => {}
        }
        let next = tokio::time::timeout(Duration::from_secs(60), pool.admit().unwrap().worker()).await;
        assert!(matches!(next, Ok(Ok(_))), "the only worker was not freed");
    }
}
