//! A failure inside a bound function, before Rhai gives it a place.

use std::fmt::Display;
use std::io;

use batten_curves::CurveError;
use batten_io::{Cause, FileError};
use batten_mesh::MeshError;
use batten_solids::SolidError;
use batten_subdivision::SubdivisionError;
use batten_surfaces::SurfaceError;
use batten_tessellation::TessellationError;
use rhai::{Dynamic, EvalAltResult, Position};

use crate::{ErrorKind, Limit};

pub(crate) type Result<T, E = Fault> = std::result::Result<T, E>;
pub(crate) type RhaiResult<T = Dynamic> = Result<T, Box<EvalAltResult>>;

#[derive(Debug)]
pub(crate) enum Fault {
    /// A value is not of the kind named, so another overload may take it.
    Expected { kind: String, found: String },
    /// The system refused a file.
    System(io::ErrorKind, String),
    /// Any other failure.
    Failed(ErrorKind, String),
    /// The failure of a script's own function, which has its place already.
    Rhai(Box<EvalAltResult>),
}

impl Fault {
    pub fn past(limit: Limit, what: &str, allowed: impl Display) -> Self {
        Self::Failed(ErrorKind::PastLimit(limit), format!("{what} is past the limit of {allowed}"))
    }

    /// Says where in a call or an argument the fault lies.
    pub fn within(self, place: impl Display) -> Self {
        match self {
            Self::Rhai(_) => self,
            Self::System(kind, message) => Self::System(kind, format!("{place}: {message}")),
            _ => {
                let (kind, message) = self.into_parts();
                Self::Failed(kind, format!("{place}: {message}"))
            }
        }
    }

    pub fn into_parts(self) -> (ErrorKind, String) {
        match self {
            Self::Expected { kind, found } => {
                (ErrorKind::Script, format!("expected {kind}, found {found}"))
            }
            Self::System(_, message) => (ErrorKind::Script, message),
            Self::Failed(kind, message) => (kind, message),
            Self::Rhai(error) => (ErrorKind::Script, error.to_string()),
        }
    }

    /// As Rhai's error, where Rhai would not supply the place.
    pub fn at(self, position: Position) -> Box<EvalAltResult> {
        let mut error = Box::<EvalAltResult>::from(self);
        if error.position().is_none() {
            error.set_position(position);
        }
        error
    }

    /// The value with which Rhai ends a script, past any `catch`.
    pub fn into_token(self) -> Dynamic {
        Dynamic::from(self.into_parts())
    }
}

impl From<Fault> for Box<EvalAltResult> {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Rhai(error) => error,
            Fault::Expected { .. } | Fault::System(..) | Fault::Failed(ErrorKind::Script, _) => {
                fault.into_parts().1.into()
            }
            Fault::Failed(..) => {
                EvalAltResult::ErrorTerminated(fault.into_token(), Position::NONE).into()
            }
        }
    }
}

/// Returns from the function with a fault of the script.
macro_rules! fail {
    ($($message:tt)*) => {
        return Err($crate::fault::Fault::from(format!($($message)*)).into())
    };
}
pub(crate) use fail;

/// Converts errors to faults, naming the limit that each pattern stands for.
macro_rules! fault_from {
    ($($source:ty $({ $pattern:pat => $limit:expr })?),*) => {$(
        impl From<$source> for Fault {
            fn from(error: $source) -> Self {
                $(if let $pattern = error {
                    return Self::Failed(ErrorKind::PastLimit($limit), error.to_string());
                })?
                Self::Failed(ErrorKind::Script, error.to_string())
            }
        }
    )*};
}

fault_from! {
    String,
    CurveError,
    MeshError,
    SolidError,
    SurfaceError,
    TessellationError { TessellationError::TooManyTriangles { .. } => Limit::Triangles },
    SubdivisionError {
        SubdivisionError::TooLarge { what: "faces", .. }
        | SubdivisionError::ToleranceTooFine { .. } => Limit::Faces
    }
}

impl From<FileError> for Fault {
    fn from(error: FileError) -> Self {
        let kind = match error.cause() {
            Cause::Columns(_) => {
                return format!("{error}, as in `read_points(path, #{{ columns: [1, 2] }})`")
                    .into();
            }
            Cause::Io(cause) => return Self::System(cause.kind(), error.to_string()),
            Cause::PastLimit { limit, .. } => ErrorKind::PastLimit(Limit::File(*limit)),
            Cause::Tessellation(TessellationError::TooManyTriangles { .. }) => {
                ErrorKind::PastLimit(Limit::Triangles)
            }
            _ => ErrorKind::Script,
        };
        Self::Failed(kind, error.to_string())
    }
}
