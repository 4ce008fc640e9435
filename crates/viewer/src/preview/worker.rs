//! Builds on a thread of its own, when the settings change or a file is saved.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use batten_mesh::Progress;

use super::pipeline::{Built, Pipeline, Source};
use super::settings::Settings;
use super::watch::{Watch, locked};
use crate::error::Result;

/// An editor saves in several steps. The file is read when none has come for this long.
const QUIET: Duration = Duration::from_millis(60);

/// A build that has taken this long gives way to new settings. A quicker one is let finish, so that
/// the model follows a slider while it is dragged.
const SLOW: Duration = Duration::from_secs(1);

enum Request {
    Build(Settings),
    Reload,
    Stop,
}

pub enum News {
    Started,
    /// The outcome of a build with these settings.
    Finished(Settings, Result<Box<Built>>),
    /// Saves will go unseen.
    NotWatching(notify::Error),
}

pub struct Worker {
    requests: Sender<Request>,
    news: Receiver<News>,
    current: Current,
}

/// The handle of the latest build, and when it began.
#[derive(Clone, Default)]
struct Current(Arc<Mutex<Option<(Progress, Instant)>>>);

impl Current {
    fn renew(&self) -> Progress {
        locked(&self.0).insert((Progress::new(), Instant::now())).0.clone()
    }

    fn cancel_after(&self, age: Duration) {
        if let Some((progress, start)) = &*locked(&self.0)
            && start.elapsed() >= age
        {
            progress.cancel();
        }
    }
}

impl Worker {
    pub fn start(pipeline: Pipeline, settings: Settings) -> Self {
        let ((requests, inbox), (outbox, news)) = (channel(), channel());
        let worker = Self { requests, news, current: Current::default() };
        let (current, reloads) = (worker.current.clone(), worker.requests.clone());
        std::thread::spawn(move || serve(pipeline, settings, &current, &inbox, reloads, &outbox));
        worker
    }

    /// Requests that pile up during a build are answered by one more, with the last settings.
    pub fn build(&self, settings: Settings) {
        self.current.cancel_after(SLOW);
        let _ = self.requests.send(Request::Build(settings));
    }

    pub fn news(&self) -> Option<News> {
        self.news.try_recv().ok()
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        let _ = self.requests.send(Request::Stop);
        self.current.cancel_after(Duration::ZERO);
    }
}

/// Returns when the window has gone.
fn serve(
    mut pipeline: Pipeline,
    mut settings: Settings,
    current: &Current,
    inbox: &Receiver<Request>,
    reloads: Sender<Request>,
    outbox: &Sender<News>,
) -> Option<()> {
    let stale = current.clone();
    let watch = <Watch>::new(move || {
        stale.cancel_after(Duration::ZERO);
        let _ = reloads.send(Request::Reload);
    });
    let mut watch = watch.map_err(|error| outbox.send(News::NotWatching(error)).ok()).ok();
    let mut follow = |pipeline: &Pipeline| {
        if let (Some(watch), Source::File(path)) = (&mut watch, &pipeline.source) {
            watch.follow(pipeline.files_read.iter().chain([path]));
        }
    };
    follow(&pipeline);
    loop {
        outbox.send(News::Started).ok()?;
        pipeline.progress = current.renew();
        let built = pipeline.build(&settings).map(Box::new);
        follow(&pipeline);
        if pipeline.progress.check().is_ok() {
            outbox.send(News::Finished(settings.clone(), built)).ok()?;
        }
        let (mut next, mut patience) = (Some(inbox.recv().ok()?), Duration::ZERO);
        while let Some(request) = next {
            match request {
                Request::Build(latest) => settings = latest,
                Request::Reload => {
                    pipeline.forget();
                    patience = QUIET;
                }
                Request::Stop => return None,
            }
            next = inbox.recv_timeout(patience).ok();
        }
    }
}
