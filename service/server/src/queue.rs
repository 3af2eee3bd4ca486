//! Takes tickets from the queues, with apalis, and hands them to the use cases.

use std::sync::Arc;

use apalis::prelude::*;
use futures_util::{StreamExt, stream};
use tokio::sync::Notify;

use crate::app::Core;
use crate::error::Error;
use crate::store::{Database, Queue, Ticket};
use crate::{limits, random};

/// Works off one queue until the server drains. apalis gives up when the database fails, so it is started again, under a
/// new name: the tickets that it held are then handed out anew, like those of a dead worker.
pub(crate) async fn work(core: Arc<Core>, queue: Queue) {
    while !core.draining.is_cancelled() {
        if let Err(error) = run(&core, queue).await {
            tracing::warn!("the worker for {} stopped, and starts again: {error}", queue.name());
            core.draining.run_until_cancelled(tokio::time::sleep(limits::JOB_RETRY)).await;
        }
    }
}

async fn run(core: &Arc<Core>, queue: Queue) -> Result<(), WorkerError> {
    let (at_once, arrivals) = match queue {
        Queue::Verifications => (core.config.workers, Arc::clone(&core.signals.job_added)),
        Queue::Deliveries => (limits::DELIVERIES_AT_ONCE, Arc::clone(&core.signals.delivery_added)),
    };
    // What this replica adds it sees at once, and what others add at the next look.
    let mut looks = Box::pin(stream::unfold(arrivals, |arrivals: Arc<Notify>| async move {
        drop(tokio::time::timeout(limits::QUEUE_POLL, arrivals.notified()).await);
        Some(((), arrivals))
    }));
    // apalis polls this once and may then sleep, so it is woken to poll again and arm the next look.
    let looks = stream::poll_fn(move |context| {
        looks.poll_next_unpin(context).map(|look| look.inspect(|()| context.waker().wake_by_ref()))
    });
    let handler = {
        let core = Arc::clone(core);
        move |ticket: Ticket| handle(Arc::clone(&core), queue, ticket)
    };
    let (name, draining) = (format!("{}-{}", queue.name(), random::id()), core.draining.clone());
    let stop = async move {
        draining.cancelled().await;
        Ok::<_, WorkerError>(())
    };
    macro_rules! run_on {
        ($backend:ident, $storage:ident, $pool:expr) => {{
            let config = $backend::Config::default()
                .queue(queue.name())
                .batch_size(1)
                .heartbeat_interval(core.config.heartbeat())
                .missed_heartbeats(limits::MISSED_HEARTBEATS as usize);
            let backend = $backend::$storage::<Ticket>::new($pool).with_config(config).poll_with_stream(looks);
            WorkerBuilder::new(name).backend(backend).concurrency(at_once).build(handler).run_until(stop).await
        }};
    }
    match &core.store.database {
        Database::Postgres(pools) => run_on!(apalis_postgres, PostgresStorage, &pools.queue),
        Database::Sqlite(pools) => run_on!(apalis_sqlite, SqliteStorage, &pools.queue),
    }
}

/// The work is a task of its own, so that it goes on if apalis stops. A ticket that fails is handed out again.
///
/// A server that drains gives its tickets back at once and keeps its claims. While apalis waits for a handler to end, it
/// leaves its own queries unpolled, and one of those may hold SQLite's only writer.
async fn handle(core: Arc<Core>, queue: Queue, ticket: Ticket) -> Result<(), BoxDynError> {
    let (tasks, draining) = (core.tasks.clone(), core.draining.clone());
    let work = tasks.spawn(async move {
        match queue {
            Queue::Verifications => core.work_on_job(&ticket).await,
            Queue::Deliveries => core.work_on_delivery(&ticket).await,
        }
    });
    let done = draining.run_until_cancelled(work).await.ok_or(Error::ShuttingDown)?;
    if !matches!(done, Ok(Ok(()))) {
        draining.run_until_cancelled(tokio::time::sleep(limits::JOB_RETRY)).await;
    }
    Ok(done??)
}
