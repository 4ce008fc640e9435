//! Crack-free tessellation of NURBS shells to a tolerance that holds.
