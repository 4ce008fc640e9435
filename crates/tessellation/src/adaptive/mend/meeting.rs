//! Whether two faces themselves meet where their triangles cross.
//!
//! A common point of two surfaces is three equations in four parameters. Newton's method takes the
//! shortest step that solves their linear part, so from a crossing it goes to the nearest point of
//! the true intersection, if there is one. Faces meet along their shared edges too, so only a point
//! that is well inside both counts.

use batten_curves::{Bounds, Projector};
use batten_mesh::SelfIntersection;
use batten_surfaces::Coedge;
use nalgebra::{Matrix2, Matrix3, Matrix3x2, Point3, Vector2, Vector3};

use super::facet::Facet;
use crate::Uv;
use crate::adaptive::draft::Draft;
use crate::adaptive::window::blend;

const NEWTON_STEPS: usize = 16;
/// Keeps the step finite where the surfaces are parallel.
const DAMPING: f64 = 1e-10;
/// Faces that leave an edge at some angle are within a gap of each other, and so may seem to meet,
/// as far from it as the gap over the sine of that angle. This many times as far counts as near.
const NEAR_EDGE: f64 = 4.0;
/// Within this share of the shell's size from their edge, tangent faces cannot be told apart.
const CUSP_SHARE: f64 = 1e-2;

/// A point well inside the faces of both triangles, found from their crossing at `start`.
pub(super) fn find(draft: &Draft, facets: &[Facet; 2], start: Point3<f64>) -> Option<Point3<f64>> {
    let places = common_point(facets, start, draft.bounds.accuracy())?;
    let [a, b] = [0, 1].map(|k| facets[k].tile.window.sample(places[k]));
    let (patches, faces) = (facets[0].tile.window.patches, facets.each_ref().map(|f| f.tile.face));
    let point = patches.origin + a.point;
    if faces[0] == faces[1] {
        // A face meets itself only if it goes somewhere else between the two places.
        let [u, v] = blend(a.uv, b.uv, 0.5);
        if (patches.surface.point(u, v) - point).norm() <= draft.bounds.resolution() {
            return None;
        }
    }
    let gaps: f64 = faces.iter().map(|&face| draft.wireframe.gaps[face].width).sum();
    let (sine, blur) = (a.normal.cross(&b.normal).norm(), gaps + draft.bounds.resolution());
    let margin = (NEAR_EDGE * blur / sine).min(CUSP_SHARE * draft.bounds.diagonal());
    let is_inside = |k: usize| {
        facets[k].tile.covers(places[k])
            && !is_near_border(draft, faces[k], |_| true, point, margin)
    };
    (is_inside(0) && is_inside(1)).then_some(point)
}

/// About how far apart the surfaces are where their triangles cross at `point`.
pub(super) fn separation(facets: &[Facet; 2], point: Point3<f64>) -> Option<f64> {
    let [a, b] = facets.each_ref().map(|facet| {
        let window = &facet.tile.window;
        let sample = window.sample(place_of(facet, point)?.into());
        Some((window.patches.origin + sample.point, sample.normal))
    });
    // Along the mean of the normals, their bend between the two places cancels.
    let ((a, first), (b, second)) = a.zip(b)?;
    Some((b - a).dot(&(first + second * first.dot(&second).signum())).abs() / 2.0)
}

fn common_point(facets: &[Facet; 2], start: Point3<f64>, accuracy: f64) -> Option<[Uv; 2]> {
    let mut places = [place_of(&facets[0], start)?, place_of(&facets[1], start)?];
    for _ in 0..NEWTON_STEPS {
        let [a, b] = [0, 1].map(|k| Frame::new(&facets[k], places[k]));
        let apart = b.point - a.point;
        if apart.norm() <= accuracy {
            return Some(places.map(Into::into));
        }
        let spread = a.tangents * a.tangents.transpose() + b.tangents * b.tangents.transpose();
        let pull = (spread + Matrix3::identity() * DAMPING).try_inverse()? * apart;
        places = [places[0] + a.step(pull), places[1] - b.step(pull)];
    }
    None
}

/// The parameters that a point of a flat triangle stands for.
fn place_of(facet: &Facet, point: Point3<f64>) -> Option<Vector2<f64>> {
    let [a, b, c] = &facet.corners;
    let sides = Matrix3x2::from_columns(&[b.point - a.point, c.point - a.point]);
    let offset = point - facet.tile.window.patches.origin - a.point;
    let shares = (sides.transpose() * sides).try_inverse()? * (sides.transpose() * offset);
    let [a, b, c] = [a, b, c].map(|corner| Vector2::from(corner.uv));
    Some(a + Matrix2::from_columns(&[b - a, c - a]) * shares)
}

/// A point of a surface, with its unit tangents along u and v and its speeds along them.
struct Frame {
    point: Point3<f64>,
    tangents: Matrix3x2<f64>,
    speeds: Vector2<f64>,
}

impl Frame {
    fn new(facet: &Facet, place: Vector2<f64>) -> Self {
        let window = &facet.tile.window;
        let (point, partials) = (window.sample(place.into()).point, window.partials(place.into()));
        Self {
            point: window.patches.origin + point,
            tangents: Matrix3x2::from_columns(&partials.map(|partial| partial.normalize())),
            speeds: partials.map(|partial| partial.norm()).into(),
        }
    }

    fn step(&self, pull: Vector3<f64>) -> Vector2<f64> {
        (self.tangents.transpose() * pull).component_div(&self.speeds)
    }
}

/// Whether a crossing may lie in a cusp: near an edge or a pole, at a vertex that both faces have.
pub(super) fn is_in_cusp(draft: &Draft, place: &SelfIntersection) -> bool {
    let [face, other] = place.faces();
    let others = &draft.smooth.shell.boundaries()[other];
    let is_common = |vertex: usize| others.iter().any(|coedge| coedge.vertices().contains(&vertex));
    is_near_border(draft, face, is_common, place.point(), CUSP_SHARE * draft.bounds.diagonal())
}

/// Whether a point is within `margin` of those edges and poles of a face that end at a vertex which
/// is `chosen`.
fn is_near_border(
    draft: &Draft,
    face: usize,
    chosen: impl Fn(usize) -> bool,
    point: Point3<f64>,
    margin: f64,
) -> bool {
    let shell = &*draft.smooth.shell;
    let is_near = |coedge: &Coedge| match coedge.edge().map(|edge| shell.edges()[edge].curve()) {
        None => (shell.vertices()[coedge.vertices()[0]] - point).norm() <= margin,
        Some(curve) => {
            Bounds::of(curve.points()).distance(&point) <= margin
                && Projector::new(curve).closest(&point).distance() <= margin
        }
    };
    let coedges = shell.boundaries()[face].iter();
    coedges.filter(|coedge| coedge.vertices().into_iter().any(&chosen)).any(is_near)
}
