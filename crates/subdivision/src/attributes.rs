//! UVs, colours and parts on their way through the levels.

use std::sync::Arc;

use batten_mesh::{Attribute, Colour, Faces, HalfEdgeId, HalfEdgeMesh, Mesh, Part};
use nalgebra::Point2;

use crate::Subdivision;
use crate::error::Result;
use crate::level::{Level, NONE, Value};
use crate::limit::limit_values;
use crate::schemes::Step;

/// No rule, through all levels, takes coordinates below this anywhere near overflow.
const HARMLESS: f64 = 1e100;

/// The values of one attribute at the current level.
enum Channel<const N: usize> {
    /// One for each vertex of the mesh.
    Vertices(Vec<Value<N>>),
    /// One for each vertex of the mesh cut open along the seams, which is subdivided alongside:
    /// face-varying data, in OpenSubdiv's terms.
    Islands(Box<Level>, Vec<Value<N>>),
    /// One for each corner, for the schemes whose faces reach across seams.
    Corners(Vec<Value<N>>),
}

impl<const N: usize> Channel<N> {
    fn new<T>(
        attribute: &Attribute<T>,
        value: impl Fn(&T) -> Value<N>,
        cage: &Level,
        options: &Subdivision,
    ) -> Result<Self> {
        let Some(indices) = attribute.indices() else {
            return Ok(Self::Vertices(attribute.values().iter().map(value).collect()));
        };
        let values: Vec<_> =
            indices.iter().map(|&i| value(&attribute.values()[i as usize])).collect();
        if options.scheme.split().is_none() {
            return Ok(Self::Corners(values));
        }
        let joins = |h: HalfEdgeId, t: HalfEdgeId| {
            values[h] == values[cage.next(t)] && values[t] == values[cage.next(h)]
        };
        let twins = cage
            .half_edges()
            .map(|h| cage.twin(h).filter(|&t| joins(h, t)).map_or(NONE, u32::from));
        let islands = HalfEdgeMesh::glued(cage.polygons().clone(), twins.collect());
        let (mut islands, sources) = cage.excerpt(islands, |h| h);
        let mut copies = vec![0; cage.vertices().len()];
        sources.iter().for_each(|&h| copies[cage.origin(h)] += 1);
        // Where seams end, branch or reach the border, their two sides stay in step only if pinned.
        islands.pin(|islands, v| {
            let original = cage.origin(sources[v]);
            let passing = if cage.is_on_border(original) { 1 } else { 2 };
            islands.is_on_border(v)
                && (copies[original] != passing || islands.outgoing(v).count() == 1)
        });
        Ok(Self::Islands(Box::new(islands), sources.iter().map(|&h| values[h]).collect()))
    }

    fn refine(&mut self, step: &Step, options: &Subdivision) -> Result<()> {
        match (self, step) {
            (Self::Islands(islands, values), _) => {
                let step = Step::new(islands, options, 0);
                *values = step.values(values);
                **islands = step.level()?;
            }
            (Self::Corners(values), Step::DooSabin(step)) => {
                *values = step.corner_values(values)?
            }
            (Self::Corners(values), Step::Sqrt3(step)) => *values = step.corner_values(values),
            (Self::Vertices(values) | Self::Corners(values), _) => *values = step.values(values),
        }
        Ok(())
    }

    fn move_to_limit(&mut self, level: &Level, options: &Subdivision) {
        match self {
            Self::Vertices(values) => *values = limit_values(level, options, values),
            Self::Islands(islands, values) => *values = limit_values(islands, options, values),
            Self::Corners(_) => {}
        }
    }

    /// `faces` are in the order of subdivision; `order` lists the corners as they are wanted.
    fn finish<T>(
        self,
        faces: &Faces,
        order: Option<&[usize]>,
        convert: impl Fn(Value<N>) -> T,
    ) -> Attribute<T> {
        let (values, indices) = match self {
            Self::Vertices(values) => {
                return Attribute::per_vertex(values.into_iter().map(convert).collect());
            }
            Self::Islands(islands, values) => (values, islands.polygons().corners().to_vec()),
            Self::Corners(values) => shared(faces, &values),
        };
        let indices = match order {
            Some(order) => order.iter().map(|&corner| indices[corner]).collect(),
            None => indices,
        };
        Attribute::per_corner(values.into_iter().map(convert).collect(), Arc::new(indices))
    }
}

/// Indexes the corners' values so that equal ones at a vertex are stored once.
fn shared<const N: usize>(faces: &Faces, at_corners: &[Value<N>]) -> (Vec<Value<N>>, Vec<u32>) {
    let mut latest = vec![NONE; faces.corners().iter().max().map_or(0, |&v| v as usize + 1)];
    let (mut values, mut earlier) = (Vec::new(), Vec::new());
    let indices = faces.corners().iter().zip(at_corners).map(|(&v, value)| {
        let mut index = latest[v as usize];
        while index != NONE && values[index as usize] != *value {
            index = earlier[index as usize];
        }
        if index == NONE {
            index = values.len() as u32;
            values.push(*value);
            earlier.push(std::mem::replace(&mut latest[v as usize], index));
        }
        index
    });
    let indices = indices.collect();
    (values, indices)
}

/// Everything that a cage carries beside its positions.
pub(crate) struct Attributes<'a> {
    uvs: Option<Channel<2>>,
    colours: Option<Channel<4>>,
    parts: &'a [Part],
    /// Whether the positions need checking at the end.
    may_overflow: bool,
    /// For each face, 2i + 1 if it is in part i, and 2i if in the gap before that. `None` if one
    /// part has every face or there are no parts.
    labels: Option<Vec<u32>>,
}

impl<'a> Attributes<'a> {
    pub fn new(cage: &'a Mesh, level: &Level, options: &Subdivision) -> Result<Self> {
        let colour = |colour: &Colour| colour.channels().map(f64::from).into();
        let (parts, faces) = (cage.parts(), cage.faces().len());
        let label = |face| {
            let part = parts.partition_point(|part| part.faces().end <= face);
            2 * part as u32
                + u32::from(parts.get(part).is_some_and(|part| part.faces().contains(&face)))
        };
        let is_divided = parts.iter().any(|part| part.faces() != (0..faces));
        Ok(Self {
            uvs: cage
                .uvs()
                .map(|uvs| Channel::new(uvs, |uv| uv.coords, level, options))
                .transpose()?,
            colours: cage
                .colours()
                .map(|colours| Channel::new(colours, colour, level, options))
                .transpose()?,
            parts,
            may_overflow: cage.positions().iter().any(|p| p.coords.amax() > HARMLESS),
            labels: is_divided.then(|| (0..faces).map(label).collect()),
        })
    }

    pub fn refine(&mut self, step: &Step, options: &Subdivision) -> Result<()> {
        if let Some(labels) = &mut self.labels {
            *labels = step.parents().into_iter().map(|parent| labels[parent]).collect();
        }
        self.uvs.iter_mut().try_for_each(|uvs| uvs.refine(step, options))?;
        self.colours.iter_mut().try_for_each(|colours| colours.refine(step, options))
    }

    pub fn move_to_limit(&mut self, level: &Level, options: &Subdivision) {
        self.uvs.iter_mut().for_each(|uvs| uvs.move_to_limit(level, options));
        self.colours.iter_mut().for_each(|colours| colours.move_to_limit(level, options));
    }

    /// The finished mesh, with each part's faces brought together. That reorders faces only in
    /// schemes without creases, whose normals belong to the vertices.
    pub fn finish(mut self, positions: Vec<Value<3>>, mut faces: Faces) -> Result<Mesh> {
        let mut sorted = None;
        if let Some(labels) = self.labels.as_mut().filter(|labels| !labels.is_sorted()) {
            let mut order: Vec<_> = (0..faces.len()).collect();
            order.sort_by_key(|&face| labels[face]);
            labels.sort();
            let corners: Vec<_> = order.iter().flat_map(|&face| faces.range(face)).collect();
            sorted =
                Some((Faces::from_lists(order.iter().map(|&face| faces.face(face)))?, corners));
        }
        let order = sorted.as_ref().map(|(_, corners)| corners.as_slice());
        let colour = |value: Value<4>| {
            let [r, g, b, a] = value.map(|channel| channel.clamp(0.0, 1.0) as f32).into();
            Colour::rgba(r, g, b, a)
        };
        let uvs = self.uvs.map(|uvs| uvs.finish(&faces, order, Point2::from));
        let colours = self.colours.map(|colours| colours.finish(&faces, order, colour));
        faces = sorted.map_or(faces, |(faces, _)| faces);
        let parts = self.parts.iter().zip(0..).map(|(part, i)| {
            let end =
                |label| self.labels.as_ref().map(|labels| labels.partition_point(|&l| l <= label));
            part.clone().with_faces(end(2 * i).unwrap_or(0)..end(2 * i + 1).unwrap_or(faces.len()))
        });
        let parts = parts.collect();
        let mesh = match self.may_overflow {
            true => Mesh::new(bytemuck::cast_vec(positions), faces)?,
            false => Mesh::from_valid(bytemuck::cast_vec(positions), faces),
        };
        let mesh = mesh.with_parts(parts)?;
        let mesh = uvs.into_iter().try_fold(mesh, Mesh::with_uvs)?;
        Ok(colours.into_iter().try_fold(mesh, Mesh::with_colours)?)
    }
}
