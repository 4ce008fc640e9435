//! NURBS surfaces, modelling operations and sewn shells.
