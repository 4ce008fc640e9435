//! The tolerance of an operation that is given none.

/// The tolerance for fitting, offsetting or converting something of this size, where the user gives
/// none: a hundred-thousandth of it, well below what a mesh shows or a machine makes.
pub fn default_tolerance(size: f64) -> f64 {
    const SHARE: f64 = 1e-5;
    SHARE * size
}
