//! Work that has to reach another system: trying it, trying again with back-off, listing it and sending it anew.

use std::sync::Arc;
use std::time::Duration;

use classgate_api::v1::{self, ListDeliveriesRequest, ListDeliveriesResponse, Verification};
use tokio::time::Instant;
use tracing::Instrument;

use super::states::{has_ended, parse_id};
use super::{App, Core, names};
use crate::clock::{self, Micros};
use crate::digest::Digest;
use crate::error::{Error, shortened};
use crate::store::{Delivery, Ticket};
use crate::telemetry::Origin;
use crate::{hooks, limits};

/// How a try ended. Causes are shown to the tenant and logged, so they hold no URL and no secret.
pub(crate) enum Step {
    Delivered,
    /// The result is not there yet.
    Waiting,
    /// One stage is done. The next has tries of its own, and begins after this pause.
    Advanced(Duration),
    /// It may work later, and not before this pause.
    Retry(String, Duration),
    Failed(String),
}

impl Core {
    /// Returns when the ticket is of no more use. After an error it must be handed out again.
    pub async fn work_on_delivery(self: &Arc<Self>, ticket: &Ticket) -> Result<(), Error> {
        let delivery = self.store.database.delivery(&ticket.id).await?;
        let Some(mut delivery) = delivery.filter(|one| one.round == ticket.round && one.state == "pending") else {
            return Ok(());
        };
        let origin = Origin::from_stored(&delivery.origin);
        let span =
            tracing::info_span!("delivery", id = delivery.id, request_id = origin.request_id, tenant = delivery.tenant);
        origin.adopt(&span);
        let tried = async {
            let app = self.app_of(&delivery.tenant).await?;
            let step = match delivery.kind.as_str() {
                hooks::KIND => app.advance_check(&mut delivery).await,
                _ => app.call_back(&delivery).await?,
            };
            let goes_on = matches!(step, Step::Advanced(_));
            let delay = self.record(&mut delivery, step);
            self.store.database.end_round(&delivery, delay).await?;
            if goes_on {
                self.signals.delivery_added.notify_one();
            }
            Ok(())
        };
        Origin::with_request_id(origin.request_id.into(), tried).instrument(span).await
    }

    /// Notes the step in the delivery, and gives the time until its next round.
    fn record(&self, delivery: &mut Delivery, step: Step) -> Duration {
        let back_off = limits::DELIVERY_BACK_OFF.get(delivery.attempts as usize);
        let (state, outcome, cause, delay) = match (step, back_off) {
            // Work that has taken long will likely take a while yet.
            (Step::Waiting, _) => return (clock::since(delivery.created_at) / 10).min(limits::LONGEST_LOOK_AGAIN),
            (Step::Advanced(pause), _) => {
                delivery.attempts = 0;
                return pause.min(limits::LONGEST_BACK_OFF);
            }
            (Step::Delivered, _) => ("delivered", "delivered", String::new(), Duration::ZERO),
            (Step::Retry(cause, pause), Some(&back_off)) => {
                ("pending", "retried", cause, pause.clamp(back_off, limits::LONGEST_BACK_OFF))
            }
            (Step::Retry(cause, _) | Step::Failed(cause), _) => ("failed", "failed", cause, Duration::ZERO),
        };
        delivery.attempts += 1;
        (delivery.state, delivery.last_error) =
            (state.to_owned(), shortened(&cause, limits::STATUS_MESSAGE_BYTES).replace('\0', " "));
        tracing::info!(kind = delivery.kind, attempts = delivery.attempts, cause = delivery.last_error, "{outcome}");
        self.metrics.delivery_tried(&delivery.kind, outcome);
        delay
    }
}

impl App {
    /// Stores a delivery for some replica to work on. Returns false if there is one with this id.
    pub async fn add_delivery(
        &self,
        id: String,
        kind: &str,
        target: &str,
        verification: Option<Digest>,
        payload: Vec<u8>,
    ) -> Result<bool, Error> {
        let now = clock::now();
        let delivery = Delivery {
            id,
            tenant: self.tenant.name.clone(),
            kind: kind.to_owned(),
            target: target.to_owned(),
            verification,
            payload,
            state: "pending".to_owned(),
            attempts: 0,
            round: 0,
            created_at: now,
            due_at: now,
            last_error: String::new(),
            origin: Origin::current().to_stored(),
        };
        let is_new = self.store.database.add_delivery(&delivery).await?;
        self.signals.delivery_added.notify_one();
        Ok(is_new)
    }

    /// Fails if the tenant may have no more pending deliveries.
    pub async fn check_delivery_quota(&self) -> Result<(), Error> {
        let quota = self.job_quota();
        let is_full = quota > 0 && self.store.database.pending_deliveries(&self.tenant.name).await? >= quota.into();
        if is_full { Err(Error::TooManyJobs(quota)) } else { Ok(()) }
    }

    /// The verification if it ends within a moment. Waiting longer would hold up other deliveries.
    pub async fn ended_soon(&self, id: Digest) -> Result<Option<Verification>, Error> {
        Ok(Some(self.wait_for(id, Instant::now() + limits::DELIVERY_WAIT).await?).filter(has_ended))
    }

    /// The token is the time and the id of the last delivery of the page before.
    pub async fn list_deliveries(&self, request: ListDeliveriesRequest) -> Result<ListDeliveriesResponse, Error> {
        let position = |(time, id): (&str, _)| time.parse().ok().zip(Some(id).filter(|id: &&str| is_id(id)));
        let before = match request.page_token.as_str() {
            "" => (Micros::MAX, ""),
            token => token.split_once('-').and_then(position).ok_or_else(|| Error::bad_page_token(token))?,
        };
        let of = Some(request.verification.as_str()).filter(|id| !id.is_empty()).map(parse_id).transpose()?;
        let size = names::page_size(request.page_size);
        let mut rows = self.store.database.deliveries(&self.tenant.name, of, before, size + 1).await?;
        let next_page_token = names::end_page(&mut rows, size, |last| format!("{}-{}", last.created_at, last.id));
        Ok(ListDeliveriesResponse { deliveries: rows.into_iter().map(message).collect(), next_page_token })
    }

    pub async fn describe_delivery(&self, id: &str) -> Result<v1::Delivery, Error> {
        self.own_delivery(id).await.map(message)
    }

    /// Starts it again from its first try, under the same id.
    pub async fn resend_delivery(&self, id: &str) -> Result<v1::Delivery, Error> {
        let again =
            Delivery { state: "pending".to_owned(), attempts: 0, due_at: clock::now(), ..self.own_delivery(id).await? };
        self.store.database.end_round(&again, Duration::ZERO).await?;
        self.signals.delivery_added.notify_one();
        Ok(message(again))
    }

    async fn own_delivery(&self, id: &str) -> Result<Delivery, Error> {
        let found = if is_id(id) { self.store.database.delivery(id).await? } else { None };
        found.filter(|delivery| delivery.tenant == self.tenant.name).ok_or(Error::NoSuchDelivery)
    }
}

fn is_id(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

fn message(delivery: Delivery) -> v1::Delivery {
    let state = match delivery.state.as_str() {
        "pending" => v1::DeliveryState::Pending,
        "delivered" => v1::DeliveryState::Delivered,
        _ => v1::DeliveryState::Failed,
    };
    v1::Delivery {
        id: delivery.id,
        kind: delivery.kind,
        target: delivery.target.parse().map_or(delivery.target.clone(), |url| crate::outbound::host_of(&url)),
        verification: delivery.verification.map(|id| id.to_string()).unwrap_or_default(),
        state: state.into(),
        attempts: delivery.attempts.try_into().unwrap_or(u32::MAX),
        created_at: clock::text(delivery.created_at),
        due_at: clock::text(delivery.due_at),
        last_error: delivery.last_error,
    }
}
