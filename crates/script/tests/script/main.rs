//! Scripts, run as a program that embeds them would.

mod errors;
mod files;
mod gallery;
mod geometry;
mod language;
mod limits;
mod skins;

use std::sync::{Arc, Mutex};

use batten_script::{Outcome, RunOptions, Script, ScriptError};

/// The root of the project.
const PROJECT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

fn run(text: &str) -> Result<Outcome, ScriptError> {
    Script::new("test.rhai", text).run(&RunOptions::new())
}

/// What a script prints, a line at a time.
#[track_caller]
fn printed(script: &Script, options: RunOptions) -> Vec<String> {
    let lines = Arc::new(Mutex::new(Vec::new()));
    let sink = lines.clone();
    let options = options.with_print(move |line| sink.lock().unwrap().push(line.to_owned()));
    script.run(&options).unwrap_or_else(|error| panic!("{error}"));
    lines.lock().unwrap().clone()
}

/// The value of some statements, as text. A `fn` of one line may come first.
#[track_caller]
fn value(code: &str) -> String {
    let (function, code) =
        code.split_at(if code.starts_with("fn ") { code.find('}').unwrap() + 1 } else { 0 });
    let script =
        Script::new("test.rhai", format!("{function} let value = {{ {code} }}; print(value);"));
    printed(&script, RunOptions::new()).concat()
}

/// Checks the value of each piece of code, to a share of what is expected.
#[track_caller]
fn assert_values(share: f64, cases: &[(&str, f64)]) {
    for &(code, expected) in cases {
        let found: f64 = value(code).parse().unwrap();
        let allowed = share * if expected == 0.0 { 1.0 } else { expected.abs() };
        assert!((found - expected).abs() <= allowed, "{code}: {found}, not {expected}");
    }
}

/// Checks that each script fails with these words.
#[track_caller]
fn assert_errors(cases: &[(&str, &str)]) {
    for (code, words) in cases {
        let error = run(code).map(drop).expect_err(code);
        assert!(error.message().contains(words), "{code}: {error}");
        assert!(error.line().is_some(), "{code}: {error}");
    }
}
