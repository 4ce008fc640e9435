//! How much `f64` rounding to expect, relative to the largest coordinate involved.

/// What one evaluation, bound or chain of corner cuts may leave in a coordinate.
pub const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// What a coordinate gathers on its way through several operations, such as a transform, knot
/// insertion and evaluation.
pub const GATHERED_ROUNDING: f64 = 4.0 * ROUNDING;
