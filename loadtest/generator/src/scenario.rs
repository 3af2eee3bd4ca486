//! What each kind of user does, and the check of each reply.

use bytes::Bytes;
use classgate_api::v1::State;
use tokio::sync::OnceCell;

use crate::client::{Call, Endpoint, Lane, Miss, Protocol};
use crate::limits;
use crate::samples::{Sample, Samples, sha256};

/// Of what is submitted, one in so many is broken.
const BROKEN_EVERY: u64 = 10;
/// The jars that are asked for again and again.
const KNOWN_JARS: u64 = 30;
const CLASSES_PER_KNOWN_JAR: u32 = 100;
const CLASSES_PER_NEW_JAR: u32 = 20;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Scenario {
    /// An app store: it queues a new jar, and polls until there is a verdict
    Store,
    /// Pipelines: of five builds, four ask by digest for a known jar, and one sends a new jar and waits
    Ci,
    /// Devices: of three, two download a certificate, and one asks whether its own is still right
    Fleet,
    /// Only cached verdicts, by digest
    Cached,
    /// Only downloads of certificates
    Certificates,
    /// Only new small classes, each waited for
    NewClasses,
    /// /healthz, or gRPC's health check
    Health,
    /// /readyz, or gRPC's health check
    Ready,
}

/// A stored jar, with a reply that has been checked in full. A later one with the same bytes is right too.
struct Known {
    sample: Sample,
    verdict: Vec<u8>,
}

struct Certified {
    digest: String,
    bundle: Bytes,
    tag: String,
    /// The replies with and without the bundle.
    download: Vec<u8>,
    unchanged: Vec<u8>,
}

#[derive(Default)]
struct Fixtures {
    known: Vec<Known>,
    certified: Vec<Certified>,
}

/// The users of one server, over one protocol.
pub struct Users {
    pub endpoint: Endpoint,
    samples: Samples,
    fixtures: OnceCell<Fixtures>,
}

impl Users {
    pub fn new(endpoint: Endpoint) -> Self {
        Self { endpoint, samples: Samples::new(), fixtures: OnceCell::new() }
    }

    fn protocol(&self) -> Protocol {
        self.endpoint.protocol
    }

    /// Stores what the scenario will ask for, once.
    pub async fn prepare(&self, scenario: Scenario) -> Result<(), Miss> {
        if matches!(scenario, Scenario::Ci | Scenario::Fleet | Scenario::Cached | Scenario::Certificates) {
            self.fixtures.get_or_try_init(|| self.store_fixtures()).await?;
        }
        Ok(())
    }

    async fn store_fixtures(&self) -> Result<Fixtures, Miss> {
        let (lane, mut fixtures) = (&mut self.endpoint.lanes(1).await?.remove(0), Fixtures::default());
        for number in 0..KNOWN_JARS {
            let sample = self.samples.jar(CLASSES_PER_KNOWN_JAR, is_broken(number));
            self.submit(lane, &sample, true).await?;
            let verdict = lane.call(Call::SubmitDigest(&sample.digest)).await?.to_vec();
            self.check_cached(&sample, &verdict)?;
            if !is_broken(number) {
                fixtures.certified.push(self.certify(lane, &sample).await?);
            }
            fixtures.known.push(Known { sample, verdict });
        }
        Ok(fixtures)
    }

    async fn certify(&self, lane: &mut Lane, sample: &Sample) -> Result<Certified, Miss> {
        let digest = &sample.digest;
        let download = lane.call(Call::Certificate { digest, held: None }).await?.to_vec();
        let bundle = self.protocol().certificate(&download)?;
        if !sample.is_certified_by(&bundle) {
            return Err(Miss::wrong("the checker refuses the certificate", &bundle));
        }
        let tag = sha256(&bundle);
        let unchanged = lane.call(Call::Certificate { digest, held: Some(&tag) }).await?.to_vec();
        if !self.protocol().certificate(&unchanged)?.is_empty() {
            return Err(Miss::wrong("a certificate's tag is not its digest", &unchanged));
        }
        Ok(Certified { digest: digest.clone(), bundle, tag, download, unchanged })
    }

    /// The size of a certificate that the scenarios download.
    pub fn certificate_bytes(&self) -> usize {
        self.fixtures.get().map_or(0, |fixtures| fixtures.certified[0].bundle.len())
    }

    /// The operation with this number, from its first request to its checked answer.
    pub async fn operate(&self, scenario: Scenario, lane: &mut Lane, number: u64) -> Result<(), Miss> {
        let new_jar = |number| self.samples.jar(CLASSES_PER_NEW_JAR, is_broken(number));
        match scenario {
            Scenario::Store => self.submit(lane, &new_jar(number), false).await,
            Scenario::Ci if number.is_multiple_of(5) => self.submit(lane, &new_jar(number / 5), true).await,
            Scenario::Ci | Scenario::Cached => self.ask_again(lane, number).await,
            Scenario::Fleet => self.download(lane, number / 3, number.is_multiple_of(3)).await,
            Scenario::Certificates => self.download(lane, number, false).await,
            Scenario::NewClasses => self.submit(lane, &self.samples.class(is_broken(number)), true).await,
            Scenario::Health => same(lane.call(Call::Health).await?, self.protocol().healthy(), "not healthy"),
            Scenario::Ready => same(lane.call(Call::Ready).await?, self.protocol().healthy(), "not ready"),
        }
    }

    async fn submit(&self, lane: &mut Lane, sample: &Sample, waits: bool) -> Result<(), Miss> {
        let body = lane.call(Call::Submit { artifact: &sample.bytes, waits }).await?;
        let mut result = self.protocol().verification(body)?;
        if result.cached {
            return Err(Miss::wrong("a new artifact is said to be cached", body));
        }
        while matches!(result.state(), State::Queued | State::Running) {
            tokio::time::sleep(limits::POLL_PAUSE).await;
            match lane.call(Call::Poll(&result.id)).await {
                // The job has been accepted, so it does not count as refused.
                Err(Miss::Refused) => {}
                body => result = self.protocol().verification(body?)?,
            }
        }
        match &result.error {
            Some(error) => Err(Miss::Failed(format!("a job ended with {}", error.reason))),
            None => sample.check(&result),
        }
    }

    async fn ask_again(&self, lane: &mut Lane, number: u64) -> Result<(), Miss> {
        let known = pick(&self.prepared().known, number);
        let body = lane.call(Call::SubmitDigest(&known.sample.digest)).await?;
        if body == known.verdict { Ok(()) } else { self.check_cached(&known.sample, body) }
    }

    fn check_cached(&self, sample: &Sample, body: &[u8]) -> Result<(), Miss> {
        let result = self.protocol().verification(body)?;
        if result.cached { sample.check(&result) } else { Err(Miss::wrong("a known jar is not cached", body)) }
    }

    async fn download(&self, lane: &mut Lane, number: u64, holds_it: bool) -> Result<(), Miss> {
        let certified = pick(&self.prepared().certified, number);
        let call = Call::Certificate { digest: &certified.digest, held: holds_it.then_some(&certified.tag) };
        let expected = if holds_it { &certified.unchanged } else { &certified.download };
        same(lane.call(call).await?, expected, "a certificate has changed")
    }

    fn prepared(&self) -> &Fixtures {
        self.fixtures.get().expect("a scenario is prepared before it runs")
    }
}

fn is_broken(number: u64) -> bool {
    number % BROKEN_EVERY == BROKEN_EVERY - 1
}

fn pick<T>(all: &[T], number: u64) -> &T {
    &all[(number % all.len() as u64) as usize]
}

fn same(body: &[u8], expected: &[u8], complaint: &str) -> Result<(), Miss> {
    if body == expected { Ok(()) } else { Err(Miss::wrong(complaint, body)) }
}
