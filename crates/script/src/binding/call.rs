//! What a bound function knows of its caller.

use std::f64::consts::TAU;
use std::fmt::Display;
use std::path::Path;

use batten_surfaces::Modeller;
use rhai::{Dynamic, FnPtr, NativeCallContext};

use super::{Argument, expected};
use crate::fault::{Fault, Result, fail};
use crate::host::{Datum, HostFunction};
use crate::session::Session;

/// A call from a script or a [host](crate::host). A bound function may take it as its first argument.
pub(crate) struct Call<'a> {
    pub session: &'a Session,
    /// A host has none.
    context: Option<&'a NativeCallContext<'a>>,
}

/// A function of the caller's, as an argument.
pub(crate) enum Callback {
    Script(FnPtr),
    Host(HostFunction),
}

impl Argument for Callback {
    fn from_value(value: &Dynamic) -> Result<Self> {
        (value.read_lock::<FnPtr>().map(|function| Self::Script(function.clone())))
            .or_else(|| Some(Self::Host(value.read_lock::<HostFunction>()?.clone())))
            .ok_or_else(|| expected("a function", value))
    }
}

impl<'a> Call<'a> {
    pub fn from_script(session: &'a Session, context: &'a NativeCallContext<'a>) -> Self {
        Self { session, context: Some(context) }
    }

    pub fn from_host(session: &'a Session) -> Self {
        Self { session, context: None }
    }

    /// The script that makes the call.
    pub fn script(&self) -> &Path {
        Path::new(self.context.and_then(NativeCallContext::call_source).unwrap_or_default())
    }

    pub fn warn(&self, warning: impl Display) {
        self.session.warn(match self.context.map(|it| it.call_position().line().unwrap_or(0)) {
            Some(line) => format!("{}:{line}: {warning}", self.script().display()),
            None => warning.to_string(),
        });
    }

    /// What runs long operations so that they stop when the script is cancelled.
    pub fn modeller(&self) -> Modeller {
        Modeller::new().with_progress(self.session.options.progress.clone())
    }

    /// Passes an angle on, with a warning if it looks like degrees.
    pub fn angle(&self, angle: f64) -> f64 {
        if angle.abs() > TAU && angle.fract() == 0.0 {
            let meant = match self.context {
                Some(_) => format!("{angle}.degrees"),
                None => format!("math.radians({angle})"),
            };
            self.warn(format_args!("the angle {angle} is in radians; did you mean {meant}?"));
        }
        angle
    }

    /// Calls a function or closure of the caller's.
    pub fn back<T: Argument, A>(&self, function: &Callback, arguments: [A; 2]) -> Result<T>
    where
        A: Clone + Send + Sync + 'static,
    {
        let arguments = arguments.map(Dynamic::from);
        let value = match (function, self.context) {
            (Callback::Script(function), Some(context)) => {
                function.call_within_context(context, arguments).map_err(Fault::Rhai)?
            }
            (Callback::Host(function), _) => match function(arguments.map(Datum::of).into()) {
                Some(value) => value.into_value(),
                None => fail!("the function failed"),
            },
            (Callback::Script(_), None) => fail!("only a script can call its own function"),
        };
        T::from_value(&value).map_err(|fault| fault.within("the function's value"))
    }
}
