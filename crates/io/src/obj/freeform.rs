//! Reads OBJ's free-form curves and surfaces.

use batten_curves::{KnotVector, NurbsCurve};
use batten_mesh::Material;
use batten_surfaces::{Direction, Face, NurbsSurface};
use nalgebra::{Point, Point2};
use rayon::prelude::*;

use super::labels::Label;
use super::mtl::Library;
use super::scan::{Scan, Statement, index, until_slash};
use super::trims::{self, Chain};
use crate::error::{FileError, Result, Warnings, malformed};
use crate::parsed::SurfacePart;
use crate::read_options::{Budget, ReadOptions};
use crate::text::{Words, count, number, quoted};

/// A range this close to the knots' own, as a share of their span, was meant to be the same:
/// files often print the two with different numbers of digits.
const MISPRINT: f64 = 1e-5;

#[derive(Clone, Copy)]
struct Kind {
    rational: bool,
    bezier: bool,
}

/// A `curv`, `curv2` or `surf` statement with its body.
struct Element<'a> {
    line: usize,
    label: Label<'a>,
    kind: Kind,
    vertices: Vec<u32>,
    /// One for a curve, two for a surface.
    axes: Vec<Axis>,
    /// Whether it is a `curv2`, whose vertices are `vp` statements.
    in_plane: bool,
    chains: Vec<Chain>,
}

struct Axis {
    degree: usize,
    /// A `curv2` has none.
    range: Option<(f64, f64)>,
    /// The line and values of the `parm` statement.
    parameters: Option<(usize, Vec<f64>)>,
}

enum Shape {
    Curve(NurbsCurve<3>),
    Faces(Vec<Face>),
}

/// The state that free-form statements share.
pub(super) struct FreeForm<'a> {
    scan: &'a Scan<'a>,
    budget: Budget<'a>,
    kind: Option<Kind>,
    degrees: Vec<usize>,
    elements: Vec<Element<'a>>,
    /// The `vp` statements so far, with their weights.
    plane_points: Vec<(Point2<f64>, f64)>,
    plane_curves: usize,
    /// Whether the last element is still waiting for its `end`.
    open: bool,
}

impl<'a> FreeForm<'a> {
    pub fn new(scan: &'a Scan, options: &'a ReadOptions) -> Self {
        let budget = Budget::new(options);
        Self {
            scan,
            budget,
            kind: None,
            degrees: Vec::new(),
            elements: Vec::new(),
            plane_points: Vec::new(),
            plane_curves: 0,
            open: false,
        }
    }

    /// Takes in a statement, and says whether it was a free-form one.
    pub fn statement(
        &mut self,
        keyword: &str,
        words: Words,
        statement: &Statement,
        label: Label<'a>,
    ) -> Result<bool> {
        match keyword {
            "cstype" => self.kind = Some(Kind::parse(words)?),
            "deg" => self.degrees = words.map(count).collect::<Result<_>>()?,
            "curv" | "curv2" | "surf" => self.begin(keyword, words, statement, label)?,
            "vp" => self.plane_point(words)?,
            "parm" => self.parameters(words, statement.line)?,
            "end" => self.open = false,
            "trim" | "hole" => self.chain(keyword, words, statement.line)?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn begin(
        &mut self,
        keyword: &str,
        mut words: Words,
        at: &Statement,
        label: Label<'a>,
    ) -> Result<()> {
        let (axes, in_plane) = (1 + usize::from(keyword == "surf"), keyword == "curv2");
        let Some(kind) = self.kind else { malformed!("a `cstype` statement must come first") };
        let Some(degrees) = self.degrees.get(..axes) else {
            malformed!("a `deg` statement with {axes} degree(s) must come first");
        };
        let mut bound = || number(words.require("the parameter range")?);
        let axis = |&degree| {
            let range = if in_plane { None } else { Some((bound()?, bound()?)) };
            Ok(Axis { degree, range, parameters: None })
        };
        let axes = degrees.iter().map(axis).collect::<Result<_>>()?;
        let (what, before, total) = if in_plane {
            ("`vp`", self.plane_points.len(), self.plane_points.len())
        } else {
            ("vertex", at.positions_before, self.scan.positions.len())
        };
        let vertex = |word| index(until_slash(word).0, what, before, total);
        let vertices = words.map(vertex).collect::<Result<Vec<_>>>()?;
        self.budget.spend(degrees.iter().copied().max().unwrap_or(0), vertices.len())?;
        self.elements.push(Element {
            line: at.line,
            label,
            kind,
            vertices,
            axes,
            in_plane,
            chains: Vec::new(),
        });
        self.plane_curves += usize::from(in_plane);
        self.open = true;
        Ok(())
    }

    fn plane_point(&mut self, mut words: Words) -> Result<()> {
        let u = number(words.require("a parameter")?)?;
        let (v, weight) =
            (words.next().map_or(Ok(0.0), number)?, words.next().map_or(Ok(1.0), number)?);
        self.plane_points.push((Point2::new(u, v), weight));
        Ok(())
    }

    fn chain(&mut self, keyword: &str, words: Words, line: usize) -> Result<()> {
        let Some(surface) =
            self.elements.last_mut().filter(|last| self.open && last.axes.len() == 2)
        else {
            malformed!("`{keyword}` belongs between `surf` and `end`");
        };
        surface.chains.push(Chain::parse(keyword == "hole", words, line, self.plane_curves)?);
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
    pub fn finish(
        self,
        library: &Library,
        warnings: &mut Warnings,
    ) -> Result<(Vec<NurbsCurve<3>>, Vec<SurfacePart>)> {
        if let Some(element) = self.elements.last().filter(|_| self.open) {
            let message = "the file ends before this element's `end`";
            return Err(FileError::malformed(message).at_line(element.line));
        }
        let (in_plane, in_space): (Vec<_>, Vec<_>) =
            self.elements.iter().partition(|element| element.in_plane);
        let trims = in_plane.into_iter().map(|element| {
            let controls =
                element.vertices.iter().map(|&vertex| self.plane_points[vertex as usize]);
            element.curve(controls).map_err(|error| error.at_line(element.line))
        });
        let trims = trims.collect::<Result<Vec<_>>>()?;
        let build = |element: &&Element| {
            element.build(self.scan, &trims).map_err(|e| e.at_line(element.line))
        };
        let shapes: Vec<_> = in_space.par_iter().map(build).collect();
        let (mut curves, mut parts) = (Vec::new(), Vec::<SurfacePart>::new());
        let mut first_label = Label::default();
        for (element, shape) in in_space.into_iter().zip(shapes) {
            if element.axes.iter().any(|axis| axis.range.is_some_and(|(from, to)| from == to)) {
                warnings.add("an empty parameter range was taken to mean all of the knots");
            }
            match (shape?, parts.last_mut()) {
                (Shape::Curve(curve), _) => curves.push(curve),
                (Shape::Faces(faces), Some(part)) if share_a_part(first_label, element.label) => {
                    if element.label.material != first_label.material {
                        warnings.add("surfaces of one name all took the material of the first");
                    }
                    part.faces.extend(faces)
                }
                (Shape::Faces(faces), _) => {
                    first_label = element.label;
                    let colour = colour_of(&library.material(first_label.material), warnings);
                    parts.push(SurfacePart { name: first_label.name().into(), colour, faces })
                }
            }
        }
        Ok((curves, parts))
    }
}

/// Whether two surfaces belong together. Objects of one name are told apart by their materials.
fn share_a_part(a: Label, b: Label) -> bool {
    a.name() == b.name() && (a.material == b.material || a.object_line == b.object_line)
}

/// All that a surface keeps of its material.
fn colour_of(material: &Material, warnings: &mut Warnings) -> Option<[f64; 3]> {
    if !material.textures().is_empty() {
        warnings.add("passed over the textures of free-form surfaces");
    }
    material.colour().map(|colour| [colour.r, colour.g, colour.b].map(f64::from))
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
    fn curve<const D: usize>(
        &self,
        controls: impl Iterator<Item = (Point<f64, D>, f64)>,
    ) -> Result<NurbsCurve<D>> {
        let (knots, (points, weights)) = (self.axes[0].knots(self.kind, "u")?, controls.unzip());
        let mut curve = if self.kind.rational {
            NurbsCurve::rational(knots, points, weights)?
        } else {
            NurbsCurve::new(knots, points)?
        };
        if let Some((from, to)) = self.axes[0].part_of(curve.domain())? {
            curve = curve.segment(from, to)?;
        }
        Ok(if self.axes[0].is_reversed() { curve.reversed() } else { curve })
    }

    /// `trims` are the file's `curv2` curves.
    fn build(&self, scan: &Scan, trims: &[NurbsCurve<2>]) -> Result<Shape> {
        let vertices = self.vertices.iter().map(|&vertex| vertex as usize);
        let controls =
            vertices.map(|i| (scan.positions[i], scan.weights.get(i).copied().unwrap_or(1.0)));
        let [u, v] = &self.axes[..] else { return Ok(Shape::Curve(self.curve(controls)?)) };
        let (knots_u, knots_v) = (u.knots(self.kind, "u")?, v.knots(self.kind, "v")?);
        let (points, weights) = controls.unzip();
        let mut surface = if self.kind.rational {
            NurbsSurface::rational(knots_u, knots_v, points, weights)?
        } else {
            NurbsSurface::new(knots_u, knots_v, points)?
        };
        for (axis, direction) in self.axes.iter().zip(Direction::BOTH) {
            if let Some((from, to)) = axis.part_of(surface.domain(direction))? {
                surface = surface.segment(direction, from, to)?;
            }
        }
        let faces = if self.chains.is_empty() {
            vec![Face::new(surface)]
        } else {
            trims::faces(&surface, &self.chains, trims)?
        };
        let turned =
            |face: Face| if u.is_reversed() == v.is_reversed() { face } else { face.flipped() };
        Ok(Shape::Faces(faces.into_iter().map(turned).collect()))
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
        self.range.is_some_and(|(from, to)| from > to)
    }

    fn part_of(&self, domain: (f64, f64)) -> Result<Option<(f64, f64)>> {
        let knots = self.parameters.as_ref().map_or(&[][..], |(_, values)| values);
        // Older Blender gives the range of all the knots, beyond where the curve is defined.
        let all_knots = |&(a, b): &(f64, f64)| {
            knots.first() == Some(&a.min(b)) && knots.last() == Some(&a.max(b))
        };
        self.range
            .filter(|range| !all_knots(range))
            .map_or(Ok(None), |range| part_of(range, domain))
    }
}

/// The part of a domain that a range asks for, unless that is all of it.
pub(super) fn part_of(range: (f64, f64), (start, end): (f64, f64)) -> Result<Option<(f64, f64)>> {
    let (from, to) = (range.0.min(range.1), range.0.max(range.1));
    let slack = MISPRINT * (end - start);
    if from == to {
        return Ok(None);
    }
    if from < start - slack || to > end + slack {
        malformed!("the range {from} to {to} leaves the knots' domain, {start} to {end}");
    }
    let from = if from < start + slack { start } else { from };
    let to = if to > end - slack { end } else { to };
    Ok(((from, to) != (start, end)).then_some((from, to)))
}
