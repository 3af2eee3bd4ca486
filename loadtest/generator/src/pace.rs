//! The schedule of a run.
//!
//! Operation `n` is due at `n / rate`, whatever has become of the others, and its latency counts from then. A server that
//! stalls is so charged for all that it held up, and not only for what was in flight.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::time::Duration;

use tokio::task::JoinSet;
use tokio::time::{Instant, sleep, sleep_until, timeout, timeout_at};

use crate::client::Miss;
use crate::limits;
use crate::scenario::{Scenario, Users};
use crate::tally::Tally;

#[derive(Clone, Copy)]
pub struct Plan {
    pub scenario: Scenario,
    /// Operations a second. Without it each lane begins one as soon as its last has ended, which finds the peak.
    pub rate: Option<f64>,
    pub length: Duration,
    /// The most operations in flight.
    pub lanes: usize,
}

struct Schedule {
    plan: Plan,
    start: Instant,
    taken: Cell<u64>,
    tally: RefCell<Tally>,
}

impl Plan {
    fn operations(&self) -> Option<u64> {
        self.rate.map(|rate| (rate * self.length.as_secs_f64()).ceil() as u64)
    }
}

impl Schedule {
    /// Waits until the next operation is due. Returns its number, and when that was.
    async fn next(&self) -> Option<(u64, Instant)> {
        let (number, now) = (self.taken.get(), Instant::now());
        if self.plan.operations().map_or(now >= self.start + self.plan.length, |all| number >= all) {
            return None;
        }
        self.taken.set(number + 1);
        let due = self.plan.rate.map_or(now, |rate| self.start + Duration::from_secs_f64(number as f64 / rate));
        if due > now {
            sleep_until(due).await;
        }
        Some((number, due))
    }
}

/// It needs a `LocalSet`.
pub async fn run(users: &Rc<Users>, plan: Plan) -> Result<Tally, Miss> {
    let prepared = timeout(limits::PREPARATION, async {
        users.prepare(plan.scenario).await?;
        users.endpoint.lanes(plan.lanes).await
    });
    let lanes = prepared.await.map_err(|_| Miss::Failed("the server does not answer".into()))??;
    let (users, scenario) = (Rc::clone(users), plan.scenario);
    Ok(drive(plan, lanes, async move |lane, number| users.operate(scenario, lane, number).await).await)
}

async fn drive<Lane: 'static>(
    plan: Plan,
    lanes: Vec<Lane>,
    operate: impl AsyncFn(&mut Lane, u64) -> Result<(), Miss> + 'static,
) -> Tally {
    let schedule = Rc::new(Schedule { plan, start: Instant::now(), taken: Cell::new(0), tally: RefCell::default() });
    let (operate, mut tasks) = (Rc::new(operate), JoinSet::new());
    for mut lane in lanes {
        let (schedule, operate) = (Rc::clone(&schedule), Rc::clone(&operate));
        tasks.spawn_local(async move {
            while let Some((number, due)) = schedule.next().await {
                let outcome = operate(&mut lane, number).await;
                let has_failed = matches!(outcome, Err(Miss::Failed(_)));
                schedule.tally.borrow_mut().add(outcome, due.elapsed());
                if has_failed {
                    sleep(limits::FAILURE_PAUSE).await;
                }
            }
        });
    }
    drop(timeout_at(schedule.start + plan.length + limits::OVERTIME, tasks.join_all()).await);
    let mut tally = schedule.tally.take();
    tally.end(plan.operations().unwrap_or(schedule.taken.get()), schedule.start.elapsed().max(plan.length));
    tally
}

#[cfg(test)]
mod tests {
    use tokio::task::LocalSet;

    use super::*;

    const PLAN: Plan =
        Plan { scenario: Scenario::Health, rate: Some(1000.0), length: Duration::from_millis(100), lanes: 1 };

    #[tokio::test]
    async fn a_stall_is_charged_to_all_that_it_holds_up() {
        let stall_once = async |(): &mut (), number| {
            if number == 0 {
                sleep(Duration::from_millis(200)).await;
            }
            Ok(())
        };
        let tally = LocalSet::new().run_until(drive(PLAN, vec![()], stall_once)).await;
        assert_eq!(tally.right.len(), 100);
        // Even the last was due 100 ms before the stall ended.
        assert!(tally.right.millis(0.0) >= 100.0);
    }

    #[tokio::test]
    async fn every_operation_is_counted_by_its_outcome() {
        let operate = async |(): &mut (), number| match number {
            0..10 => Err(Miss::Refused),
            10 => Err(Miss::Wrong("a lie".into())),
            11 | 12 => Err(Miss::Failed("an error".into())),
            _ => Ok(()),
        };
        let tally = LocalSet::new().run_until(drive(PLAN, vec![(); 4], operate)).await;
        assert_eq!((tally.right.len(), tally.refused.len(), tally.wrong, tally.failed), (87, 10, 1, 2));
        assert!(!tally.is_clean());
    }
}
