//! Shells and models.

use std::collections::HashMap;
use std::sync::Arc;

use nalgebra::{Affine3, Matrix4};

use super::{Snapshot, load, save};
use crate::model::Group;
use crate::shell::Pcurve;
use crate::{Coedge, Edge, Face, Model, ModelPart, Shell, Side};

impl Snapshot for Edge {
    fn save(&self, out: &mut Vec<u8>) {
        save!(out; self.curve, self.vertices, self.gap, self.is_new);
    }

    fn load(input: &mut &[u8]) -> Option<Self> {
        Some(Self {
            curve: load(input)?,
            vertices: load(input)?,
            gap: load(input)?,
            is_new: load(input)?,
        })
    }
}

impl Snapshot for Pcurve {
    fn save(&self, out: &mut Vec<u8>) {
        match *self {
            Self::Side(side) => (side as u8).save(out),
            Self::Trim { ring, curve } => save!(out; 4_u8, ring, curve),
        }
    }

    fn load(input: &mut &[u8]) -> Option<Self> {
        match u8::load(input)? {
            4 => Some(Self::Trim { ring: load(input)?, curve: load(input)? }),
            side => Side::ALL.get(usize::from(side)).copied().map(Self::Side),
        }
    }
}

impl Snapshot for Coedge {
    fn save(&self, out: &mut Vec<u8>) {
        let own_curve = self.own_curve.as_deref().cloned();
        save!(out; self.pcurve, self.range, self.vertices, self.edge, self.forward, own_curve);
    }

    fn load(input: &mut &[u8]) -> Option<Self> {
        let plain = Self::new(load(input)?, load(input)?, load(input)?, load(input)?);
        Some(Self { forward: load(input)?, own_curve: Option::load(input)?.map(Box::new), ..plain })
    }
}

impl Snapshot for Shell {
    fn save(&self, out: &mut Vec<u8>) {
        save!(out; self.faces, self.boundaries, self.edges, self.vertices, self.resolution, self.closed);
    }

    fn load(input: &mut &[u8]) -> Option<Self> {
        let mut shell = Self::empty();
        (shell.faces, shell.boundaries) = (load(input)?, load(input)?);
        (shell.edges, shell.vertices) = (load(input)?, load(input)?);
        (shell.resolution, shell.closed) = (load(input)?, load(input)?);
        has_indices_in_range(&shell).then_some(shell)
    }
}

fn has_indices_in_range(shell: &Shell) -> bool {
    let has_vertices = |ends: [usize; 2]| ends.iter().all(|&end| end < shell.vertices.len());
    let has_pcurve = |face: &Face, pcurve| match pcurve {
        Pcurve::Side(_) => face.loops.is_empty(),
        Pcurve::Trim { ring, curve } => {
            face.loops.get(ring).is_some_and(|it| curve < it.curves().len())
        }
    };
    let has_all_of = |face, coedge: &Coedge| {
        has_vertices(coedge.vertices)
            && has_pcurve(face, coedge.pcurve)
            && coedge.edge.is_none_or(|edge| edge < shell.edges.len())
    };
    let mut faces = shell.faces.iter().zip(&shell.boundaries);
    shell.faces.len() == shell.boundaries.len()
        && shell.edges.iter().all(|edge| has_vertices(edge.vertices))
        && faces.all(|(face, boundary)| boundary.iter().all(|coedge| has_all_of(face, coedge)))
}

impl Snapshot for Affine3<f64> {
    fn save(&self, out: &mut Vec<u8>) {
        self.matrix().data.0.save(out);
    }

    fn load(input: &mut &[u8]) -> Option<Self> {
        <[[f64; 4]; 4]>::load(input).map(Matrix4::from).map(Self::from_matrix_unchecked)
    }
}

/// Shells and groups are numbered as they first occur, and only there written out.
impl Snapshot for Model {
    fn save(&self, out: &mut Vec<u8>) {
        let (mut shells, mut groups) = (HashMap::new(), HashMap::new());
        self.parts().len().save(out);
        for part in self.parts() {
            if save_number(&mut shells, part.prototype(), out) {
                part.prototype().save(out);
            }
            save!(out; part.name().to_owned(), part.colour(), part.placement().copied(), part.groups.len());
            for Group { name, frame } in &part.groups {
                if save_number(&mut groups, name.as_ptr(), out) {
                    name.to_string().save(out);
                }
                frame.save(out);
            }
        }
    }

    fn load(input: &mut &[u8]) -> Option<Self> {
        let (mut shells, mut groups, mut parts) = (Vec::new(), Vec::new(), Vec::new());
        for _ in 0..usize::load(input)? {
            let plain = load_numbered(&mut shells, input, |shell| ModelPart::new("", shell))?;
            let named = plain.with_name(String::load(input)?);
            let mut part = Option::load(input)?.into_iter().fold(named, ModelPart::with_colour);
            if let Some(placement) = load(input)? {
                part = part.placed(&placement).ok()?;
            }
            for _ in 0..usize::load(input)? {
                let name = load_numbered(&mut groups, input, |name: String| Arc::from(name))?;
                part.groups.push(Group { name, frame: load(input)? });
            }
            parts.push(part);
        }
        Some(Self::new(parts))
    }
}

/// Saves the number of a shared value, and says whether it is new.
fn save_number<T>(
    known: &mut HashMap<*const T, usize>,
    address: *const T,
    out: &mut Vec<u8>,
) -> bool {
    let count = known.len();
    known.entry(address).or_insert(count).save(out);
    known.len() > count
}

fn load_numbered<S: Snapshot, T: Clone>(
    known: &mut Vec<T>,
    input: &mut &[u8],
    share: impl Fn(S) -> T,
) -> Option<T> {
    let number = usize::load(input)?;
    if number == known.len() {
        known.push(share(load(input)?));
    }
    known.get(number).cloned()
}
