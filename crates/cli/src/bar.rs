//! The progress bar on standard error.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use batten::mesh::Progress;
use indicatif::{ProgressBar, ProgressStyle};

/// Work that ends sooner shows nothing.
const DELAY: Duration = Duration::from_secs(1);
const FRAME: Duration = Duration::from_millis(100);
const STEPS: u64 = 1000;

/// Follows a piece of work from a thread of its own. Dropping it clears the line.
pub struct Bar(Option<(Sender<()>, JoinHandle<()>)>);

impl Bar {
    pub fn start(label: String, progress: Progress) -> Self {
        let (running, stopped) = mpsc::channel();
        let draw = move || {
            let runs_for = |time| stopped.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
            if !runs_for(DELAY) {
                return;
            }
            let bar = ProgressBar::new(STEPS).with_message(label);
            loop {
                let fraction = progress.fraction();
                bar.set_style(style(fraction > 0.0));
                bar.update(|state| state.set_pos((fraction * STEPS as f64) as u64));
                if !runs_for(FRAME) {
                    return bar.finish_and_clear();
                }
            }
        };
        // The work can do without a bar.
        Self(thread::Builder::new().spawn(draw).ok().map(|thread| (running, thread)))
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        if let Some((running, thread)) = self.0.take() {
            drop(running);
            let _ = thread.join();
        }
    }
}

/// Work that has reported nothing gets a spinner.
fn style(measured: bool) -> ProgressStyle {
    let template = if measured { "{msg} {wide_bar} {percent:>3}%" } else { "{msg} {spinner}" };
    ProgressStyle::with_template(template).expect("the templates are valid")
}
