//! Binds Rust functions to Rhai, with our own conversions, overloading and messages.
//!
//! Each function is added with its signature, as in `arc(centre, radius, sweep?, #{a, b})`. The
//! signature names arguments in errors, lists the keys that an options map may have, and is what
//! the manual must show.

mod argument;
mod options;
mod returned;

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::Arc;

use batten_surfaces::Modeller;
use rhai::{Dynamic, Engine, FnPtr, FuncArgs, FuncRegistration, Module, NativeCallContext};

pub(crate) use self::argument::{Argument, Points, choice, expected, named};
pub(crate) use self::options::Options;
pub(crate) use self::returned::{Returned, record};
use crate::fault::{Fault, Result, RhaiResult};
use crate::session::Session;
use crate::spelling;

/// A call from a script. A bound function may take it as its first argument.
pub(crate) struct Call<'a> {
    pub session: &'a Session,
    context: &'a NativeCallContext<'a>,
}

impl Call<'_> {
    /// The script that makes the call.
    pub fn script(&self) -> &Path {
        Path::new(self.context.call_source().unwrap_or_default())
    }

    pub fn warn(&self, warning: impl Display) {
        let line = self.context.call_position().line().unwrap_or(0);
        self.session.warn(format!("{}:{line}: {warning}", self.script().display()));
    }

    /// What runs long operations so that they stop when the script is cancelled.
    pub fn modeller(&self) -> Modeller {
        Modeller::new().with_progress(self.session.options.progress.clone())
    }

    /// Passes an angle on, with a warning if it looks like degrees.
    pub fn angle(&self, angle: f64) -> f64 {
        if angle.abs() > TAU && angle.fract() == 0.0 {
            self.warn(format_args!(
                "the angle {angle} is in radians; did you mean {angle}.degrees?"
            ));
        }
        angle
    }

    /// Calls a script's function or closure.
    pub fn back<T: Argument>(&self, function: &FnPtr, arguments: impl FuncArgs) -> Result<T> {
        let value = function.call_within_context(self.context, arguments).map_err(Fault::Rhai)?;
        T::from_value(&value).map_err(|fault| fault.within("the function's value"))
    }
}

/// The values of a call, with their names from the signature.
pub(crate) struct Arguments<'a> {
    names: &'a [&'static str],
    values: &'a [Dynamic],
    taken: usize,
}

impl Arguments<'_> {
    fn next<T: Argument>(&mut self) -> Result<T> {
        let (index, name) = (self.taken, self.names[self.taken]);
        self.taken += 1;
        let missing = Dynamic::UNIT;
        let value = self.values.get(index).unwrap_or(&missing);
        if let Some(keys) = name.strip_prefix("#{") {
            let keys: Vec<_> = keys.trim_end_matches('}').split(", ").collect();
            let given = Options::from_value(value).map_err(|fault| fault.within("the options"))?;
            if let Some(key) = given.keys().find(|key| !keys.contains(key)) {
                return Err(spelling::unknown("option", key, &keys).into());
            }
        }
        T::from_value(value).map_err(|fault| match fault {
            Fault::Expected { .. } if index == 0 => fault,
            _ => fault.within(format_args!("`{}`", name.trim_end_matches('?'))),
        })
    }
}

/// A Rust function that a script can call. `Form` tells the implementations apart.
pub(crate) trait Function<Form>: Send + Sync + 'static {
    const ARITY: usize;
    fn call(&self, call: &Call, arguments: &mut Arguments) -> Result<Dynamic>;
}

macro_rules! function_of {
    ($($arity:literal: $($A:ident)*;)*) => {$(
        impl<F, R: Returned, $($A: Argument),*> Function<fn($($A),*) -> R> for F
        where
            F: Fn($($A),*) -> R + Send + Sync + 'static,
        {
            const ARITY: usize = $arity;
            fn call(&self, call: &Call, arguments: &mut Arguments) -> Result<Dynamic> {
                self($(arguments.next::<$A>()?),*).into_value(call)
            }
        }

        impl<F, R: Returned, $($A: Argument),*> Function<(Call<'static>, fn($($A),*) -> R)> for F
        where
            F: Fn(&Call, $($A),*) -> R + Send + Sync + 'static,
        {
            const ARITY: usize = $arity;
            fn call(&self, call: &Call, arguments: &mut Arguments) -> Result<Dynamic> {
                self(call, $(arguments.next::<$A>()?),*).into_value(call)
            }
        }
    )*};
}

function_of! { 1: A; 2: A B; 3: A B C; 4: A B C D; 5: A B C D E; }

type Body = Box<dyn Fn(&Call, &mut Arguments) -> Result<Dynamic> + Send + Sync>;

/// One way to call a function.
struct Overload {
    signature: &'static str,
    names: Vec<&'static str>,
    arity: RangeInclusive<usize>,
    body: Body,
}

/// Every bound function, by name. Overloads differ in their number of arguments or in the kind
/// of the first.
#[derive(Default)]
pub(crate) struct Library(BTreeMap<&'static str, Vec<Overload>>);

impl Library {
    pub fn add<Form, F: Function<Form>>(&mut self, signature: &'static str, function: F) {
        self.insert(signature, F::ARITY, Box::new(move |call, values| function.call(call, values)));
    }

    fn insert(&mut self, signature: &'static str, arity: usize, body: Body) {
        let (name, list) = signature.trim_end_matches(')').split_once('(').expect("a signature");
        let (list, options) = list.split_at(list.find("#{").unwrap_or(list.len()));
        let names: Vec<_> = list.split(", ").chain([options]).filter(|n| !n.is_empty()).collect();
        assert_eq!(names.len(), arity, "{signature}");
        let required = names.iter().filter(|name| !name.ends_with(['?', '}'])).count();
        let overload = Overload { signature, names, arity: required..=arity, body };
        self.0.entry(name).or_default().push(overload);
    }

    pub fn names<'a>(&self) -> impl Iterator<Item = &'a str> {
        self.0.keys().map(|name| -> &'a str { name })
    }

    pub fn signatures(&self, name: &str) -> Vec<&'static str> {
        self.0.get(name).into_iter().flatten().map(|overload| overload.signature).collect()
    }

    pub fn register(&'static self, engine: &mut Engine, session: &Arc<Session>) {
        let mut modules = BTreeMap::<_, Module>::new();
        for (&name, overloads) in &self.0 {
            let (module, bare) = name.split_once("::").unwrap_or(("", name));
            for arity in overloads.iter().flat_map(|overload| overload.arity.clone()) {
                let session = session.clone();
                let body = move |context: NativeCallContext, values: &[Dynamic]| {
                    let call = Call { session: &session, context: &context };
                    let result = dispatch(overloads, &call, values);
                    result.map_err(|fault| fault.within(name).at(context.call_position()))
                };
                set_untyped(modules.entry(module).or_default(), bare, arity, body);
            }
        }
        for (name, module) in modules {
            match name {
                "" => engine.register_global_module(module.into()),
                _ => engine.register_static_module(name, module.into()),
            };
        }
    }
}

/// Adds a function that takes any values.
fn set_untyped(
    module: &mut Module,
    name: &str,
    arity: usize,
    body: impl Fn(NativeCallContext, &[Dynamic]) -> RhaiResult + Send + Sync + 'static,
) {
    let function = FuncRegistration::new(name).with_volatility(true);
    macro_rules! taking {
        ($($value:ident)*) => {
            function.set_into_module(module, move |context: NativeCallContext, $($value: Dynamic),*| {
                body(context, &[$($value),*])
            })
        };
    }
    match arity {
        1 => taking!(a),
        2 => taking!(a b),
        3 => taking!(a b c),
        4 => taking!(a b c d),
        _ => taking!(a b c d e),
    };
}

/// Calls the first overload that takes the first value.
fn dispatch(overloads: &[Overload], call: &Call, values: &[Dynamic]) -> Result<Dynamic> {
    let (mut kinds, mut found) = (Vec::new(), String::new());
    for overload in overloads.iter().filter(|overload| overload.arity.contains(&values.len())) {
        let mut arguments = Arguments { names: &overload.names, values, taken: 0 };
        match (overload.body)(call, &mut arguments) {
            Err(Fault::Expected { kind, found: value }) => {
                kinds.push(kind);
                found = value;
            }
            result => return result,
        }
    }
    Err(Fault::Expected { kind: kinds.join(" or "), found })
}
