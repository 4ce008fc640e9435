//! Batten's modelling in the [Rhai](https://rhai.rs) script language.
//!
//! A [`Script`] runs to an [`Outcome`]: its last value, and the files that it asks for. Running
//! writes nothing. The crate has no geometry of its own.
//!
//! ```
//! use batten_script::{RunOptions, Script};
//!
//! let script = Script::new("hoop.rhai", r#"circle([0, 0], parameter("radius", 1/2))"#);
//! let outcome = script.run(&RunOptions::new().with_setting("radius", 2))?;
//! let hoop = &outcome.content().unwrap().curves()[0];
//! assert!((hoop.length() - 4.0 * std::f64::consts::PI).abs() < 1e-9);
//! # Ok::<(), batten_script::ScriptError>(())
//! ```

mod binding;
mod error;
mod explain;
mod fault;
mod functions;
#[doc(hidden)]
pub mod host;
mod language;
mod memory;
mod options;
mod outcome;
mod parameter;
mod sandbox;
mod script;
mod session;
mod shape;
mod spelling;
mod stack;

pub use error::{ErrorKind, Limit, ScriptError};
pub use options::RunOptions;
pub use outcome::{Export, Outcome};
pub use parameter::{Parameter, Value};
pub use script::Script;
