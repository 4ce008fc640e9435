//! Live preview and curve editor for the Batten modelling toolkit.
