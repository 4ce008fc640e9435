//! Subdivision of polylines and polygon cages, and cages as NURBS shells.
