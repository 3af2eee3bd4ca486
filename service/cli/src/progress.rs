//! The progress bar.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

/// Also the wait before the first drawing, so that quick work shows no bar.
const REDRAW: Duration = Duration::from_millis(100);
const TEMPLATE: &str = "{bar:30} {human_pos}/{human_len} classes, {elapsed}";

/// Runs `work`, which counts up to `classes`, under a bar if standard error is a terminal.
pub fn with_bar<T>(classes: usize, work: impl FnOnce(&AtomicUsize) -> T) -> T {
    let done = &AtomicUsize::new(0);
    if !io::stderr().is_terminal() {
        return work(done);
    }
    thread::scope(|scope| {
        // Dropping the sender ends the drawing, also when `work` panics.
        let (_working, ended) = mpsc::channel::<()>();
        scope.spawn(move || {
            let style = ProgressStyle::with_template(TEMPLATE).expect("the template is valid");
            let bar = ProgressBar::new(classes as u64).with_style(style);
            while ended.recv_timeout(REDRAW) == Err(RecvTimeoutError::Timeout) {
                bar.set_position(done.load(Ordering::Relaxed) as u64);
            }
            bar.finish_and_clear();
        });
        work(done)
    })
}
