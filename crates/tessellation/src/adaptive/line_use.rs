//! One face's use of a line of the wireframe: of an edge, or of a parameter line between blocks.

use batten_curves::NurbsCurve;
use batten_surfaces::{Coedge, Shell, Side};

use super::chords::chords_needed;
use super::density::Density;
use super::face_plan::FacePlan;
use super::window::{Sample, Window, blend};
use crate::marks::{pcurve, place};
use crate::trim::cell_at;
use crate::{Result, Uv};

/// The steps in each span of a pcurve at which its need is sampled.
const TRIM_SAMPLES: usize = 4;
/// What is added to the need so estimated.
const SPARE: f64 = 1.03;

pub(super) struct LineUse<'a> {
    pub face: usize,
    pub face_plan: &'a FacePlan<'a>,
    /// Set on the face's boundary, where the line has the edge's parameter.
    edge: Option<(&'a Shell, &'a Coedge)>,
    path: Path,
}

enum Path {
    /// That side of some blocks, where the other parameter is fixed.
    Straight {
        side: Side,
        fixed: f64,
    },
    Trim(NurbsCurve<2>),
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
            None => Path::Trim(pcurve(shell, face, coedge, &face_plan.lines)?),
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

    /// Where the line's parameter `t` is on the face.
    pub fn place(&self, t: f64) -> Uv {
        let at = self.own_parameter(t);
        match &self.path {
            Path::Straight { side, fixed } => place(side.along() as usize, at, *fixed),
            Path::Trim(pcurve) => {
                let (uv, lines) = (pcurve.point(at), &self.face_plan.lines);
                [0, 1].map(|k| uv[k].clamp(lines[k][0], lines[k][lines[k].len() - 1]))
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
    pub fn excess(&self, window: &Window, ends: [(f64, &Sample); 2]) -> Option<f64> {
        let (FacePlan { limits, lattice, .. }, [(_, a), (_, b)]) = (self.face_plan, ends);
        if lattice.as_ref().is_some_and(|lattice| lattice.is_too_long(a.uv, b.uv)) {
            return Some(2.0);
        }
        let (excess, on_chords) =
            (limits.on_surface().border_excess(window, a, b), limits.on_chords());
        let Path::Trim(pcurve) = &self.path else { return excess };
        let chords =
            chords_needed(window, pcurve, ends.map(|(t, _)| self.own_parameter(t)), on_chords);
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
        let mut points = Density::envelope(&[&density], low, high).0;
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
        let limits = &self.face_plan.limits;
        let (on_surface, on_chords) = (limits.on_surface(), limits.on_chords());
        let spans = [from, to].map(|t| pcurve.knots().span(self.own_parameter(t)));
        let steps = TRIM_SAMPLES * (spans[0].abs_diff(spans[1]) + 2);
        let mut ends: Vec<f64> =
            (0..steps).map(|k| from + (to - from) * k as f64 / steps as f64).chain([to]).collect();
        ends.dedup();
        let rates = ends.windows(2).map(|step| {
            let [a, b] = [step[0], step[1]].map(|t| window.sample(self.place(t)));
            let sag = (window.sample(blend(a.uv, b.uv, 0.5)).point - a.point.lerp(&b.point, 0.5))
                .cross(&(b.point - a.point).try_normalize(0.0).unwrap_or_default());
            let chords = chords_needed(
                window,
                pcurve,
                [step[0], step[1]].map(|t| self.own_parameter(t)),
                on_chords,
            );
            SPARE * chords.max((sag.norm() / on_surface.distance).sqrt()) / (step[1] - step[0])
        });
        Density::from_rates(&ends, rates)
    }
}
