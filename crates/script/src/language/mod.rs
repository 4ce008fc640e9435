//! Rhai, set up for modelling: real arithmetic, limits, and no way out of the sandbox.

mod code;
mod imports;
mod mend;
mod numbers;
mod points;
mod size;
mod source;

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use batten_surfaces::Axis;
use nalgebra::Vector3;
use rhai::packages::{
    BasicArrayPackage, BasicMapPackage, BasicMathPackage, CorePackage, LogicPackage,
    MoreStringPackage, Package,
};
use rhai::{AST, Dynamic, Engine, EvalAltResult, FLOAT, INT, OptimizationLevel, Position};

pub(crate) use self::points::Point;
pub(crate) use self::source::Source;
use crate::fault::{Fault, RhaiResult};
use crate::session::Session;
use crate::shape::Shape;
use crate::{Script, functions};

/// An engine with every function, bound to one run.
pub(crate) fn engine(session: &Arc<Session>) -> Engine {
    let mut engine = Engine::new_raw();
    // Without clocks and bit fields: a script gives the same shape on every run.
    CorePackage::new().register_into_engine(&mut engine);
    LogicPackage::new().register_into_engine(&mut engine);
    BasicMathPackage::new().register_into_engine(&mut engine);
    BasicArrayPackage::new().register_into_engine(&mut engine);
    BasicMapPackage::new().register_into_engine(&mut engine);
    MoreStringPackage::new().register_into_engine(&mut engine);

    let depth = session.options.max_depth.max(1);
    engine
        // Either would work out `1/2` by Rhai's own rule, ahead of ours.
        .set_optimization_level(OptimizationLevel::None)
        .set_fast_operators(false)
        .set_fail_on_invalid_map_property(true)
        .set_max_call_levels(depth)
        .set_max_expr_depths(depth, depth)
        .set_module_resolver(imports::Imports::new(session))
        .disable_symbol("eval")
        .register_fn("sleep", |_: INT| no_sleep())
        .register_fn("sleep", |_: FLOAT| no_sleep())
        .register_type_with_name::<Axis>("axis")
        .register_type_with_name::<Shape>("shape")
        .register_fn("to_string", |shape: &mut Shape| shape.to_string())
        .register_fn("to_debug", |shape: &mut Shape| shape.to_string());

    let print = session.options.print.clone();
    engine.on_print(move |line| print(line));
    let print = session.options.print.clone();
    engine.on_debug(move |line, _, position| print(&format!("{position}: {line}")));
    let run = session.clone();
    engine.on_progress(move |_| run.spend(1).err().map(Fault::into_token));
    let run = session.clone();
    #[allow(deprecated, reason = "Rhai marks the hook so only because it may change")]
    engine.on_var(move |name, _, context| match context.scope().get(name) {
        Some(value) => size::check(value, &run).map(|()| None).map_err(Into::into),
        None => Ok(constant(name)),
    });

    numbers::register(&mut engine);
    points::register(&mut engine);
    size::register(&mut engine, session);
    functions::all().register(&mut engine, session);
    engine
}

pub(crate) fn compile(engine: &Engine, script: &Script) -> RhaiResult<AST> {
    let mut ast = engine.compile(script.source.text())?;
    if let Some((line, column)) = script.source.negated_power() {
        let message = "Rhai reads `-x ** 2` as `(-x) ** 2`; write that, or `-(x ** 2)`";
        let [line, column] = [line, column].map(|n| u16::try_from(n).unwrap_or(u16::MAX));
        return Err(EvalAltResult::ErrorRuntime(message.into(), Position::new(line, column)).into());
    }
    ast.set_source(script.path().to_string_lossy().as_ref());
    Ok(ast)
}

fn no_sleep() -> RhaiResult<()> {
    Err("scripts cannot sleep".into())
}

/// The names that [`constant`] knows.
pub(crate) fn constants<'a>() -> [&'a str; 5] {
    ["PI", "TAU", "X", "Y", "Z"]
}

fn constant(name: &str) -> Option<Dynamic> {
    Some(match name {
        "PI" => PI.into(),
        "TAU" => TAU.into(),
        "X" => Dynamic::from(Point(Vector3::x())),
        "Y" => Dynamic::from(Point(Vector3::y())),
        "Z" => Dynamic::from(Point(Vector3::z())),
        _ => return None,
    })
}

/// The most used of Rhai's own functions and operators, and our functions of numbers.
pub(crate) fn built_in_names() -> Vec<String> {
    let rhai = "abs all append chop clear contains drain extract filter find index_of insert \
        is_empty keys len map max min pad parse_float parse_int pop print push reduce remove retain \
        reverse shift sign some sort to_float to_int to_string truncate values zip \
        + - * / % ** ! .. ..=";
    rhai.split(' ').chain(numbers::names()).map(String::from).collect()
}
