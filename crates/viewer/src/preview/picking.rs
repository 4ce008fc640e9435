//! The edges of exact shapes, and which face or edge lies under the pointer.

use std::sync::Arc;

use batten_curves::Bounds;
use batten_io::Content;
use batten_surfaces::ModelPart;
use nalgebra::{Matrix4, Point2, Point3};

use super::camera::Ball;
use super::scene::Scene;

/// More edges than these would blacken the picture, and are not drawn.
const MOST_EDGES: usize = 200_000;
/// More triangles than these take too long to search while the pointer moves.
const MOST_TRIANGLES: usize = 2_000_000;
/// An edge is drawn within this share of the model's radius.
const ACCURACY: f64 = 2e-4;
/// An edge is not hidden by a surface that is within this share of the model's radius of it.
const IN_FRONT: f64 = 0.02;

/// An edge as a polyline.
pub struct Wire {
    part: usize,
    edge: usize,
    pub is_sharp: bool,
    pub points: Vec<Point3<f64>>,
}

/// The exact shapes behind a scene.
pub struct Exact {
    content: Arc<Content<'static>>,
    /// All the edges but seams.
    pub wires: Vec<Wire>,
}

impl Exact {
    pub fn new(content: Arc<Content<'static>>, ball: Ball) -> Self {
        let mut exact = Self { content, wires: Vec::new() };
        let (mut wires, mut count) = (Vec::new(), 0);
        for (part, shell) in exact.parts().iter().map(ModelPart::shell).enumerate() {
            count += shell.edges().len();
            if count > MOST_EDGES {
                return exact;
            }
            let mut is_sharp = vec![false; shell.edges().len()];
            shell.select_edges(|_, _| true).into_iter().for_each(|edge| is_sharp[edge] = true);
            for (edge, uses) in shell.edge_uses().iter().enumerate() {
                let is_seam = matches!(uses[..], [a, b] if a.0 == b.0) && !is_sharp[edge];
                let line = shell.edges()[edge]
                    .curve()
                    .flatten(ACCURACY * ball.radius)
                    .ok()
                    .filter(|_| !is_seam);
                wires.extend(line.map(|it| Wire {
                    part,
                    edge,
                    is_sharp: is_sharp[edge],
                    points: it.into_points(),
                }));
            }
        }
        exact.wires = wires;
        exact
    }

    fn parts(&self) -> &[ModelPart] {
        self.content.model().map_or(&[], |model| model.parts())
    }

    fn label(&self, part: usize, what: &str, index: usize) -> String {
        match self.parts()[part].name() {
            _ if self.parts().len() == 1 => format!("{what} {index}"),
            "" => format!("{what} {index} of part {part}"),
            name => format!("{what} {index} of {name}"),
        }
    }
}

impl Scene {
    /// The edge that is `within` a distance of a place on the screen, or else the face there.
    /// `to_screen` takes the scene's local coordinates to those of the place, and a depth.
    pub fn pick(&self, to_screen: &Matrix4<f64>, at: Point2<f64>, within: f64) -> Option<String> {
        if self.exact.parts().is_empty() || self.triangles.len() > MOST_TRIANGLES {
            return None;
        }
        let from_screen = to_screen.try_inverse()?;
        let [eye, far] =
            [0.0, 1.0].map(|depth| from_screen.transform_point(&Point3::new(at.x, at.y, depth)));
        let way = (far - eye).normalize();
        // Möller and Trumbore, "Fast, minimum storage ray-triangle intersection" (1997).
        let hits = self.triangles.iter().filter_map(|triangle| {
            let [a, b, c] =
                triangle.map(|it| Point3::from(self.vertices[it as usize].position).cast::<f64>());
            let (p, q) = (way.cross(&(c - a)), (eye - a).cross(&(b - a)));
            let [u, v, depth] =
                [(eye - a).dot(&p), way.dot(&q), (c - a).dot(&q)].map(|it| it / (b - a).dot(&p));
            (u >= 0.0 && v >= 0.0 && u + v <= 1.0 && depth >= 0.0).then_some(depth)
        });
        let depth = hits.min_by(f64::total_cmp);

        let near_wire = |wire: &Wire| {
            let distances = wire.points.windows(2).filter_map(|ends| {
                let ends = [ends[0], ends[1]].map(|it| Point3::from(self.ball.local(&it)));
                let [a, b] = ends.map(|it| to_screen.transform_point(&it));
                let share = ((at - a.xy()).dot(&(b - a).xy())
                    / (b - a).xy().norm_squared().max(f64::MIN_POSITIVE))
                .clamp(0.0, 1.0);
                let (seen, along) = (a.lerp(&b, share), |it: Point3<f64>| {
                    (from_screen.transform_point(&it) - eye).dot(&way)
                });
                let distance = Some((seen.xy() - at).norm()).filter(|&it| it <= within)?;
                (0.0..depth.unwrap_or(f64::MAX) + IN_FRONT)
                    .contains(&along(seen))
                    .then_some(distance)
            });
            distances.min_by(f64::total_cmp)
        };
        let wires = self.exact.wires.iter().filter_map(|wire| Some((near_wire(wire)?, wire)));
        if let Some((_, wire)) = wires.min_by(|a, b| a.0.total_cmp(&b.0)) {
            return Some(self.exact.label(wire.part, "edge", wire.edge));
        }
        let point = self.ball.centre + (eye + way * depth?).coords * self.ball.radius;
        let shells = self.exact.parts().iter().map(ModelPart::shell).enumerate();
        let near = shells.filter(|(_, it)| {
            Bounds::from(it.control_bounds()).distance(&point) <= IN_FRONT * self.ball.radius
        });
        let found = near.filter_map(|(part, shell)| Some((part, shell.closest_point(point).ok()?)));
        let (part, found) = found.min_by(|a, b| a.1.distance().total_cmp(&b.1.distance()))?;
        Some(self.exact.label(part, "face", found.face()))
    }
}
