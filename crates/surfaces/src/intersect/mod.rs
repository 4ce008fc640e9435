//! Where curves and faces meet faces.
//!
//! All of it rests on one question, which an [`IndexedFace`] answers: how high is this point above
//! the surface? On a plane, quadric or torus the answer has a closed form, and otherwise it takes a
//! few steps of Newton's method.
//!
//! - **A curve** meets the surface where its height is zero ([`contacts`]).
//! - **Two faces** meet in *branches*. The caller has found where the edges of each meet the other,
//!   and those points are the *stops* at which branches end. Common pairs of analytic surfaces have
//!   their lines and conics in a [`table`]. For all others a branch is followed from a *seed* until
//!   it reaches a stop or closes ([`march`]), and a curve is then made of the steps ([`fit`]).
//!
//! ```text
//!    ┌──────●────────┐     ● stop    A branch with a stop is seeded from there. A loop
//!    │     ╱    ╭─╮  │     × seed    that meets no edge is found by dividing both faces
//!    │    ×     ╰×╯  │               into patches until their normals part (seeds).
//!    └──●─╯──────────┘
//! ```
//!
//! Marching is as in Barnhill and Kersey, "A marching method for parametric surface/surface
//! intersection" (1990). That a closed loop holds a point where the normals are parallel is from
//! Sederberg and Meyers, "Loop detection in surface patch intersections" (1988).

mod contacts;
mod face;
mod fit;
mod march;
mod meeting;
mod pair;
mod patch;
mod pcurve;
mod seeds;
mod table;

pub use face::{Foot, IndexedFace, Place};
pub use meeting::{Branch, Meeting, Stop};
pub use pair::FacePair;
