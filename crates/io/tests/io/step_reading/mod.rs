//! Reading STEP. The files are written here entity by entity, and the values are closed forms.

mod assemblies;
mod bodies;
mod curves;
mod draft;
mod faults;
mod oddities;
mod surfaces;
mod syntax;

use batten_io::tessellation::{Tolerance, tessellate};
use batten_io::{FileError, ReadOptions};
use batten_surfaces::Shell;

use self::draft::{Draft, X, Y, Z};
use crate::cad::{assert_near, assert_solid, only_shell, refusal};
use crate::{read, read_as};

const ORIGIN: [f64; 3] = [0.0; 3];
