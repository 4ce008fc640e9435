//! Binds Rust functions to Rhai, with our own conversions, overloading and messages.
//!
//! Each function is added with its signature, as in `arc(centre, radius, sweep?, #{a, b})`. The
//! signature names arguments in errors, lists the keys that an options map may have, and is what
//! the manual must show.

mod argument;
mod call;
mod options;
mod returned;

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use rhai::{Dynamic, Engine, FuncRegistration, Module, NativeCallContext};

pub(crate) use self::argument::{Argument, Points, choice, expected, named};
pub(crate) use self::call::{Call, Callback};
pub(crate) use self::options::Options;
pub(crate) use self::returned::{Returned, record};
use crate::fault::{Fault, Result, RhaiResult};
use crate::session::Session;
use crate::spelling;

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
    type Output;
    fn call(&self, call: &Call, arguments: &mut Arguments) -> Result<Dynamic>;
}

macro_rules! function_of {
    ($($arity:literal: $($A:ident)*;)*) => {$(
        impl<F, R: Returned, $($A: Argument),*> Function<fn($($A),*) -> R> for F
        where
            F: Fn($($A),*) -> R + Send + Sync + 'static,
        {
            const ARITY: usize = $arity;
            type Output = R;
            fn call(&self, call: &Call, arguments: &mut Arguments) -> Result<Dynamic> {
                self($(arguments.next::<$A>()?),*).into_value(call)
            }
        }

        impl<F, R: Returned, $($A: Argument),*> Function<(Call<'static>, fn($($A),*) -> R)> for F
        where
            F: Fn(&Call, $($A),*) -> R + Send + Sync + 'static,
        {
            const ARITY: usize = $arity;
            type Output = R;
            fn call(&self, call: &Call, arguments: &mut Arguments) -> Result<Dynamic> {
                self(call, $(arguments.next::<$A>()?),*).into_value(call)
            }
        }
    )*};
}

function_of! { 1: A; 2: A B; 3: A B C; 4: A B C D; 5: A B C D E; }

type Body = Box<dyn Fn(&Call, &mut Arguments) -> Result<Dynamic> + Send + Sync>;

/// One way to call a function.
pub(crate) struct Overload {
    pub signature: &'static str,
    /// The name of the Rust type that it gives.
    pub output: &'static str,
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
        let body = Box::new(move |call: &Call, values: &mut Arguments| function.call(call, values));
        self.insert(signature, F::ARITY, std::any::type_name::<F::Output>(), body);
    }

    fn insert(&mut self, signature: &'static str, arity: usize, output: &'static str, body: Body) {
        let (name, list) = signature.trim_end_matches(')').split_once('(').expect("a signature");
        let (list, options) = list.split_at(list.find("#{").unwrap_or(list.len()));
        let names: Vec<_> = list.split(", ").chain([options]).filter(|n| !n.is_empty()).collect();
        assert_eq!(names.len(), arity, "{signature}");
        let required = names.iter().filter(|name| !name.ends_with(['?', '}'])).count();
        let overload = Overload { signature, output, names, arity: required..=arity, body };
        self.0.entry(name).or_default().push(overload);
    }

    pub fn names<'a>(&self) -> impl Iterator<Item = &'a str> {
        self.0.keys().map(|name| -> &'a str { name })
    }

    pub fn signatures(&self, name: &str) -> Vec<&'static str> {
        self.overloads(name).iter().map(|overload| overload.signature).collect()
    }

    pub fn overloads(&self, name: &str) -> &[Overload] {
        self.0.get(name).map_or(&[], Vec::as_slice)
    }

    pub fn register(&'static self, engine: &mut Engine, session: &Arc<Session>) {
        let mut modules = BTreeMap::<_, Module>::new();
        for (&name, overloads) in &self.0 {
            let (module, bare) = name.split_once("::").unwrap_or(("", name));
            for arity in overloads.iter().flat_map(|overload| overload.arity.clone()) {
                let session = session.clone();
                let body = move |context: NativeCallContext, values: &[Dynamic]| {
                    let call = Call::from_script(&session, &context);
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
pub(crate) fn dispatch(overloads: &[Overload], call: &Call, values: &[Dynamic]) -> Result<Dynamic> {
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
