//! One face's use of a line of the wireframe: of an edge, or of a parameter line between blocks.

use batten_curves::NurbsCurve;
use batten_surfaces::{Coedge, Shell, Side, SurfaceError};

use super::chords::{chords_needed, is_line};
use super::decomposition::project;
use super::density::Density;
use super::face_plan::FacePlan;
use super::window::{Sample, Window, blend};
use crate::marks::{pcurve, place};
use crate::trim::cell_at;
use crate::{Result, Uv};

/// The steps at which a pcurve's need is sampled: at first, and at most in each span.
const TRIM_SAMPLES: usize = 4;
/// The steps that are worth taking for each segment needed.
const STEPS_PER_SEGMENT: f64 = 1.5;
/// What is added to the need so estimated.
const SPARE: f64 = 1.03;
/// Parameters that are this share of their range from a linear relation are in step.
const IN_STEP: f64 = 1e-6;

pub(super) struct LineUse<'a> {
    pub face: usize,
    pub face_plan: &'a FacePlan<'a>,
    /// Set on the face's boundary, where the line has the edge's parameter.
    edge: Option<(&'a Shell, &'a Coedge)>,
    path: Path,
}

enum Path {
    /// That side of some blocks, where the other parameter is fixed.
    Straight { side: Side, fixed: f64 },
    /// In Bézier form.
    Trim(NurbsCurve<2>),
}

/// A point of a line as one use has it: its own parameter, and its surface there.
pub(super) struct Station {
    at: f64,
    pub sample: Sample,
}

impl<'a> LineUse<'a> {
    pub fn on_edge(
        shell: &'a Shell,
        face: usize,
        face_plan: &'a FacePlan<'a>,
        coedge: &'a Coedge,
    ) -> Result<Self> {
        let path = match coedge.side() {
            Some(side) => Path::Straight { side, fixed: side.level(face_plan.patches.surface) },
            None => match pcurve(shell, face, coedge, &face_plan.lines)? {
                line if is_line(&line) => Path::Trim(line),
                curve => Path::Trim(curve.bezier_form().map_err(SurfaceError::from)?),
            },
        };
        Ok(Self { face, face_plan, edge: Some((shell, coedge)), path })
    }

    /// Both sides of a line inside a face, along parameter `along`.
    pub fn inside(face: usize, face_plan: &'a FacePlan<'a>, along: usize, fixed: f64) -> Vec<Self> {
        let sides = Side::ALL.into_iter().filter(|side| side.along() as usize == along);
        sides
            .map(|side| Self { face, face_plan, edge: None, path: Path::Straight { side, fixed } })
            .collect()
    }

    fn own_parameter(&self, t: f64) -> f64 {
        self.edge.map_or(t, |(shell, coedge)| shell.own_parameter(coedge, t))
    }

    /// Where its own parameter `at` is on the face.
    fn place(&self, at: f64) -> Uv {
        match &self.path {
            Path::Straight { side, fixed } => place(side.along() as usize, at, *fixed),
            Path::Trim(pcurve) => {
                let (uv, lines) = (pcurve.point(at), &self.face_plan.lines);
                [0, 1].map(|k| uv[k].clamp(lines[k][0], lines[k][lines[k].len() - 1]))
            }
        }
    }

    /// The face at the line's parameter `t`.
    pub fn station(&self, window: &Window, t: f64) -> Station {
        let at = self.own_parameter(t);
        Station { at, sample: window.sample(self.place(at)) }
    }

    /// Whether the face is known to need no points on the line.
    pub fn is_straight(&self) -> bool {
        let FacePlan { patches, lattice, .. } = self.face_plan;
        let around = patches.cone.as_ref().map(|cone| cone.around);
        lattice.is_none()
            && match &self.path {
                Path::Straight { side, .. } => {
                    patches.is_plane() || around == Some(side.along().other() as usize)
                }
                Path::Trim(pcurve) => {
                    let is_ruling = |k: usize| pcurve.points()[0][k] == pcurve.points()[1][k];
                    is_line(pcurve) && (patches.is_plane() || around.is_some_and(is_ruling))
                }
            }
    }

    /// The patches beside a run. The bounds must be those that the block's own triangles will meet.
    pub fn window(&self, from: f64, to: f64) -> Window<'a> {
        let [a, b] = [from, to].map(|t| self.own_parameter(t));
        match &self.path {
            Path::Straight { side, fixed } => {
                let inside = if side.is_high() { fixed.next_down() } else { *fixed };
                let [low, high] =
                    [a.min(b), a.max(b)].map(|at| place(side.along() as usize, at, inside));
                Window::new(self.face_plan.patches, low, high)
            }
            Path::Trim(_) if self.face_plan.plans.len() == 1 => self.face_plan.window([0, 0]),
            Path::Trim(pcurve) => {
                // Off the middle, where a symmetric curve would touch a line.
                let at = a + (b - a) * std::f64::consts::FRAC_1_PI;
                let (uv, heading) = (pcurve.point(at), pcurve.derivative(at));
                self.face_plan.window(cell_at(
                    &self.face_plan.lines,
                    uv.into(),
                    [-heading.y, heading.x],
                ))
            }
        }
    }

    /// If a segment will not do, about how many times too long it is.
    pub fn excess(&self, window: &Window, ends: [&Station; 2]) -> Option<f64> {
        let (FacePlan { limits, lattice, .. }, [a, b]) =
            (self.face_plan, ends.map(|end| &end.sample));
        if lattice.as_ref().is_some_and(|lattice| lattice.is_too_long(a.uv, b.uv)) {
            return Some(2.0);
        }
        let (excess, on_chords) =
            (limits.on_surface().border_excess(window, a, b), limits.on_chords());
        let Path::Trim(pcurve) = &self.path else { return excess };
        let chords = chords_needed(window, pcurve, ends.map(|end| end.at), on_chords);
        if chords > 1.0 { Some(chords.max(excess.unwrap_or(0.0))) } else { excess }
    }

    /// What the face asks for between two of the line's parameters.
    pub fn density(&self, window: &Window, from: f64, to: f64) -> Density {
        let (side, fixed) = match &self.path {
            Path::Straight { side, fixed } => (*side, *fixed),
            Path::Trim(pcurve) => return self.trim_density(window, pcurve, [from, to]),
        };
        let (lines, k) = (&self.face_plan.lines, side.along() as usize);
        let middle = self.own_parameter(0.5 * (from + to));
        let along = lines[k][1..lines[k].len() - 1].partition_point(|&value| value <= middle);
        let across =
            lines[1 - k].partition_point(|&value| value < fixed) - usize::from(side.is_high());
        let density =
            self.face_plan.plan(if k == 0 { [along, across] } else { [across, along] }).side(side);
        let Some((shell, coedge)) = self.edge else { return density };

        let (low, high) = coedge.range();
        let mut points = density.between(low, high).0;
        let is_in_step = || {
            let [a, b, third] =
                [low, high, low + (high - low) / 3.0].map(|at| shell.edge_parameter(coedge, at));
            (a + (b - a) / 3.0 - third).abs() <= IN_STEP * (b - a).abs()
        };
        if points.len() < 2 * TRIM_SAMPLES && !is_in_step() {
            points = Density(points).subdivided(TRIM_SAMPLES).0;
        }
        points.iter_mut().for_each(|point| point.0 = shell.edge_parameter(coedge, point.0));
        if !coedge.is_forward() {
            let total = points[points.len() - 1].1;
            points = points.into_iter().rev().map(|(t, need)| (t, total - need)).collect();
        }
        Density(points)
    }

    fn trim_density(
        &self,
        window: &Window,
        pcurve: &NurbsCurve<2>,
        [from, to]: [f64; 2],
    ) -> Density {
        let spans = [from, to].map(|t| pcurve.knots().span(self.own_parameter(t)));
        let most = TRIM_SAMPLES * (spans[0].abs_diff(spans[1]) / pcurve.degree() + 1);
        let rough = self.sampled_density(window, pcurve, [from, to], TRIM_SAMPLES);
        let most = if window.patches.is_plane() && pcurve.degree() <= 2 {
            most
        } else {
            most + TRIM_SAMPLES
        };
        match most.min((STEPS_PER_SEGMENT * rough.total()) as usize) {
            steps if steps > TRIM_SAMPLES => {
                self.sampled_density(window, pcurve, [from, to], steps)
            }
            _ => rough,
        }
    }

    fn sampled_density(
        &self,
        window: &Window,
        pcurve: &NurbsCurve<2>,
        [from, to]: [f64; 2],
        steps: usize,
    ) -> Density {
        let FacePlan { limits, patches, .. } = self.face_plan;
        let (on_surface, on_chords) = (limits.on_surface(), limits.on_chords());
        let mut ends: Vec<f64> =
            (0..steps).map(|k| from + (to - from) * k as f64 / steps as f64).chain([to]).collect();
        ends.dedup();
        let for_surface = |[a, b]: [Uv; 2]| match &patches.cone {
            Some(cone) => {
                let k = cone.around;
                let span = window.span_at(k, a[k].midpoint(b[k]));
                (b[k] - a[k]).abs() * cone.planned_rate(span, on_surface)
            }
            None => {
                let [a, middle, b] = [a, blend(a, b, 0.5), b].map(|uv| project(&window.point(uv)));
                let heading = (b - a).try_normalize(0.0).unwrap_or_default();
                SPARE
                    * ((middle - a.lerp(&b, 0.5)).cross(&heading).norm() / on_surface.distance)
                        .sqrt()
            }
        };
        let mut last = self.own_parameter(from);
        let rates = ends.windows(2).map(|step| {
            let range = [last, self.own_parameter(step[1])];
            last = range[1];
            let mut need = SPARE * chords_needed(window, pcurve, range, on_chords);
            if !patches.is_plane() {
                need = need.max(for_surface(range.map(|at| self.place(at))));
            }
            need / (step[1] - step[0])
        });
        Density::from_rates(&ends, rates)
    }
}
