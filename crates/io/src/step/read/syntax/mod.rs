//! The syntax of ISO 10303-21, the clear-text form of STEP.
//!
//! A file is a list of statements such as `#12=LINE('',#13,#14);`, which refer to each other by
//! number, in any order. Reading goes in two steps. [`Exchange::index`] finds where each statement
//! starts, in parallel, and looks at nothing but strings, comments and semicolons. An [`Entity`]
//! is then parsed when something refers to it, so annotations cost no more than being counted.

mod entity;
mod index;
mod string;
mod value;

pub(super) use entity::{Entity, Fields};
pub(crate) use index::has_signature;
pub(super) use index::{Exchange, Id};
pub(super) use value::Value;
