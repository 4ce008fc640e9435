//! Where the vertices of an offset are, and how one is split if its faces no longer meet.

use batten_curves::NurbsCurve;
use nalgebra::{Point3, Vector3};
use rayon::prelude::*;

use super::graph::{Graph, Use, Wire, refusal};
use super::rail::Equations;
use super::{CREASE, Flank, Rail, Station, Supports};
use crate::SurfaceError;
use crate::axis::across;

const MOST_STEPS: usize = 24;
/// The shares of a pole at which its normals are compared.
const ROUND_POLE: [f64; 3] = [0.1, 0.4, 0.75];

#[derive(Clone, Copy)]
pub(super) struct Vertex {
    /// Its place on the shell, and on the offset.
    pub origin: Point3<f64>,
    pub point: Point3<f64>,
    /// The axis, if it is the tip of a cone.
    axis: Option<Vector3<f64>>,
}

impl Vertex {
    pub fn all(supports: &Supports) -> Vec<Self> {
        let shell = supports.shell;
        let mut all: Vec<_> =
            shell.vertices().iter().map(|&it| Self { origin: it, point: it, axis: None }).collect();
        for (index, (face, boundary)) in shell.faces().iter().zip(shell.boundaries()).enumerate() {
            for pole in boundary.iter().filter(|coedge| coedge.edge().is_none()) {
                let (from, to) = pole.range();
                let [a, b, c] = ROUND_POLE.map(|share| {
                    supports.raised(index, pole.pcurve.place(face, from + (to - from) * share), 1.0)
                });
                let axis = (b - a).cross(&(c - a)).try_normalize(CREASE * CREASE);
                all[pole.vertices()[0]].axis = axis;
            }
        }
        all
    }
}

/// A wire, and 0 for its start or 1 for its end.
type End = (usize, usize);

/// Where some wires meet.
struct Meeting {
    point: Point3<f64>,
    parameters: Vec<f64>,
    miss: f64,
}

impl Graph<'_, '_> {
    fn ends_by_vertex(&self) -> Vec<Vec<End>> {
        let mut ends = vec![Vec::new(); self.vertices.len()];
        for (wire, end) in self.live().flat_map(|wire| [(wire, 0), (wire, 1)]) {
            ends[self.wires[wire].ends[end]].push((wire, end));
        }
        ends
    }

    /// Places the vertices and the ends of the wires. Returns the vertices whose faces do not meet.
    pub fn place_vertices(&mut self) -> Vec<usize> {
        let ends = self.ends_by_vertex();
        let meet = |(vertex, ends): (&Vertex, &Vec<End>)| {
            (!ends.is_empty()).then(|| self.meet(vertex, ends))
        };
        let meetings: Vec<_> = self.vertices.par_iter().zip(&ends).map(meet).collect();
        let mut unmet = Vec::new();
        for (vertex, meeting) in meetings.into_iter().enumerate() {
            let Some(Meeting { point, parameters, miss }) = meeting else { continue };
            self.vertices[vertex].point = point;
            for (&(wire, end), t) in ends[vertex].iter().zip(parameters) {
                self.wires[wire].range[end] = t;
            }
            let allowed = if ends[vertex].len() > 3 {
                self.supports.shell.tolerance()
            } else {
                self.widest_gap
            };
            unmet.extend((miss.is_nan() || miss > allowed).then_some(vertex));
        }
        unmet
    }

    fn meet(&self, vertex: &Vertex, ends: &[End]) -> Meeting {
        let (supports, rail) = (self.supports, |k: usize| &self.wires[ends[k].0].rail);
        let mut parameters: Vec<f64> = (0..ends.len()).map(|k| rail(k).ends()[ends[k].1]).collect();
        let frames: Vec<_> =
            (0..ends.len()).map(|k| supports.frame(rail(k), parameters[k])).collect();
        let mut point = Point3::from(
            frames.iter().map(|it| it.mitre.coords).sum::<Vector3<f64>>() / ends.len() as f64,
        );
        let axis = vertex.axis.filter(|_| frames.iter().all(|it| it.convexity().abs() <= CREASE));
        let mut steps = 0..MOST_STEPS;
        loop {
            let mut equations = Equations::default();
            for (k, t) in parameters.iter_mut().enumerate() {
                *t = supports.parameter(rail(k), &point, *t);
                let (frame, faces) =
                    (supports.frame(rail(k), *t), rail(k).flanks.map(|it| it.face));
                supports.ask(
                    &mut equations,
                    &frame,
                    faces,
                    &Station { point, feet: frame.feet, miss: 0.0 },
                );
            }
            for way in axis.iter().flat_map(across) {
                equations.add(way, way.dot(&(vertex.origin - point)));
            }
            match steps.next().and(equations.step(supports)) {
                Some(step) => point += step,
                None => return Meeting { point, parameters, miss: equations.miss },
            }
        }
    }

    /// Draws one face's corner away from a vertex, along a new wire between its two neighbours. The
    /// corner is the one that leaves that wire longest.
    pub fn split(&mut self, vertex: usize) -> Result<(), SurfaceError> {
        let (ends, old) = (self.ends_by_vertex().swap_remove(vertex), self.vertices[vertex]);
        let frame = |(wire, end): End| {
            self.supports.frame(&self.wires[wire].rail, self.wires[wire].rail.ends()[end])
        };
        let sines = || ends.iter().map(|&end| frame(end).convexity());
        let is_saddle = sines().any(|it| it > CREASE) && sines().any(|it| it < -CREASE);
        let convexity = sines().sum::<f64>().signum();
        let away = |end: End| frame(end).tangent * if end.1 == 0 { 1.0 } else { -1.0 };
        let walks = self.faces.iter().flatten().flatten();
        let corners =
            walks.flat_map(|walk| walk.iter().copied().zip(walk.iter().copied().cycle().skip(1)));
        let options = corners
            .filter(|&(_, out)| ends.len() > 3 && self.ends(out)[0] == vertex)
            .filter_map(|(into, out): (Use, Use)| {
                let drawn = [(into.0, usize::from(into.1)), (out.0, usize::from(!out.1))];
                let [left, right] = [(drawn[0], into), (drawn[1], out)]
                    .map(|(end, step)| frame(end).feet[usize::from(step.1)].normal);
                let way = left.cross(&right).try_normalize(CREASE)? * convexity;
                let rest: Vec<End> =
                    ends.iter().copied().filter(|end| !drawn.contains(end)).collect();
                let [from, to] = [&rest[..], &drawn].map(|ends| self.meet(&old, ends));
                let is_inner = drawn.iter().all(|end| self.wires[end.0].border.is_none());
                let step = to.point - from.point;
                // At a saddle the new wire may run either way, if those at its ends then do not cross.
                let crosses = |(moved, step_by): (End, Use), normal: Vector3<f64>| {
                    let face = self.opposite(step_by).face;
                    let stays = rest
                        .iter()
                        .filter(|it| self.wires[it.0].rail.flanks.iter().any(|it| it.face == face));
                    let area = |a: Vector3<f64>, b: Vector3<f64>| a.cross(&b).dot(&normal);
                    stays.map(|&it| (away(it), away(moved))).any(|(p, q)| {
                        area(step, q) * area(p, q) > 0.0
                            && area(step, p) * area(p, q) > 0.0
                            && area(p, q).abs() > CREASE
                    })
                };
                let (length, is_met) = (step.dot(&way), is_inner && to.miss <= self.widest_gap);
                let fits = match is_saddle {
                    true => {
                        length != 0.0
                            && !crosses((drawn[0], into), left)
                            && !crosses((drawn[1], out), right)
                    }
                    false => length > 0.0,
                };
                (is_met && fits).then(|| (length.abs(), into, out, drawn, way * length.signum()))
            });
        let (length, into, out, drawn, way) = options
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .ok_or(refusal("its faces do not meet", old.origin))?;

        let (new, wire) = (self.vertices.len(), self.wires.len());
        let flanks = [into, out].map(|step| Flank { coedge: None, ..self.opposite(step) });
        let rail = Rail {
            guide: NurbsCurve::line(old.origin, old.origin + way * length)?,
            flanks,
            planes: None,
        };
        self.vertices.push(old);
        self.wires.push(Wire {
            range: rail.ends(),
            rail,
            ends: [vertex, new],
            border: None,
            is_gone: false,
        });
        drawn.into_iter().for_each(|(wire, end)| self.wires[wire].ends[end] = new);
        for walk in self.faces.iter_mut().flatten().flatten() {
            if let Some(at) = walk.iter().position(|&step| step == (into.0, !into.1)) {
                walk.insert(at, (wire, true));
            }
            if let Some(at) = walk.iter().position(|&step| step == (out.0, !out.1)) {
                walk.insert(at + 1, (wire, false));
            }
        }
        Ok(())
    }
}
