//! A solid wall from a shell. A smooth one keeps its parameters and trims, and any other goes to
//! [`crate::offset`].

use batten_mesh::Progress;
use nalgebra::{Point2, Point3, Vector3};
use rayon::prelude::*;

use super::profile::solid;
use crate::check::check_value;
use crate::fit::{Stations, check_tolerance, fit_surface};
use crate::offset::STEP_ROOM;
use crate::shell::{Draft, Pcurve};
use crate::{Coedge, Direction, Face, Modeller, Shell, Side, SurfaceError, ruled};

/// An offset that shrinks lengths to this share has all but folded.
const LEAST_STRETCH: f64 = 1e-6;
/// Places in each span of an edge at which the normals on its two sides are compared.
const PROBES: usize = 6;
/// Rounds of the compass search for the tightest curvature.
const SEARCH_ROUNDS: usize = 40;

/// The solid between `shell` and its offset by `thickness`, along the normals or if negative
/// against them. An open shell gets a straight rim round its borders, and a closed one a cavity.
///
/// The faces come in that order: those given, their offsets, the rim. The tolerance is an
/// estimate, met at probes with a factor of two to spare; planes, spheres, cylinders, cones and
/// tori give exact results. At creases, corners and the tips of cones the offsets are joined sharply,
/// and fillets and small faces that the wall swallows vanish. A wall that is thicker than a
/// free-form face's radius of curvature on its side is refused. Parts of a smooth shell that only
/// come near each other are not compared.
pub fn thicken(shell: &Shell, thickness: f64, tolerance: f64) -> Result<Shell, SurfaceError> {
    Modeller::new().thicken(shell, thickness, tolerance)
}

impl Modeller {
    /// [`thicken`].
    pub fn thicken(
        &self,
        shell: &Shell,
        thickness: f64,
        tolerance: f64,
    ) -> Result<Shell, SurfaceError> {
        check_wall(shell, thickness, tolerance)?;
        let joined = || crate::offset::wall(shell, thickness, tolerance, &self.progress);
        let offsets = match offsets(shell, thickness, tolerance, &self.progress) {
            Ok(Some(offsets)) => offsets,
            Ok(None) => return joined(),
            // A fillet may vanish.
            Err(fold @ SurfaceError::TooThick { .. })
                if shell.faces().iter().any(|it| it.analytic().is_some()) || has_joints(shell)? =>
            {
                return joined().map_err(|it| {
                    if matches!(it, SurfaceError::Cancelled(_)) { it } else { fold }
                });
            }
            Err(error) => return Err(error),
        };
        let (mut near, mut far) = (Draft::from(shell.clone()), on_other_faces(shell, offsets)?);
        let inner = if thickness > 0.0 { &mut near } else { &mut far };
        inner.faces.iter_mut().for_each(|face| face.reversed ^= true);
        near.append(far);
        add_rim(&mut near, shell)?;
        solid(near.finish_oriented()?)
    }
}

/// Whether some face is made of several, such as planes and cylinders.
fn has_joints(shell: &Shell) -> Result<bool, SurfaceError> {
    Ok(shell.split_at_analytic_joints()?.origins.len() > shell.faces().len())
}

/// Refuses numbers with which a shell can have no wall.
pub fn check_wall(shell: &Shell, thickness: f64, tolerance: f64) -> Result<(), SurfaceError> {
    check_value("the thickness", "finite and not zero", thickness, thickness != 0.0)?;
    if shell.is_empty() {
        return Err(SurfaceError::NoFaces);
    }
    check_tolerance(&shell.control_bounds(), tolerance)?;
    if thickness.abs() > 2.0 * shell.resolution().max(shell.widest_gap()) {
        Ok(())
    } else {
        Err(SurfaceError::Unresolved)
    }
}

/// Each face's offset, if the shell is smooth.
fn offsets(
    shell: &Shell,
    thickness: f64,
    tolerance: f64,
    progress: &Progress,
) -> Result<Option<Vec<Face>>, SurfaceError> {
    let uses = shell.edge_uses();
    let step = sharpest_joint(shell, &uses)? * thickness.abs();
    if STEP_ROOM * step > tolerance {
        return Ok(None);
    }
    // Offsets are fitted face by face, so those that must meet are fitted closely enough to leave no gap.
    let resolution = shell.resolution().max(shell.widest_gap());
    let apart = uses.iter().any(|uses| uses.len() > 1 && !is_seam(uses));
    let tolerance =
        if apart { tolerance.min((resolution / 2.0).max(STEP_ROOM * step)) } else { tolerance };
    if thickness.abs() <= 4.0 * STEP_ROOM * step {
        return Ok(None);
    }

    progress.announce(shell.faces().len());
    let offsets = shell.faces().par_iter().map(|face| {
        let offset = offset(face, thickness, [tolerance, STEP_ROOM * step], progress)?;
        Ok(progress.advance(1).map(|()| offset)?)
    });
    offsets.collect::<Vec<_>>().into_iter().collect::<Result<_, _>>().map(Some)
}

/// The shell's topology on faces that have the same parameters and trims as its own.
fn on_other_faces(shell: &Shell, faces: Vec<Face>) -> Result<Draft, SurfaceError> {
    let mut draft = Draft { faces, ..shell.clone().into() };
    for (edge, uses) in draft.edges.iter_mut().zip(shell.edge_uses()) {
        let (face, coedge) = uses[0];
        let curve = coedge.lifted(&draft.faces[face])?;
        (edge.curve, edge.gap) = (if coedge.is_forward() { curve } else { curve.reversed() }, 0.0);
    }
    for (face, boundary) in draft.faces.iter().zip(&draft.boundaries) {
        for coedge in boundary {
            let at = coedge.pcurve.place(face, coedge.range.0);
            draft.vertices[coedge.vertices[0]] = face.surface().point(at.x, at.y);
            let at = coedge.pcurve.place(face, coedge.range.1);
            draft.vertices[coedge.vertices[1]] = face.surface().point(at.x, at.y);
        }
    }
    draft.measure(&draft.coedges_of(0..draft.faces.len()))?;
    Ok(draft)
}

/// Adds a ruled face from each free edge of `shell` to its offset. The draft has the shell's faces,
/// edges and vertices, and then those of the offset in the same order.
fn add_rim(draft: &mut Draft, shell: &Shell) -> Result<(), SurfaceError> {
    let (first, mut rungs) = (draft.faces.len(), vec![None; shell.vertices().len()]);
    for (edge, uses) in shell.edge_uses().into_iter().enumerate() {
        let [(face, coedge)] = uses[..] else { continue };
        let [near, far] =
            [face, face + shell.faces().len()].map(|k| coedge.lifted(&draft.faces[k]));
        let mut rim = Face::new(ruled(&near?, &far?)?);
        let [start, end] = coedge.vertices.map(|vertex| [vertex, vertex + shell.vertices().len()]);
        (rim.reversed, rim.colour) = (draft.faces[face].reversed, draft.faces[face].colour);
        let mut rung = |side: Side, ends: [usize; 2]| -> Result<Coedge, SurfaceError> {
            let line = side.curve(&rim.surface)?;
            let edge = *rungs[ends[0]].get_or_insert_with(|| draft.edge(line, ends));
            Ok(Coedge::new(Pcurve::Side(side), (0.0, 1.0), ends, Some(edge)))
        };
        let rail = |side: Side, k: usize| {
            let edge = Some(edge + k * shell.edges().len());
            let rail = Coedge::new(Pcurve::Side(side), (0.0, 1.0), [start[k], end[k]], edge);
            Coedge { forward: coedge.forward, ..rail }
        };
        let left = rail(Side::Left, 0);
        let is_turned = left.follows_edge() == coedge.follows_edge();
        let boundary =
            vec![rung(Side::Bottom, start)?, rail(Side::Right, 1), rung(Side::Top, end)?, left];
        draft.face(if is_turned { rim.flipped() } else { rim }, boundary);
    }
    draft.measure(&draft.coedges_of(first..draft.faces.len())).map(drop)
}

/// The faces and coedges that meet at one edge.
type Uses<'a> = Vec<(usize, &'a Coedge)>;

/// Whether these are opposite sides of one face, parameter for parameter, which one fit keeps so.
fn is_seam(uses: &Uses) -> bool {
    let [(face_a, a), (face_b, b)] = uses[..] else { return false };
    let opposite = a.side().zip(b.side()).is_some_and(|(a, b)| a.along() == b.along());
    let in_step = [a, b].iter().all(|coedge| coedge.own_curve.is_none() && coedge.is_forward());
    face_a == face_b && opposite && in_step && a.range() == b.range()
}

fn outward_normal(face: &Face, at: Point2<f64>) -> Result<Vector3<f64>, SurfaceError> {
    let flat = || SurfaceError::NoNormal { point: face.surface().point(at.x, at.y) };
    let normal = face.surface().normal(at.x, at.y).ok_or_else(flat)?;
    Ok(if face.is_reversed() { -normal } else { normal })
}

/// The outward normals along a coedge, at some of its own parameters.
fn normals_along(
    shell: &Shell,
    face: usize,
    coedge: &Coedge,
    at: &[f64],
) -> Result<Vec<Vector3<f64>>, SurfaceError> {
    let face = &shell.faces()[face];
    at.iter().map(|&s| outward_normal(face, coedge.pcurve.place(face, s))).collect()
}

/// The largest distance between two unit normals at one point: across edges, round poles, and across
/// knots that could hide a crease.
fn sharpest_joint(shell: &Shell, uses: &[Uses]) -> Result<f64, SurfaceError> {
    let mut sharpest = 0.0;
    let mut compare = |a: &Vector3<f64>, b: &Vector3<f64>| sharpest = (a - b).norm().max(sharpest);
    for (edge, uses) in shell.edges().iter().zip(uses).filter(|(_, uses)| uses.len() > 1) {
        if uses.len() > 2 {
            return Err(SurfaceError::Undefined(
                "a shell with three faces at an edge cannot be thickened",
            ));
        }
        let along = edge.curve().knots().steps(PROBES);
        let side = |(face, coedge): (usize, &Coedge)| {
            let own: Vec<f64> = along.iter().map(|&t| shell.own_parameter(coedge, t)).collect();
            normals_along(shell, face, coedge, &own)
        };
        side(uses[0])?.iter().zip(&side(uses[1])?).for_each(|(a, b)| compare(a, b));
    }
    for index in 0..shell.faces().len() {
        for pole in shell.boundaries()[index].iter().filter(|coedge| coedge.edge().is_none()) {
            let round = shell.pcurve(index, pole)?.knots().steps(PROBES);
            let normals = normals_along(shell, index, pole, &round)?;
            normals.iter().for_each(|normal| compare(normal, &normals[0]));
        }
    }
    Ok(shell.faces().iter().map(|face| face.surface().normal_jump()).fold(sharpest, f64::max))
}

/// The face at `distance` along its outward normal, with the same parameters and trims.
///
/// A fitted pole is a very blunt cone, whose offset folds on a scale below the tolerance. So within
/// `blur` of a pole the curvature is not judged.
fn offset(
    face: &Face,
    distance: f64,
    [tolerance, blur]: [f64; 2],
    progress: &Progress,
) -> Result<Face, SurfaceError> {
    let surface = face.surface();
    let distance = if face.is_reversed() { -distance } else { distance };
    let denominator = surface.denominator()?;
    let poles: Vec<Side> = Side::ALL.into_iter().filter(|&side| surface.is_pole(side)).collect();
    let stations = Direction::BOTH.map(|direction| Stations::like(surface.knots(direction), 1));
    let tip = |pole: &Side| {
        let at = pole.place(surface, surface.domain(pole.along()).0);
        surface.point(at.x, at.y)
    };
    let tips: Vec<Point3<f64>> = poles.iter().map(tip).collect();
    let stretch_at = |[u, v]: [f64; 2]| {
        let blurred = tips.iter().any(|tip| (surface.point(u, v) - tip).norm() < blur);
        if blurred { Ok(1.0) } else { checked_stretch(face, distance, [u, v]) }
    };
    let mut tightest = (1.0, [0.0; 2]);
    let moved = fit_surface::<SurfaceError>(stations, tolerance, |u, v| {
        progress.check()?;
        let point = surface.point(u, v);
        let stretch = stretch_at([u, v])?;
        if stretch < tightest.0 {
            tightest = (stretch, [u, v]);
        }
        // One normal for all of a pole, so that its offset is a pole too.
        let mut at = [u, v];
        if let Some(pole) =
            poles.iter().find(|side| at[side.along().other() as usize] == side.level(surface))
        {
            at[pole.along() as usize] = surface.domain(pole.along()).0;
        }
        let normal = surface.normal(at[0], at[1]).ok_or(SurfaceError::NoNormal { point })?;
        Ok((
            denominator.as_ref().map_or(1.0, |weights| weights.point(u, v).x),
            point + normal * distance,
        ))
    })?;

    // The samples of a coarse fit may straddle the tightest place, so walk there from the nearest.
    let mut step = surface.widths().map(|width| width / 8.0);
    for _ in 0..if tightest.0 < 1.0 { SEARCH_ROUNDS } else { 0 } {
        let from = tightest.1;
        for (k, sign) in [(0, -1.0), (0, 1.0), (1, -1.0), (1, 1.0)] {
            let (mut at, (low, high)) = (from, surface.domain(Direction::BOTH[k]));
            at[k] = (at[k] + sign * step[k]).clamp(low, high);
            let stretch = stretch_at(at)?;
            if stretch < tightest.0 {
                tightest = (stretch, at);
            }
        }
        if tightest.1 == from {
            step = step.map(|step| step / 2.0);
        }
    }
    Ok(face.with_surface(moved))
}

/// The least factor by which the offset stretches lengths at a point of the face, unless it folds.
fn checked_stretch(face: &Face, distance: f64, [u, v]: [f64; 2]) -> Result<f64, SurfaceError> {
    let curvature = face.surface().curvature(u, v);
    let Some(curvature) = curvature.filter(|_| face.contains(u, v)) else { return Ok(1.0) };
    let tightest = curvature.principal()[usize::from(distance > 0.0)];
    match 1.0 + distance * tightest {
        stretch if stretch >= LEAST_STRETCH => Ok(stretch),
        _ => Err(SurfaceError::TooThick {
            point: face.surface().point(u, v),
            radius: tightest.abs().recip(),
        }),
    }
}
