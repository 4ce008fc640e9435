//! Writes IGES 5.3: B-spline curves, and B-spline surfaces whole or trimmed, in named groups.

mod kinds;
mod read;
mod sections;

use std::collections::HashMap;

use batten_surfaces::{Model, ModelPart};

use self::kinds::*;
pub(crate) use self::read::{has_signature, parse};
use self::sections::{Entry, File, Pointer, Record, Role};
use crate::brep::{self, Body, EdgeUse, OutwardFace};
use crate::content::Content;
use crate::error::Result;
use crate::print::{Sink, name_or_default};
use crate::spline::{self, Spline};
use crate::up::Up;
use crate::write_options::WriteOptions;

const GROUP: Entry = Entry { kind: ASSOCIATIVITY, form: 7, role: Role::Independent, colour: None };
const NAME: Entry = Entry { kind: PROPERTY, form: NAME_FORM, role: Role::Piece, colour: None };

pub(crate) fn write(out: &mut Sink, content: &Content, options: &WriteOptions) -> Result<()> {
    let mut writer =
        Writer { file: File::new(), up: options.up, reach: 0.0, colours: HashMap::new() };
    for part in content.model().into_iter().flat_map(Model::parts) {
        writer.part(part)?;
    }
    for line in spline::lines(content, options.up)? {
        writer.spline(&line, Entry::new(SPLINE_CURVE, Role::Independent))?;
    }
    writer.file.write(out, options.units, brep::resolution(options.units), writer.reach)
}

struct Writer {
    file: File,
    up: Up,
    /// The largest coordinate so far.
    reach: f64,
    colours: HashMap<[u64; 3], Pointer>,
}

impl Writer {
    fn colour(&mut self, colour: Option<[f64; 3]>) -> Result<Option<Pointer>> {
        let Some(colour) = colour else { return Ok(None) };
        let key = colour.map(f64::to_bits);
        if !self.colours.contains_key(&key) {
            let percentages = Record::default().reals(&colour.map(|channel| 100.0 * channel));
            self.colours
                .insert(key, self.file.add(Entry::new(COLOUR, Role::Definition), percentages)?);
        }
        Ok(Some(self.colours[&key]))
    }

    fn part(&mut self, part: &ModelPart) -> Result<()> {
        let colour = self.colour(part.colour())?;
        let mut faces = Vec::new();
        for Body { shell, voids } in brep::bodies(part.shell())? {
            for (index, shell) in [shell].iter().chain(&voids).enumerate() {
                for face in 0..shell.faces().len() {
                    faces.push(self.face(&OutwardFace::new(shell, face, index > 0), colour)?);
                }
            }
        }
        let name = Record::default().with([1]).text(name_or_default(part.name()));
        let name = self.file.add(NAME, name)?;
        // After the members come the counts of associations and of properties.
        let members = Record::default().with([faces.len()]).with(faces).with([0, 1, name]);
        self.file.add(Entry { colour, ..GROUP }, members).map(drop)
    }

    fn face(&mut self, face: &OutwardFace, colour: Option<Pointer>) -> Result<Pointer> {
        let colour = self.colour(face.face().colour())?.or(colour);
        let member = |kind| Entry { colour, ..Entry::new(kind, Role::Member) };
        let is_whole = face.loops.iter().flatten().all(|step| step.coedge.side().is_some());
        let surface = Spline::surface(&face.surface(), self.up)?;
        if is_whole {
            return self.spline(&surface, member(SPLINE_SURFACE));
        }
        let surface = self.spline(&surface, Entry::new(SPLINE_SURFACE, Role::Piece))?;
        let loops = face.loops.iter().map(|walk| self.boundary(face, surface, walk));
        let loops = loops.collect::<Result<Vec<_>>>()?;
        const HAS_OUTER_LOOP: usize = 1;
        let record = Record::default().with([surface, HAS_OUTER_LOOP, loops.len() - 1]).with(loops);
        self.file.add(member(TRIMMED_SURFACE), record)
    }

    /// A loop both in the parameter plane and in space, since readers differ in which they need.
    fn boundary(
        &mut self,
        face: &OutwardFace,
        surface: Pointer,
        walk: &[EdgeUse],
    ) -> Result<Pointer> {
        const ORIGIN_UNSTATED: usize = 0;
        const PREFER_PCURVE: usize = 1;
        let up = self.up;
        // Readers compare the two at equal parameters.
        let pcurve = |step: &EdgeUse| match step.edge() {
            Some(_) if step.forward => face.pcurve_in_step(step, None),
            Some(_) => face.pcurve_in_step(step, None).map(|it| it.reversed()),
            None => face.pcurve(step),
        };
        let pcurves = walk.iter().map(pcurve).collect::<Result<Vec<_>>>()?;
        let pcurves = self.chain(pcurves.iter().map(Spline::pcurve), Role::Pcurve)?;
        let edges = walk.iter().filter_map(|step| {
            let curve = face.shell.edges()[step.edge()?].curve();
            Some(Spline::curve(&if step.forward { curve.clone() } else { curve.reversed() }, up))
        });
        let edges = self.chain(edges, Role::Piece)?;
        let record =
            Record::default().with([ORIGIN_UNSTATED, surface, pcurves, edges, PREFER_PCURVE]);
        self.file.add(Entry::new(CURVE_ON_SURFACE, Role::Piece), record)
    }

    fn chain(&mut self, curves: impl Iterator<Item = Spline>, role: Role) -> Result<Pointer> {
        let curves = curves.map(|curve| self.spline(&curve, Entry::new(SPLINE_CURVE, role)));
        let curves = curves.collect::<Result<Vec<_>>>()?;
        let record = Record::default().with([curves.len()]).with(curves);
        self.file.add(Entry::new(COMPOSITE_CURVE, role), record)
    }

    /// Curves and surfaces have the same layout, but for a curve's flag and normal of its plane.
    fn spline(&mut self, spline: &Spline, entry: Entry) -> Result<Pointer> {
        let (bases, coordinates) = (spline.bases.iter(), spline.points.as_flattened());
        if entry.role != Role::Pcurve {
            self.reach = coordinates.iter().fold(self.reach, |reach, x| reach.max(x.abs()));
        }
        let is_level = spline.points.iter().all(|point| point[2] == spline.points[0][2]);
        let planar = (entry.kind == SPLINE_CURVE).then_some(is_level);
        let closed = (0..bases.len()).map(|direction| spline.is_closed(direction));
        let (polynomial, periodic) = ([spline.weights.is_none()], bases.clone().map(|_| false));
        let flags = planar.into_iter().chain(closed).chain(polynomial).chain(periodic);
        let weights: Vec<_> = (0..spline.points.len()).map(|i| spline.weight(i)).collect();
        let record = Record::default()
            .with(bases.clone().map(|basis| basis.point_count() - 1))
            .with(bases.clone().map(|basis| basis.degree))
            .with(flags.map(u8::from))
            .reals(bases.clone().flat_map(|basis| &basis.knots))
            .reals(&weights)
            .reals(coordinates)
            .reals(&bases.flat_map(|basis| basis.domain()).collect::<Vec<_>>())
            .reals(planar.map(|is_level| [0.0, 0.0, f64::from(is_level)]).iter().flatten());
        self.file.add(entry, record)
    }
}
