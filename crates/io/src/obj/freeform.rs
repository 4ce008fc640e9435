//! Reads OBJ's free-form curves and surfaces.

use batten_curves::{KnotVector, NurbsCurve};
use batten_surfaces::{Direction, Face, NurbsSurface};
use nalgebra::Point3;
use rayon::prelude::*;

use super::scan::{Scan, Statement, index, until_slash};
use crate::error::{Result, Warnings, malformed};
use crate::read::{Budget, SurfacePart};
use crate::text::{Words, count, number, quoted};
use crate::{FileError, ReadOptions};

/// A range this close to the knots' own, as a share of their span, was meant to be the same:
/// files often print the two with different numbers of digits.
const RANGE_ROUNDING: f64 = 1e-5;

#[derive(Clone, Copy)]
struct Kind {
    rational: bool,
    bezier: bool,
}

/// A `curv` or `surf` statement with its body.
struct Element<'a> {
    line: usize,
    name: &'a str,
    kind: Kind,
    vertices: Vec<u32>,
    /// One for a curve, two for a surface.
    axes: Vec<Axis>,
}

struct Axis {
    degree: usize,
    range: (f64, f64),
    /// The line and values of the `parm` statement.
    parameters: Option<(usize, Vec<f64>)>,
}

enum Shape {
    Curve(NurbsCurve<3>),
    Surface(NurbsSurface),
}

/// The state that free-form statements share.
pub(super) struct FreeForm<'a> {
    scan: &'a Scan<'a>,
    budget: Budget<'a>,
    kind: Option<Kind>,
    degrees: Vec<usize>,
    elements: Vec<Element<'a>>,
    /// Whether the last element is still waiting for its `end`.
    open: bool,
}

impl<'a> FreeForm<'a> {
    pub fn new(scan: &'a Scan, options: &'a ReadOptions) -> Self {
        let budget = Budget::new(options);
        Self { scan, budget, kind: None, degrees: Vec::new(), elements: Vec::new(), open: false }
    }

    /// Takes in a statement, and says whether it was a free-form one.
    pub fn statement(
        &mut self,
        keyword: &str,
        words: Words,
        statement: &Statement,
        name: &'a str,
    ) -> Result<bool> {
        match keyword {
            "cstype" => self.kind = Some(Kind::parse(words)?),
            "deg" => self.degrees = words.map(count).collect::<Result<_>>()?,
            "curv" => self.begin(1, words, statement, name)?,
            "surf" => self.begin(2, words, statement, name)?,
            "parm" => self.parameters(words, statement.line)?,
            "end" => self.open = false,
            "trim" | "hole" => {
                return Err(FileError::unsupported(format!(
                    "trimmed surfaces (`{keyword}`) are not supported; without its `trim` and \
                     `hole` lines the file gives the whole surfaces"
                )));
            }
            // The body of a curve in parameter space is passed over with it.
            "curv2" => {
                self.open = false;
                return Ok(false);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn begin(
        &mut self,
        axes: usize,
        mut words: Words,
        at: &Statement,
        name: &'a str,
    ) -> Result<()> {
        let Some(kind) = self.kind else { malformed!("a `cstype` statement must come first") };
        let Some(degrees) = self.degrees.get(..axes) else {
            malformed!("a `deg` statement with {axes} degree(s) must come first");
        };
        let mut bound = || number(words.require("the parameter range")?);
        let axis = |&degree| Ok(Axis { degree, range: (bound()?, bound()?), parameters: None });
        let axes = degrees.iter().map(axis).collect::<Result<_>>()?;
        let total = self.scan.positions.len();
        let vertex = |word| index(until_slash(word).0, "vertex", at.positions_before, total);
        let vertices = words.map(vertex).collect::<Result<Vec<_>>>()?;
        self.budget.spend(degrees.iter().copied().max().unwrap_or(0), vertices.len())?;
        self.elements.push(Element { line: at.line, name, kind, vertices, axes });
        self.open = true;
        Ok(())
    }

    fn parameters(&mut self, mut words: Words, line: usize) -> Result<()> {
        let Some(element) = self.elements.last_mut().filter(|_| self.open) else { return Ok(()) };
        let axis = match (words.require("`u` or `v`")?, &mut element.axes[..]) {
            ("u" | "U", [axis, ..]) | ("v" | "V", [_, axis]) => axis,
            (word, _) => malformed!("{} is not a direction of this element", quoted(word)),
        };
        axis.parameters = Some((line, words.map(number).collect::<Result<_>>()?));
        Ok(())
    }

    /// Builds the curves, and the surfaces of each name.
    pub fn finish(self, warnings: &mut Warnings) -> Result<(Vec<NurbsCurve<3>>, Vec<SurfacePart>)> {
        if let Some(element) = self.elements.last().filter(|_| self.open) {
            let message = "the file ends before this element's `end`";
            return Err(FileError::malformed(message).at_line(element.line));
        }
        let build =
            |element: &Element| element.build(self.scan).map_err(|e| e.at_line(element.line));
        let shapes: Vec<_> = self.elements.par_iter().map(build).collect();
        let (mut curves, mut parts) = (Vec::new(), Vec::<SurfacePart>::new());
        for (element, shape) in self.elements.iter().zip(shapes) {
            if element.axes.iter().any(|axis| axis.range.0 == axis.range.1) {
                warnings.add("an empty parameter range was taken to mean all of the knots");
            }
            match (shape?, parts.last_mut()) {
                (Shape::Curve(curve), _) => curves.push(curve),
                (Shape::Surface(surface), Some(part)) if part.name == element.name => {
                    part.faces.push(Face::new(surface));
                }
                (Shape::Surface(surface), _) => {
                    parts.push(SurfacePart {
                        name: element.name.into(),
                        faces: vec![surface.into()],
                    });
                }
            }
        }
        Ok((curves, parts))
    }
}

impl Kind {
    fn parse(mut words: Words) -> Result<Self> {
        let mut word = words.require("the type")?;
        let rational = word.eq_ignore_ascii_case("rat");
        if rational {
            word = words.require("the type")?;
        }
        match word.to_ascii_lowercase().as_str() {
            "bspline" => Ok(Self { rational, bezier: false }),
            "bezier" => Ok(Self { rational, bezier: true }),
            _ => Err(FileError::unsupported(format!(
                "the type {} is not supported; `bspline` and `bezier` are",
                quoted(word)
            ))),
        }
    }
}

impl Element<'_> {
    fn build(&self, scan: &Scan) -> Result<Shape> {
        let vertices = || self.vertices.iter().map(|&vertex| vertex as usize);
        let points: Vec<Point3<f64>> = vertices().map(|i| scan.positions[i]).collect();
        let weights = vertices().map(|i| scan.weights.get(i).copied().unwrap_or(1.0));
        let weights: Option<Vec<_>> = self.kind.rational.then(|| weights.collect());
        let u = self.axes[0].knots(self.kind, "u")?;
        let Some(v) = self.axes.get(1) else {
            let mut curve = match weights {
                Some(weights) => NurbsCurve::rational(u, points, weights)?,
                None => NurbsCurve::new(u, points)?,
            };
            if let Some((from, to)) = self.axes[0].part_of(curve.domain())? {
                curve = curve.segment(from, to)?;
            }
            return Ok(Shape::Curve(if self.axes[0].is_reversed() {
                curve.reversed()
            } else {
                curve
            }));
        };
        let v = v.knots(self.kind, "v")?;
        let mut surface = match weights {
            Some(weights) => NurbsSurface::rational(u, v, points, weights)?,
            None => NurbsSurface::new(u, v, points)?,
        };
        for (axis, direction) in self.axes.iter().zip(Direction::BOTH) {
            if let Some((from, to)) = axis.part_of(surface.domain(direction))? {
                surface = surface.segment(direction, from, to)?;
            }
            if axis.is_reversed() {
                surface = surface.reversed(direction)?;
            }
        }
        Ok(Shape::Surface(surface))
    }
}

impl Axis {
    fn knots(&self, kind: Kind, name: &str) -> Result<KnotVector> {
        let Some((line, values)) = &self.parameters else { malformed!("`parm {name}` is missing") };
        let mut knots = values.clone();
        if kind.bezier {
            // The values are the ends of the segments.
            let repeated = values.iter().flat_map(|value| std::iter::repeat_n(value, self.degree));
            knots =
                values.first().into_iter().chain(repeated).chain(values.last()).copied().collect();
        }
        KnotVector::new(self.degree, knots).map_err(|error| FileError::from(error).at_line(*line))
    }

    fn is_reversed(&self) -> bool {
        self.range.0 > self.range.1
    }

    /// The part of the domain that the range asks for, unless that is all of it.
    fn part_of(&self, (start, end): (f64, f64)) -> Result<Option<(f64, f64)>> {
        let (from, to) = (self.range.0.min(self.range.1), self.range.0.max(self.range.1));
        let slack = RANGE_ROUNDING * (end - start);
        let knots = self.parameters.as_ref().map_or(&[][..], |(_, values)| values);
        // Older Blender gives the range of all the knots, beyond where the curve is defined.
        let all_knots = knots.first() == Some(&from) && knots.last() == Some(&to);
        if from == to || all_knots {
            return Ok(None);
        }
        if from < start - slack || to > end + slack {
            malformed!("the range {from} to {to} leaves the knots' domain, {start} to {end}");
        }
        let from = if from < start + slack { start } else { from };
        let to = if to > end - slack { end } else { to };
        Ok(((from, to) != (start, end)).then_some((from, to)))
    }
}
