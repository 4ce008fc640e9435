//! Bézier, B-spline and NURBS curves, splines through points, fitting and measures.
