//! A shell under construction: the one way in which every shell is made.

use batten_curves::NurbsCurve;
use nalgebra::Point3;
use rayon::prelude::*;

use super::edge::map_range;
use super::{Agreement, BATCH, Coedge, Edge, Merges, Pcurve, Shell, ends, uses_in};
use crate::{Face, Side, SurfaceError};

/// The parts of a shell while they are added and edited. Faces may face any way, and edges and
/// vertices may be unused.
#[derive(Clone, Debug, Default)]
pub(crate) struct Draft {
    pub faces: Vec<Face>,
    pub boundaries: Vec<Vec<Coedge>>,
    pub edges: Vec<Edge>,
    pub vertices: Vec<Point3<f64>>,
    pub resolution: f64,
}

impl From<Shell> for Draft {
    fn from(Shell { faces, boundaries, edges, vertices, resolution, .. }: Shell) -> Self {
        Self { faces, boundaries, edges, vertices, resolution }
    }
}

impl Draft {
    /// Faces that share nothing yet: each side or trim curve is an edge of its own, or a pole if
    /// it is within `resolution` of a point.
    pub fn loose(faces: Vec<Face>, resolution: f64) -> Result<Self, SurfaceError> {
        // Copying a side takes less time than freeing what another thread allocated.
        let are_whole = faces.iter().all(|face| face.loops.is_empty());
        let borders = faces
            .par_iter()
            .with_min_len(if are_whole { usize::MAX } else { BATCH / 4 })
            .map(|face| pcurves(face).map(|pcurve| Ok((pcurve, pcurve.lifted(face)?))).collect());
        let borders: Vec<Result<Vec<_>, SurfaceError>> = borders.collect();
        let count = borders.iter().flatten().map(Vec::len).sum();
        let (edges, vertices) = (Vec::with_capacity(count), Vec::with_capacity(count));
        let mut draft = Self { edges, vertices, resolution, ..Self::default() };
        for (face, border) in faces.iter().zip(borders) {
            let (border, mut boundary) = (border?, Vec::with_capacity(4));
            let sides = face.loops.is_empty().then_some(Side::ALL.len());
            let lengths = face.loops.iter().map(|ring| ring.curves().len()).chain(sides);
            let mut border = border.into_iter();
            for length in lengths {
                let first = draft.vertices.len();
                for (k, (pcurve, curve)) in border.by_ref().take(length).enumerate() {
                    let start = draft.vertex(ends(&curve, pcurve.ascends())[0]);
                    let end = first + (k + 1) % length;
                    let vertices = if pcurve.ascends() { [start, end] } else { [end, start] };
                    let (range, edge) = (curve.domain(), draft.edge(curve, vertices));
                    boundary.push(Coedge::new(pcurve, range, vertices, Some(edge)));
                }
            }
            draft.boundaries.push(boundary);
        }
        draft.faces = faces;
        draft.collapse_edges_from(0)?;
        Ok(draft)
    }

    pub fn vertex(&mut self, point: Point3<f64>) -> usize {
        self.vertices.push(point);
        self.vertices.len() - 1
    }

    pub fn edge(&mut self, curve: NurbsCurve<3>, vertices: [usize; 2]) -> usize {
        let curve = if curve.knots().is_clamped() { curve } else { curve.clamped() };
        self.edges.push(Edge { curve, vertices, gap: 0.0, is_new: false });
        self.edges.len() - 1
    }

    pub fn face(&mut self, face: Face, boundary: Vec<Coedge>) -> usize {
        self.faces.push(face);
        self.boundaries.push(boundary);
        self.faces.len() - 1
    }

    /// Adds all of another draft, whose edges and vertices are numbered after these.
    pub fn append(&mut self, mut other: Self) {
        let (edges, vertices) = (self.edges.len(), self.vertices.len());
        other.renumber(|edge| edge + edges, |vertex| vertex + vertices);
        self.extend(other);
    }

    /// Adds all of another draft, whose numbers already fit.
    pub fn extend(&mut self, other: Self) {
        self.faces.extend(other.faces);
        self.boundaries.extend(other.boundaries);
        self.edges.extend(other.edges);
        self.vertices.extend(other.vertices);
    }

    /// Changes every reference to an edge or a vertex.
    pub fn renumber(&mut self, edge: impl Fn(usize) -> usize, vertex: impl Fn(usize) -> usize) {
        self.edges.iter_mut().for_each(|edge| edge.vertices = edge.vertices.map(&vertex));
        for coedge in self.boundaries.iter_mut().flatten() {
            (coedge.edge, coedge.vertices) = (coedge.edge.map(&edge), coedge.vertices.map(&vertex));
        }
    }

    /// How many coedges use each edge.
    pub fn use_counts(&self) -> Vec<usize> {
        let mut counts = vec![0; self.edges.len()];
        uses_in(&self.boundaries).for_each(|(edge, ..)| counts[edge] += 1);
        counts
    }

    /// Makes poles of the edges from `first` on that are within the resolution of a point.
    pub fn collapse_edges_from(&mut self, first: usize) -> Result<(), SurfaceError> {
        let short: Vec<_> = (first..self.edges.len())
            .filter(|&edge| self.edges[edge].is_within(self.resolution))
            .collect();
        if short.is_empty() {
            return Ok(());
        }
        let mut merges = Merges::new(self);
        short.into_iter().for_each(|edge| merges.collapse(self, edge));
        self.merge(merges)
    }

    /// Measures these coedges, each given by its face and its place there, against their edges.
    /// That sets how their parameters relate, and widens the edges' gaps. Returns each one's gap.
    pub fn measure(&mut self, coedges: &[(usize, usize)]) -> Result<Vec<f64>, SurfaceError> {
        let measured = coedges.par_iter().with_min_len(BATCH / 16).map(|&(face, place)| {
            let (face, coedge) = (&self.faces[face], &self.boundaries[face][place]);
            let Some(edge) = coedge.edge else { return Ok((0.0, None)) };
            let Agreement { linear, gap } =
                Agreement::of_coedge(face, coedge, &self.edges[edge].curve, self.resolution)?;
            Ok((gap, (!linear).then(|| coedge.lifted(face).map(Box::new)).transpose()?))
        });
        let measured: Vec<Result<_, SurfaceError>> = measured.collect();
        let mut gaps = Vec::with_capacity(coedges.len());
        for (&(face, place), measured) in coedges.iter().zip(measured) {
            let (coedge, (gap, own_curve)) = (&mut self.boundaries[face][place], measured?);
            coedge.own_curve = own_curve;
            if let Some(edge) = coedge.edge {
                self.edges[edge].gap = self.edges[edge].gap.max(gap);
            }
            gaps.push(gap);
        }
        Ok(gaps)
    }

    /// Every coedge of these faces, for [`Self::measure`].
    pub fn coedges_of(&self, faces: impl IntoIterator<Item = usize>) -> Vec<(usize, usize)> {
        let of_face = |face: usize| (0..self.boundaries[face].len()).map(move |k| (face, k));
        faces.into_iter().flat_map(of_face).collect()
    }

    /// Cuts edges, and the coedges that use them, at the given parameters. A cut within `apart` of
    /// an end or of the cut before is passed over, as is one within a gap of those.
    /// Returns the pieces of each edge that was cut, in order, of which the first keeps its number.
    pub fn split_edges(
        &mut self,
        mut cuts: Vec<(usize, f64)>,
        apart: f64,
    ) -> Result<Vec<Vec<usize>>, SurfaceError> {
        cuts.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let mut pieces = vec![Vec::new(); self.edges.len()];
        let mut uncut = std::collections::HashMap::new();
        let mut vertex_gaps = vec![0.0_f64; self.vertices.len()];
        for edge in self.edges.iter().filter(|_| !cuts.is_empty()) {
            for (vertex, end) in edge.vertices.into_iter().zip(ends(&edge.curve, true)) {
                vertex_gaps[vertex] = vertex_gaps[vertex].max((end - self.vertices[vertex]).norm());
            }
        }
        for cuts in cuts.chunk_by(|a, b| a.0 == b.0) {
            let (index, edge) = (cuts[0].0, self.edges[cuts[0].0].clone());
            let is_at_end = |t: f64| {
                let away = |vertex: usize| (self.vertices[vertex] - edge.curve.point(t)).norm();
                edge.vertices.into_iter().any(|vertex| away(vertex) <= vertex_gaps[vertex] + apart)
                    && edge.vertices[0] != edge.vertices[1]
            };
            let cuts = cuts.iter().map(|cut| cut.1).filter(|&t| !is_at_end(t));
            let stops = stops(&edge, cuts, apart + 2.0 * edge.gap);
            if stops.len() == 2 {
                continue;
            }
            let mut start = edge.vertices[0];
            for (k, range) in stops.windows(2).enumerate() {
                let curve = edge.curve.segment(range[0], range[1])?;
                let is_last = k + 2 == stops.len();
                let end = if is_last { edge.vertices[1] } else { self.vertex(curve.end()) };
                let piece = Edge { curve, vertices: [start, end], ..edge };
                pieces[index].push(if k == 0 { index } else { self.edges.len() });
                if k == 0 {
                    self.edges[index] = piece
                } else {
                    self.edges.push(piece)
                }
                start = end;
            }
            uncut.insert(index, edge);
        }

        let is_cut = |coedge: &Coedge| coedge.edge.filter(|&edge| !pieces[edge].is_empty());
        for face in 0..self.faces.len() {
            if self.boundaries[face].iter().find_map(is_cut).is_none() {
                continue;
            }
            for coedge in std::mem::take(&mut self.boundaries[face]) {
                let parts = match is_cut(&coedge) {
                    Some(edge) => self.split_coedge(coedge, &uncut[&edge], &pieces[edge])?,
                    None => vec![coedge],
                };
                self.boundaries[face].extend(parts);
            }
        }
        Ok(pieces)
    }

    /// A coedge for each piece of its edge, rising in its own parameter.
    fn split_coedge(
        &self,
        coedge: Coedge,
        uncut: &Edge,
        pieces: &[usize],
    ) -> Result<Vec<Coedge>, SurfaceError> {
        let mut pieces = pieces.to_vec();
        if !coedge.forward {
            pieces.reverse();
        }
        let stops_by = |own: &dyn Fn(f64) -> f64| -> Vec<f64> {
            let ends = pieces.iter().map(|&piece| self.edges[piece].curve.domain());
            let ends = ends.map(|(from, to)| own(if coedge.forward { to } else { from }));
            std::iter::once(coedge.range.0).chain(ends).collect()
        };
        let mut stops = stops_by(&|t| coedge.own_parameter(uncut, t, self.resolution));
        if !stops.is_sorted_by(|a, b| a < b) {
            stops = stops_by(&|t| map_range(t, uncut.curve.domain(), coedge.range, coedge.forward));
        }
        let part = |(&piece, range): (&usize, &[f64])| {
            let [start, end] = self.edges[piece].vertices;
            let own_curve = coedge.own_curve.as_ref().map(|own| own.segment(range[0], range[1]));
            Ok(Coedge {
                range: (range[0], range[1]),
                vertices: if coedge.forward { [start, end] } else { [end, start] },
                edge: Some(piece),
                own_curve: own_curve.transpose()?.map(Box::new),
                ..coedge
            })
        };
        pieces.iter().zip(stops.windows(2)).map(part).collect()
    }

    /// Keeps only the faces that pass. Their edges stay until the draft is finished.
    pub fn retain_faces(&mut self, keep: &[bool]) {
        retain(&mut self.faces, keep);
        retain(&mut self.boundaries, keep);
    }

    /// The shell, with its faces turned to agree with their neighbours and with the rule for
    /// cavities.
    pub fn finish(self) -> Result<Shell, SurfaceError> {
        let mut shell = self.into_shell()?;
        shell.orient();
        Ok(shell.checked())
    }

    /// As [`Self::finish`], for geometry that Batten has not made. That may be so wild that its gaps
    /// cannot be estimated, which is then an error and no fault in Batten.
    pub fn finish_foreign(self, is_oriented: bool) -> Result<Shell, SurfaceError> {
        let mut shell = self.into_shell()?;
        if !is_oriented {
            shell.orient();
        }
        shell.try_checked()
    }

    /// The shell, for a draft whose faces are known to face the right way.
    pub fn finish_oriented(self) -> Result<Shell, SurfaceError> {
        Ok(self.into_shell()?.checked())
    }

    pub(super) fn into_shell(mut self) -> Result<Shell, SurfaceError> {
        if self.faces.is_empty() {
            return Err(SurfaceError::NoFaces);
        }
        let used_edges: Vec<bool> = self.use_counts().iter().map(|&count| count > 0).collect();
        let mut used_vertices = vec![false; self.vertices.len()];
        let coedges = self.boundaries.iter().flatten();
        coedges.flat_map(|coedge| coedge.vertices).for_each(|vertex| used_vertices[vertex] = true);
        let (edges, vertices) = (ranks(&used_edges), ranks(&used_vertices));
        retain(&mut self.edges, &used_edges);
        retain(&mut self.vertices, &used_vertices);
        self.renumber(|edge| edges[edge], |vertex| vertices[vertex]);

        let Self { faces, boundaries, edges, vertices, resolution } = self;
        let (closed, derived) = Default::default();
        Ok(Shell { faces, boundaries, edges, vertices, resolution, closed, derived })
    }
}

/// The sides of a whole face, or the curves of its loops.
fn pcurves(face: &Face) -> impl Iterator<Item = Pcurve> {
    let sides = Side::ALL.into_iter().filter(|_| face.loops.is_empty()).map(Pcurve::Side);
    let trims = face.loops.iter().enumerate().flat_map(|(ring, chain)| {
        (0..chain.curves().len()).map(move |curve| Pcurve::Trim { ring, curve })
    });
    sides.chain(trims)
}

/// The ends of an edge's domain, and between them those rising `cuts` that leave real pieces.
fn stops(edge: &Edge, cuts: impl Iterator<Item = f64>, apart: f64) -> Vec<f64> {
    let (curve, (start, end)) = (&edge.curve, edge.curve.domain());
    let is_real = |from: f64, to: f64| {
        let leaves = |t: f64| (curve.point(t) - curve.point(from)).norm() > apart;
        from < to && (leaves(to) || leaves(from.midpoint(to)))
    };
    let mut stops = vec![start];
    for t in cuts.map(|t| curve.knots().snapped(t)) {
        if is_real(stops[stops.len() - 1], t) && is_real(t, end) {
            stops.push(t);
        }
    }
    stops.push(end);
    stops
}

fn retain<T>(items: &mut Vec<T>, keep: &[bool]) {
    let mut keep = keep.iter();
    items.retain(|_| keep.next() == Some(&true));
}

/// For each item, how many kept ones come before it.
fn ranks(kept: &[bool]) -> Vec<usize> {
    let mut count = 0;
    let rank = |&kept: &bool| {
        count += usize::from(kept);
        count - usize::from(kept)
    };
    kept.iter().map(rank).collect()
}
