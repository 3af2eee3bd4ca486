//! How a verification stands: asking, waiting, watching and cancelling.

use std::pin::pin;
use std::sync::Arc;

use classgate_api::v1::{State, Verification};
use futures_util::{Stream, stream};
use prost::Message;
use tokio::time::{Instant, sleep, timeout_at};

use super::{Answer, App};
use crate::config::Role;
use crate::digest::Digest;
use crate::error::Error;
use crate::{clock, limits};

impl App {
    /// The result, or the state of the work.
    pub async fn verification(&self, id: &str) -> Result<Verification, Error> {
        self.look_up(parse_id(id)?).await?.ok_or(Error::NoSuchVerification)
    }

    /// A finished verification, or why there is none.
    pub(super) async fn result(&self, id: &str) -> Result<(Digest, Verification), Error> {
        let found = unless_failed(self.verification(id).await?)?;
        if found.state() == State::Done { Ok((parse_id(id)?, found)) } else { Err(Error::NotFinished) }
    }

    /// Cancelling what is cancelled is no error, so the request can be repeated.
    pub async fn cancel(&self, id: &str) -> Result<Verification, Error> {
        if self.store.database.cancel_job(&self.tenant.name, parse_id(id)?).await? {
            self.metrics.job_ended("cancelled");
            self.signals.job_ended.notify_waiters();
        }
        let now = self.verification(id).await?;
        if now.state() == State::Cancelled { Ok(now) } else { Err(Error::AlreadyEnded) }
    }

    /// The state now, again whenever it changes or has not been sent for a while, and last how it ended.
    pub async fn watch(
        self: &Arc<Self>,
        id: &str,
    ) -> Result<impl Stream<Item = Result<Verification, Error>> + use<>, Error> {
        let (first, id) = (self.verification(id).await?, parse_id(id)?);
        let steps = stream::try_unfold((Arc::clone(self), first, true), move |(app, last, is_first)| async move {
            if !is_first && has_ended(&last) {
                return Ok(None);
            }
            let next = if is_first { last } else { app.next_state(id, &last).await? };
            Ok(Some((next.clone(), (app, next, false))))
        });
        Ok(steps)
    }

    async fn next_state(&self, id: Digest, last: &Verification) -> Result<Verification, Error> {
        let repeat_at = Instant::now() + self.config.keep_alive();
        loop {
            self.draining.run_until_cancelled(sleep(limits::QUEUE_POLL)).await.ok_or(Error::ShuttingDown)?;
            let now = self.look_up(id).await?.ok_or(Error::NoSuchVerification)?;
            if (now.state, now.classes_done) != (last.state, last.classes_done) || Instant::now() >= repeat_at {
                return Ok(now);
            }
        }
    }

    /// How it stands when it has ended, when the time is up, or when a server that drains can expect no end.
    pub(crate) async fn wait_for(&self, id: Digest, deadline: Instant) -> Result<Verification, Error> {
        let mut pause = limits::FIRST_POLL;
        loop {
            let mut ended = pin!(self.signals.job_ended.notified());
            ended.as_mut().enable();
            let now = self.look_up(id).await?.ok_or(Error::NoSuchVerification)?;
            let may_end_here = now.state() == State::Running && self.config.role != Role::Api;
            if has_ended(&now) || Instant::now() >= deadline || (self.draining.is_cancelled() && !may_end_here) {
                return Ok(now);
            }
            // Every job's end wakes every waiter, so the first pause also bounds how often each looks.
            sleep(limits::FIRST_POLL).await;
            drop(timeout_at(deadline.min(Instant::now() + pause), ended).await);
            pause = limits::QUEUE_POLL.min(pause * 2);
        }
    }

    pub(super) async fn look_up(&self, id: Digest) -> Result<Option<Verification>, Error> {
        if let Some(result) = self.remembered(id) {
            return Ok(Some(Verification { cached: false, ..result.into_message() }));
        }
        let found =
            self.store.database.verification(&self.tenant.name, id, clock::before(self.config.unnoted_use())).await?;
        found.iter().filter(|found| found.state() == State::Done).for_each(|result| self.remember(id, result));
        Ok(found)
    }

    pub(super) fn remembered(&self, id: Digest) -> Option<Arc<Answer>> {
        self.results.get(&(self.tenant.name.clone(), id))
    }

    pub(super) fn remember(&self, id: Digest, result: &Verification) {
        let bytes = result.encoded_len() as u64 * (limits::DECODED_PER_ENCODED + limits::JSON_PER_ENCODED);
        self.results.keep(
            (self.tenant.name.clone(), id),
            Answer::new(Verification { cached: true, ..result.clone() }),
            bytes,
        );
    }
}

pub(crate) fn has_ended(verification: &Verification) -> bool {
    !matches!(verification.state(), State::Queued | State::Running)
}

pub(super) fn unless_failed(verification: Verification) -> Result<Verification, Error> {
    match (verification.state(), &verification.error) {
        (State::Cancelled, _) => Err(Error::Cancelled),
        (_, Some(problem)) => Err(Error::Recorded(Arc::new(problem.clone()))),
        _ => Ok(verification),
    }
}

/// To a client an id is opaque, so a malformed one is just one that we do not know.
pub(super) fn parse_id(id: &str) -> Result<Digest, Error> {
    id.parse().map_err(|_| Error::NoSuchVerification)
}
