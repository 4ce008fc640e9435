//! The numbers of IGES's types of entity.

pub const ARC: usize = 100;
pub const COMPOSITE_CURVE: usize = 102;
pub const CONIC: usize = 104;
pub const POINT_LIST: usize = 106;
pub const PLANE: usize = 108;
pub const LINE: usize = 110;
pub const POLYNOMIAL_CURVE: usize = 112;
pub const POLYNOMIAL_SURFACE: usize = 114;
pub const POINT: usize = 116;
pub const RULED_SURFACE: usize = 118;
pub const REVOLUTION: usize = 120;
pub const TABULATED_CYLINDER: usize = 122;
pub const DIRECTION: usize = 123;
pub const TRANSFORMATION: usize = 124;
pub const SPLINE_CURVE: usize = 126;
pub const SPLINE_SURFACE: usize = 128;
pub const OFFSET_CURVE: usize = 130;
pub const OFFSET_SURFACE: usize = 140;
pub const BOUNDARY: usize = 141;
pub const CURVE_ON_SURFACE: usize = 142;
pub const BOUNDED_SURFACE: usize = 143;
pub const TRIMMED_SURFACE: usize = 144;
pub const SOLID_ASSEMBLY: usize = 184;
pub const SOLID: usize = 186;
pub const PLANE_SURFACE: usize = 190;
pub const CYLINDER: usize = 192;
pub const CONE: usize = 194;
pub const SPHERE: usize = 196;
pub const TORUS: usize = 198;
pub const SUBFIGURE: usize = 308;
pub const COLOUR: usize = 314;
pub const ASSOCIATIVITY: usize = 402;
pub const PROPERTY: usize = 406;
pub const INSTANCE: usize = 408;
pub const SOLID_INSTANCE: usize = 430;
pub const VERTEX_LIST: usize = 502;
pub const EDGE_LIST: usize = 504;
pub const LOOP: usize = 508;
pub const FACE: usize = 510;
pub const SHELL: usize = 514;

/// The form of a property that is a name.
pub const NAME_FORM: i64 = 15;
