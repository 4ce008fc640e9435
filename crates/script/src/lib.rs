//! Rhai scripting for the Batten modelling toolkit.
