//! What is drawn, in the form that the graphics card takes.

use std::collections::HashSet;

use batten_io::Content;
use batten_mesh::{Colour, Mesh};
use batten_surfaces::{Direction, NurbsSurface};
use bytemuck::{Pod, Zeroable};
use kiss3d::egui::Color32;
use nalgebra::{Point3, Vector3};

use super::camera::{Ball, Bearing};
use super::picking::Exact;
use super::pipeline::{MAX_TRIANGLES, Meshed};
use super::settings::{Look, Overlay, Shading};
use super::skin::Skin;
use crate::error::{Result, ViewerError};
use crate::theme;

/// The colour of what has none of its own.
const CLAY: [u8; 3] = [146, 176, 206];

/// The length of a normal, and the least distance between two, relative to the model's radius.
const NORMAL_LENGTH: f64 = 0.05;

/// The share of the area whose curvature is on the colour scale; the rest is off its ends.
const ON_SCALE: f64 = 0.9;

/// A curvature under this, relative to the model's radius, is rounding on a flat surface.
const FLAT: f64 = 1e-2;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Vertex {
    pub position: [f32; 3],
    pub normal: [f32; 3],
    /// sRGB. The last byte is 255 if the colour is the model's own, and 0 if it is [`CLAY`].
    pub colour: [u8; 4],
    /// Between −1 and 1 on the colour scale.
    pub curvature: f32,
}

/// A line with round ends, and so a dot if they are the same point.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Stroke {
    pub ends: [[f32; 3]; 2],
    /// sRGB and opacity.
    pub colour: [u8; 4],
    /// In points on the screen.
    pub width: f32,
}

/// Positions are in the local coordinates of `ball`, where single precision is enough.
pub struct Scene {
    pub ball: Ball,
    pub shading: Shading,
    pub vertices: Vec<Vertex>,
    pub triangles: Vec<[u32; 3]>,
    /// Hidden by the surfaces in front of them.
    pub strokes: Vec<Stroke>,
    /// Seen faintly through the surfaces.
    pub guides: Vec<Stroke>,
    /// The curvature at the red end of the scale, in the model's units.
    pub scale: Option<f64>,
    /// How many edges have one face, if they are shown.
    pub borders: Option<usize>,
    pub exact: Exact,
}

impl Scene {
    pub fn new(meshed: &Meshed, look: &Look) -> Result<Self> {
        let (source, content) = (&*meshed.loaded.content, &meshed.content);
        let shows = |overlay| look.overlays.contains(&overlay);
        let positions = content.mesh().map_or(&[][..], Mesh::positions);
        let lines = content.polylines().iter().flat_map(|line| line.points());
        let mut points = positions.iter().chain(lines).peekable();
        points.peek().ok_or(ViewerError::Empty)?;
        let net = if shows(Overlay::Net) { net(source) } else { Vec::new() };
        let ball = Ball::around(points.chain(net.iter().flatten()).copied());
        let mut scene = Self {
            ball,
            exact: Exact::new(meshed.loaded.content.clone(), ball),
            shading: look.shading,
            vertices: Vec::new(),
            triangles: Vec::new(),
            strokes: Vec::new(),
            guides: Vec::new(),
            scale: None,
            borders: None,
        };
        match content.mesh() {
            Some(cloud) if cloud.faces().is_empty() => scene.add_cloud(cloud)?,
            Some(mesh) => scene.add_mesh(mesh, look)?,
            None => {}
        }
        // Lines would hide what stripes and curvature are there to show.
        for wire in scene.exact.wires.iter().filter(|_| look.shading == Shading::Plain) {
            let pen =
                scene.pen(theme::INK.gamma_multiply(if wire.is_sharp { 0.7 } else { 0.2 }), 1.0);
            scene.strokes.extend(wire.points.array_windows().copied().map(pen));
        }
        for line in content.polylines() {
            let points = line.points();
            let count = (points.len() + usize::from(line.is_closed())).saturating_sub(1).max(1);
            let segments = points.iter().zip(points.iter().cycle().skip(1)).take(count);
            let pen = scene.pen(theme::BLUE, 2.4);
            scene.guides.extend(segments.map(|(&a, &b)| pen([a, b])));
        }
        let dots = net.iter().flatten().map(|&point| [point; 2]);
        let mut seen = HashSet::new();
        let dots = dots.filter(|[point, _]| seen.insert(point.map(f64::to_bits)));
        scene.guides.extend(net.iter().copied().map(scene.pen(theme::ORANGE, 1.1)));
        scene.guides.extend(dots.map(scene.pen(theme::ORANGE, 5.0)));
        Ok(scene)
    }

    /// Everything that is drawn, for framing.
    pub fn points(&self) -> impl Iterator<Item = Vector3<f64>> {
        let ends = self.strokes.iter().chain(&self.guides).flat_map(|stroke| stroke.ends);
        self.vertices
            .iter()
            .map(|vertex| vertex.position)
            .chain(ends)
            .map(|p| Vector3::from(p).cast())
    }

    /// Face on to what lies in a plane of the axes, and otherwise from a corner.
    pub fn best_bearing(&self) -> Bearing {
        let is_flat =
            |axis: usize| self.points().all(|point| point[axis].abs() < f32::EPSILON.into());
        let planes = [(2, Bearing::TOP), (1, Bearing::FRONT), (0, Bearing::SIDE)];
        planes
            .into_iter()
            .find(|&(axis, _)| is_flat(axis))
            .map_or(Bearing::OBLIQUE, |(_, from)| from)
    }

    fn pen(&self, colour: Color32, width: f32) -> impl Fn([Point3<f64>; 2]) -> Stroke + use<> {
        let (ball, colour) = (self.ball, colour.to_srgba_unmultiplied());
        move |ends| Stroke { ends: ends.map(|end| single(ball.local(&end))), colour, width }
    }

    fn add_cloud(&mut self, cloud: &Mesh) -> Result<()> {
        check_size(cloud.positions().len())?;
        let pen = self.pen(theme::BLUE, if cloud.positions().len() > 5000 { 2.0 } else { 5.0 });
        for (index, &point) in cloud.positions().iter().enumerate() {
            let dot = pen([point; 2]);
            let own = cloud.colours().and_then(|colours| colours.values().get(index));
            // Shaded a little, as a white point would be lost on the background.
            let shaded = |[r, g, b, a]: [u8; 4]| [r - r / 5, g - g / 5, b - b / 5, a];
            let colour = own.map_or(dot.colour, |&own| shaded(bytes(own)));
            self.strokes.push(Stroke { colour, ..dot });
        }
        Ok(())
    }

    fn add_mesh(&mut self, mesh: &Mesh, look: &Look) -> Result<()> {
        check_size(mesh.faces().corners().len() - 2 * mesh.faces().len())?;
        let skin = Skin::new(mesh, self.ball)?;
        let curvatures = self.curvatures(&skin);
        let [r, g, b] = CLAY;
        self.vertices.extend(curvatures.into_iter().enumerate().map(|(i, curvature)| Vertex {
            position: single(skin.positions[i]),
            normal: single(skin.normals[i]),
            colour: skin.colours[i].map_or([r, g, b, 0], bytes),
            curvature: curvature as f32,
        }));
        if look.overlays.contains(&Overlay::Wireframe) {
            let pen = self.pen(theme::INK.gamma_multiply(0.45), 0.8);
            self.strokes.extend(edges(mesh).map(pen));
        }
        if look.overlays.contains(&Overlay::Normals) {
            self.add_normals(&skin);
        }
        if look.overlays.contains(&Overlay::Borders) {
            let report = mesh.check();
            let ends =
                report.border_edges().iter().map(|edge| edge.map(|v| mesh.positions()[v as usize]));
            self.guides.extend(ends.map(self.pen(theme::RED, 2.6)));
            self.borders = Some(report.border_edges().len());
        }
        self.triangles = skin.triangles;
        Ok(())
    }

    /// The place of each vertex on the colour scale, which this chooses.
    fn curvatures(&mut self, skin: &Skin) -> Vec<f64> {
        let (kind, power) = match self.shading {
            Shading::MeanCurvature => (0, 1),
            Shading::GaussianCurvature => (1, 2),
            Shading::Plain | Shading::Zebra => return vec![0.0; skin.positions.len()],
        };
        let values: Vec<_> = skin.curvatures().into_iter().map(|both| both[kind]).collect();
        let mut samples: Vec<_> = (skin.triangles.iter())
            .map(|triangle| {
                let [a, b, c] = triangle.map(|v| skin.positions[v as usize]);
                (values[triangle[0] as usize].abs(), (b - a).cross(&(c - a)).norm())
            })
            .filter(|&(value, _)| value > FLAT)
            .collect();
        samples.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut left = ON_SCALE * samples.iter().map(|&(_, area)| area).sum::<f64>();
        let last = samples.into_iter().find(|&(_, area)| {
            left -= area;
            left <= 0.0
        });
        let scale = last.map_or(1.0, |(value, _)| value);
        self.scale = Some(scale / self.ball.radius.powi(power));
        values.into_iter().map(|value| (value / scale).clamp(-2.0, 2.0)).collect()
    }

    /// One normal to each small cell of space and rough direction, so a fine mesh is not all fur.
    fn add_normals(&mut self, skin: &Skin) {
        let mut taken = HashSet::new();
        for (&position, &normal) in skin.positions.iter().zip(&skin.normals) {
            let cell = (position / NORMAL_LENGTH).map(|x| x.round() as i32);
            if taken.insert((cell, normal.map(|x| x.round() as i8))) {
                let ends = [position, position + normal * NORMAL_LENGTH].map(single);
                self.strokes.push(Stroke { ends, colour: theme::GREEN.to_array(), width: 1.2 });
            }
        }
    }
}

fn check_size(count: usize) -> Result<()> {
    if count <= MAX_TRIANGLES {
        Ok(())
    } else {
        Err(ViewerError::TooLarge { count, limit: MAX_TRIANGLES })
    }
}

fn single(vector: Vector3<f64>) -> [f32; 3] {
    vector.cast().into()
}

fn bytes(colour: Colour) -> [u8; 4] {
    let [r, g, b, _] = colour.channels().map(|channel| (channel * 255.0).round() as u8);
    [r, g, b, 255]
}

/// Each edge of the polygons, once.
fn edges(mesh: &Mesh) -> impl Iterator<Item = [Point3<f64>; 2]> {
    let sides = mesh.faces().iter().flat_map(|face| face.iter().zip(face.iter().cycle().skip(1)));
    let mut pairs: Vec<_> = sides.map(|(&a, &b)| [a.min(b), a.max(b)]).collect();
    pairs.sort_unstable();
    pairs.dedup();
    pairs.into_iter().map(|pair| pair.map(|vertex| mesh.positions()[vertex as usize]))
}

/// The legs of all control nets, control polygons and cages.
fn net(content: &Content) -> Vec<[Point3<f64>; 2]> {
    let parts = content.model().map_or(&[][..], |model| model.parts());
    let faces = parts.iter().flat_map(|part| part.shell().faces());
    let mut legs: Vec<_> = faces.flat_map(|face| surface_net(face.surface())).collect();
    legs.extend(content.curves().iter().flat_map(|curve| curve.points().array_windows().copied()));
    legs.extend(content.mesh().into_iter().flat_map(edges));
    legs
}

fn surface_net(surface: &NurbsSurface) -> impl Iterator<Item = [Point3<f64>; 2]> {
    let (points, width) = (surface.points(), surface.knots(Direction::U).point_count());
    let rows = points.chunks(width).flat_map(|row| row.array_windows().copied());
    rows.chain(points.iter().zip(&points[width..]).map(|(&a, &b)| [a, b]))
}
