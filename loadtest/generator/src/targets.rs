//! The runs behind the service's targets, and whether each target holds.

use std::rc::Rc;
use std::time::Duration;

use crate::client::{Endpoint, Miss, Protocol};
use crate::pace::{self, Plan};
use crate::scenario::{Scenario, Users};
use crate::tally::Tally;

/// Of the rate of `/healthz`, for what is cached.
const CACHED_SHARE: f64 = 0.5;
/// At half of a cached kind's own peak.
const CACHED_P99_MILLIS: f64 = 10.0;
const NEW_CLASSES_PER_SECOND: f64 = 500.0;
const OVERLOAD: f64 = 5.0;
/// Of the peak, under overload.
const USEFUL_SHARE: f64 = 0.8;
/// "At once": a tenth of the pause that a refusal asks for.
const REFUSAL_P99_MILLIS: f64 = 100.0;
/// "Flat": the most memory in the last third of a flood, over the most in its first third.
const MEMORY_GROWTH: f64 = 1.1;
/// Kubernetes's default patience with a probe.
const PROBE_MILLIS: f64 = 1000.0;

/// Enough to keep two cores busy, and fewer than the server lets wait, so that a peak has no refusals.
const LANES: usize = 64;
/// Far more than the server lets wait, so that the generator is not what holds back.
const OVERLOAD_LANES: usize = 512;
/// The peaks are measured in turns, so that a slow moment of the machine does not fall on one alone.
const ROUNDS: usize = 3;
const MEMORY_SAMPLES: u32 = 30;
const CACHED: [(Scenario, &str); 2] = [(Scenario::Cached, "cached verdicts"), (Scenario::Certificates, "certificates")];
/// The three users, with their operations a second.
const USERS: [(Scenario, f64); 3] = [(Scenario::Store, 25.0), (Scenario::Ci, 250.0), (Scenario::Fleet, 2500.0)];

pub struct Session {
    http: Rc<Users>,
    grpc: Rc<Users>,
    server_pid: u32,
    /// Multiplies the length of every run.
    scale: f64,
    /// Whether it holds, what it is, and the figure.
    targets: Vec<(bool, String, String)>,
    replies: u64,
    faults: u64,
}

/// One run at [`OVERLOAD`] times the peak that was measured just before it.
struct Flood {
    peak: f64,
    submissions: Tally,
    /// `/healthz` and `/readyz`.
    probes: [Tally; 2],
    /// See [`watch_memory`].
    memory: [f64; 3],
}

impl Session {
    pub fn new(endpoint: &Endpoint, server_pid: u32, scale: f64) -> Self {
        let users = |protocol| Rc::new(Users::new(Endpoint { protocol, ..endpoint.clone() }));
        let (http, grpc) = (users(Protocol::Http), users(Protocol::Grpc));
        Self { http, grpc, server_pid, scale, targets: Vec::new(), replies: 0, faults: 0 }
    }

    /// Returns whether all hold.
    pub async fn measure(mut self) -> Result<bool, Miss> {
        resident_mib(self.server_pid)?;
        Tally::print_heading();
        self.cached_over_http().await?;
        self.cached_over_grpc().await?;
        self.new_classes().await?;
        for protocol in [Protocol::Http, Protocol::Grpc] {
            for (scenario, rate) in USERS {
                self.run(protocol, scenario, Some(rate), 4.0).await?;
            }
        }
        let figure = format!("{} right, {} failed or wrong", self.replies, self.faults);
        self.target(self.faults == 0, "every reply is right, or a refusal".into(), figure);

        println!("\nA certificate has {} bytes.\n", self.http.certificate_bytes());
        let width = self.targets.iter().map(|(_, target, _)| target.len()).max().unwrap_or(0);
        for (holds, target, figure) in &self.targets {
            println!("{}  {target:width$}  {figure}", if *holds { "holds " } else { "MISSED" });
        }
        Ok(self.targets.iter().all(|&(holds, ..)| holds))
    }

    async fn cached_over_http(&mut self) -> Result<(), Miss> {
        let mut peaks = [(); 3].map(|()| Vec::new());
        for _ in 0..ROUNDS {
            for (peaks, scenario) in peaks.iter_mut().zip([Scenario::Health, CACHED[0].0, CACHED[1].0]) {
                peaks.push(self.run(Protocol::Http, scenario, None, 3.0).await?.useful_rate());
            }
        }
        let [health, peaks @ ..] = peaks.map(median);
        for ((scenario, name), peak) in CACHED.into_iter().zip(peaks) {
            let figure = format!("{:.2} ({peak:.0}/s of {health:.0}/s)", peak / health);
            self.target(peak >= CACHED_SHARE * health, format!("{name}: {CACHED_SHARE} of /healthz's rate"), figure);
            let half = self.run(Protocol::Http, scenario, Some(peak / 2.0), 10.0).await?;
            let p99 = half.right.millis(0.99);
            self.target(
                p99 < CACHED_P99_MILLIS && half.is_clean() && half.refused.len() == 0,
                format!("{name}: p99 under {CACHED_P99_MILLIS} ms at half of their peak"),
                format!("{p99:.2} ms at {:.0}/s", peak / 2.0),
            );
        }
        Ok(())
    }

    /// These have no target.
    async fn cached_over_grpc(&mut self) -> Result<(), Miss> {
        self.run(Protocol::Grpc, Scenario::Health, None, 3.0).await?;
        for (scenario, _) in CACHED {
            let peak = self.run(Protocol::Grpc, scenario, None, 3.0).await?.useful_rate();
            self.run(Protocol::Grpc, scenario, Some(peak / 2.0), 4.0).await?;
        }
        Ok(())
    }

    /// Each flood follows the peak that it is sized by and compared with: a shared machine's speed drifts within a minute.
    async fn new_classes(&mut self) -> Result<(), Miss> {
        let over_grpc = self.run(Protocol::Grpc, Scenario::NewClasses, None, 8.0).await?.useful_rate();
        let mut floods = Vec::new();
        for _ in 0..ROUNDS {
            let peak = self.run(Protocol::Http, Scenario::NewClasses, None, 10.0).await?.useful_rate();
            floods.push(self.flood(peak).await?);
        }
        let over_http = median(floods.iter().map(|flood| flood.peak).collect());
        for (protocol, peak) in [(Protocol::Grpc, over_grpc), (Protocol::Http, over_http)] {
            let target = format!("new small classes: {NEW_CLASSES_PER_SECOND} a second over {}", protocol.name());
            self.target(peak >= NEW_CLASSES_PER_SECOND, target, format!("{peak:.0}/s"));
        }
        self.judge_overload(&floods);
        self.run(Protocol::Http, Scenario::NewClasses, Some(over_http.min(NEW_CLASSES_PER_SECOND)), 8.0).await.map(drop)
    }

    async fn flood(&mut self, peak: f64) -> Result<Flood, Miss> {
        let plan = Plan { lanes: OVERLOAD_LANES, ..self.plan(Scenario::NewClasses, Some(OVERLOAD * peak), 30.0) };
        let probes =
            [Scenario::Health, Scenario::Ready].map(|scenario| Plan { scenario, rate: Some(5.0), lanes: 4, ..plan });
        let (submissions, health, ready, memory) = tokio::try_join!(
            pace::run(&self.http, plan),
            pace::run(&self.http, probes[0]),
            pace::run(&self.http, probes[1]),
            watch_memory(self.server_pid, plan.length),
        )?;
        for (plan, tally) in [(plan, &submissions), (probes[0], &health), (probes[1], &ready)] {
            self.record(Protocol::Http, plan, tally);
        }
        Ok(Flood { peak, submissions, probes: [health, ready], memory })
    }

    /// The throughput is that of the median flood. All else must hold in every one.
    fn judge_overload(&mut self, floods: &[Flood]) {
        let mut target = |holds, target: String, figure| {
            self.target(holds, format!("at {OVERLOAD} times capacity: {target}"), figure)
        };
        let worst = |figure: &dyn Fn(&Flood) -> f64| floods.iter().map(figure).fold(0.0, f64::max);
        let total = |figure: &dyn Fn(&Flood) -> u64| floods.iter().map(figure).sum::<u64>();

        let shares: Vec<_> = floods.iter().map(|flood| flood.submissions.useful_rate() / flood.peak).collect();
        let share = median(shares.clone());
        let figure = format!("{share:.2}, of {shares:.2?}");
        target(share > USEFUL_SHARE, format!("useful throughput above {USEFUL_SHARE} of the peak"), figure);

        let p99 = worst(&|flood| flood.submissions.refused.millis(0.99));
        let is_refused = floods.iter().all(|flood| flood.submissions.is_clean() && flood.submissions.refused.len() > 0);
        let (refused, failed) = (total(&|it| it.submissions.refused.len()), total(&|it| it.submissions.failed));
        target(
            is_refused && p99 < REFUSAL_P99_MILLIS,
            format!("the rest is refused, p99 under {REFUSAL_P99_MILLIS} ms"),
            format!("{p99:.1} ms; {refused} refused, {failed} failed"),
        );

        let growth = worst(&|flood| flood.memory[2] / flood.memory[0]);
        let figure =
            format!("{growth:.2}; at most {:.0} MiB", worst(&|flood| flood.memory.into_iter().fold(0.0, f64::max)));
        target(growth <= MEMORY_GROWTH, format!("memory grows at most {MEMORY_GROWTH} times"), figure);

        for (probe, path) in ["/healthz", "/readyz"].into_iter().enumerate() {
            let slowest = worst(&|flood| flood.probes[probe].right.millis(1.0));
            let misses =
                total(&|Flood { probes, .. }| probes[probe].failed + probes[probe].wrong + probes[probe].refused.len());
            let answers = total(&|flood| flood.probes[probe].right.len());
            let figure = format!("the slowest of {answers} took {slowest:.1} ms; {misses} failed");
            target(misses == 0 && slowest < PROBE_MILLIS, format!("{path} answers within {PROBE_MILLIS} ms"), figure);
        }
    }

    fn plan(&self, scenario: Scenario, rate: Option<f64>, seconds: f64) -> Plan {
        Plan { scenario, rate, length: Duration::from_secs_f64(seconds * self.scale), lanes: LANES }
    }

    async fn run(
        &mut self,
        protocol: Protocol,
        scenario: Scenario,
        rate: Option<f64>,
        seconds: f64,
    ) -> Result<Tally, Miss> {
        let plan = self.plan(scenario, rate, seconds);
        let tally = pace::run(if protocol == Protocol::Http { &self.http } else { &self.grpc }, plan).await?;
        self.record(protocol, plan, &tally);
        Ok(tally)
    }

    fn record(&mut self, protocol: Protocol, plan: Plan, tally: &Tally) {
        tally.print(&crate::run_name(protocol, plan.scenario), plan.rate);
        self.replies += tally.right.len();
        self.faults += tally.failed + tally.wrong;
    }

    fn target(&mut self, holds: bool, target: String, figure: String) {
        self.targets.push((holds, target, figure));
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The most resident memory in each third of that time.
async fn watch_memory(pid: u32, length: Duration) -> Result<[f64; 3], Miss> {
    let mut most = [0.0_f64; 3];
    for sample in 0..MEMORY_SAMPLES {
        tokio::time::sleep(length / MEMORY_SAMPLES).await;
        let third = &mut most[(sample * 3 / MEMORY_SAMPLES) as usize];
        *third = third.max(resident_mib(pid)?);
    }
    Ok(most)
}

fn resident_mib(pid: u32) -> Result<f64, Miss> {
    let status = std::fs::read_to_string(format!("/proc/{pid}/status")).unwrap_or_default();
    let kib =
        status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.split_whitespace().next()?.parse::<f64>().ok());
    kib.map(|kib| kib / 1024.0).ok_or_else(|| Miss::Failed(format!("/proc does not tell the memory of process {pid}")))
}
