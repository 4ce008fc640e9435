//! Work that leaves Python free: the GIL is released, Ctrl-C is heard, and `fork` is safe.
//!
//! The work runs in a pool of our own while the calling thread waits, wakes now and then for
//! signals, and runs any Python function that the work asks for. Nothing may use rayon outside a
//! job: its global pool has no threads in a forked child, and would wait for them for ever.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{mem, process};

use batten::mesh::Progress;
use batten::script::host::{Datum, Failure, HostFunction};
use pyo3::exceptions::{PyOSError, PyRuntimeError};
use pyo3::prelude::*;
use pyo3::types::{PyCFunction, PyTuple};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::{convert, errors};

/// How long a signal may wait.
const POLL: Duration = Duration::from_millis(50);
/// How long cancelled work is given to tidy up, before it is left to end by itself.
const GRACE: Duration = Duration::from_millis(500);
/// How long it is given when Python exits.
const LAST_GRACE: Duration = Duration::from_secs(5);
/// As much as a program's main thread has.
const STACK: usize = 8 << 20;

/// The pool, and the process that made it. It is locked only under the GIL, so never during a fork.
static POOL: Mutex<Option<(u32, Arc<ThreadPool>)>> = Mutex::new(None);

enum Message {
    /// A call of a Python function, and where its value is to go.
    Question(Arc<Py<PyAny>>, Vec<Datum>, Sender<Datum>),
    Done,
}

/// One call into the library.
pub struct Job {
    sender: Sender<Message>,
    receiver: Receiver<Message>,
    has_callbacks: bool,
}

impl Job {
    pub fn new() -> Self {
        let (sender, receiver) = mpsc::channel();
        Self { sender, receiver, has_callbacks: false }
    }

    /// Lets the work call `function`, on the thread that runs the job.
    pub fn callback(&mut self, function: Py<PyAny>) -> HostFunction {
        self.has_callbacks = true;
        let (function, questions) = (Arc::new(function), self.sender.clone());
        Arc::new(move |arguments| {
            let (sender, answer) = mpsc::channel();
            questions.send(Message::Question(function.clone(), arguments, sender)).ok()?;
            answer.recv().ok()
        })
    }

    pub fn run<T: Send + 'static>(
        mut self,
        py: Python,
        work: impl FnOnce(Progress) -> Result<T, Failure> + Send + 'static,
    ) -> PyResult<T> {
        // A callback may start jobs itself, and must find a thread that is not waiting for it.
        let pool = if self.has_callbacks { new_pool()? } else { shared_pool(py)? };
        let (progress, (results, result)) = (Progress::new(), mpsc::channel());
        let (watched, messages) = (progress.clone(), self.sender.clone());
        pool.spawn(move || {
            // Nobody listens after an interruption.
            let _ = results.send(catch_unwind(AssertUnwindSafe(|| work(watched))));
            let _ = messages.send(Message::Done);
        });
        if let Err(error) = self.attend(py) {
            progress.cancel();
            self.abandon(py)?;
            return Err(error);
        }
        match result.try_recv() {
            Ok(Ok(result)) => result.map_err(errors::exception),
            _ => Err(PyRuntimeError::new_err(
                "the call met a fault in Batten itself; please report it",
            )),
        }
    }

    /// Waits until the work is done, or a signal's handler or a callback raises.
    fn attend(&mut self, py: Python) -> PyResult<()> {
        loop {
            match self.next_message(py) {
                Some(Message::Done) => return Ok(()),
                Some(Message::Question(function, arguments, answer)) => {
                    let arguments = arguments.into_iter().map(|it| convert::to_python(py, it));
                    let arguments = PyTuple::new(py, arguments.collect::<PyResult<Vec<_>>>()?)?;
                    let _ = answer
                        .send(convert::from_python(&function.bind(py).call1(arguments)?, self)?);
                }
                None => {}
            }
            py.check_signals()?;
        }
    }

    /// Waits a little for cancelled work. If it goes on, later jobs get other threads, and Python
    /// waits again before it exits, so that no temporary file stays behind.
    fn abandon(self, py: Python) -> PyResult<()> {
        let receiver = Mutex::new(self.receiver);
        if py.detach(|| ends_within(&receiver, GRACE)) {
            return Ok(());
        }
        *POOL.lock().unwrap_or_else(PoisonError::into_inner) = None;
        let owner = process::id();
        let wait = PyCFunction::new_closure(py, None, None, move |_, _| {
            process::id() == owner && ends_within(&receiver, LAST_GRACE)
        })?;
        py.import("atexit")?.call_method1("register", (wait,)).map(drop)
    }

    fn next_message(&mut self, py: Python) -> Option<Message> {
        let receiver = &mut self.receiver;
        py.detach(move || receiver.recv_timeout(POLL).ok())
    }
}

/// Whether the work is done in time. Its questions go unanswered.
fn ends_within(messages: &Mutex<Receiver<Message>>, time: Duration) -> bool {
    let (messages, start) =
        (messages.lock().unwrap_or_else(PoisonError::into_inner), Instant::now());
    let next = || messages.recv_timeout(time.saturating_sub(start.elapsed())).ok();
    std::iter::from_fn(next).any(|message| matches!(message, Message::Done))
}

fn new_pool() -> PyResult<Arc<ThreadPool>> {
    let pool = ThreadPoolBuilder::new().stack_size(STACK).build();
    pool.map(Arc::new).map_err(|error| PyOSError::new_err(error.to_string()))
}

fn shared_pool(_gil: Python) -> PyResult<Arc<ThreadPool>> {
    let mut slot = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    match &*slot {
        Some((maker, pool)) if *maker == process::id() => Ok(pool.clone()),
        _ => {
            let pool = new_pool()?;
            // A parent's pool cannot be dropped here: its locks may be held by threads that are gone.
            mem::forget(slot.replace((process::id(), pool.clone())));
            Ok(pool)
        }
    }
}
