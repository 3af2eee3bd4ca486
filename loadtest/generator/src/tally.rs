//! What became of the operations of a run.

use std::time::Duration;

use hdrhistogram::Histogram;

use crate::client::Miss;

/// In microseconds, to three digits.
pub struct Latencies(Histogram<u64>);

#[derive(Default)]
pub struct Tally {
    pub right: Latencies,
    pub refused: Latencies,
    /// Errors, and operations that had not ended or not begun when the overtime was up.
    pub failed: u64,
    pub wrong: u64,
    /// The first wrong reply, or else the first failure.
    complaint: Option<Miss>,
    elapsed: Duration,
}

impl Default for Latencies {
    fn default() -> Self {
        Self(Histogram::new_with_max(u64::from(u32::MAX), 3).expect("the bounds are in order"))
    }
}

impl Latencies {
    pub fn len(&self) -> u64 {
        self.0.len()
    }

    pub fn millis(&self, quantile: f64) -> f64 {
        self.0.value_at_quantile(quantile) as f64 / 1000.0
    }
}

impl Tally {
    pub fn add(&mut self, outcome: Result<(), Miss>, latency: Duration) {
        let micros = latency.as_micros() as u64;
        match outcome {
            Ok(()) => self.right.0.saturating_record(micros),
            Err(Miss::Refused) => self.refused.0.saturating_record(micros),
            Err(miss @ Miss::Failed(_)) => {
                self.failed += 1;
                self.complaint.get_or_insert(miss);
            }
            Err(miss @ Miss::Wrong(_)) => {
                self.wrong += 1;
                if self.wrong == 1 {
                    self.complaint = Some(miss);
                }
            }
        }
    }

    pub fn end(&mut self, planned: u64, elapsed: Duration) {
        let unanswered = planned.saturating_sub(self.right.len() + self.refused.len() + self.failed + self.wrong);
        if unanswered > 0 {
            self.failed += unanswered;
            self.complaint.get_or_insert(Miss::Failed(format!("{unanswered} had no answer when the run ended")));
        }
        self.elapsed = elapsed;
    }

    /// Right answers a second.
    pub fn useful_rate(&self) -> f64 {
        self.right.len() as f64 / self.elapsed.as_secs_f64()
    }

    /// A refusal is no fault.
    pub fn is_clean(&self) -> bool {
        self.failed + self.wrong == 0
    }

    pub fn print_heading() {
        let columns = ["offered/s", "right/s", "p50 ms", "p90 ms", "p99 ms", "p99.9 ms", "max ms", "refused"];
        let columns = columns.iter().chain(&["failed", "wrong"]).map(|column| format!("{column:>10}"));
        println!("{:20}{}", "run", columns.collect::<String>());
    }

    pub fn print(&self, name: &str, offered: Option<f64>) {
        let offered = offered.map_or_else(|| "peak".to_owned(), |rate| format!("{rate:.0}"));
        let latencies = [0.5, 0.9, 0.99, 0.999, 1.0].map(|at| format!("{:10.2}", self.right.millis(at))).concat();
        let (rate, refused) = (self.useful_rate(), self.refused.len());
        println!("{name:20}{offered:>10}{rate:10.0}{latencies}{refused:10}{:10}{:10}", self.failed, self.wrong);
        if let Some(complaint) = &self.complaint {
            println!("  {complaint}");
        }
    }
}
