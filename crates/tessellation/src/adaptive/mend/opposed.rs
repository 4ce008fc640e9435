//! Finds the crossings between walls that face opposite ways, without testing most triangles.
//!
//! Going through a solid that does not run into itself, walls face in and out by turns. So where
//! coarse triangles make two of them cross, their normals are more than a right angle apart. That
//! rules out all the neighbours on a smooth surface, which are most of the pairs whose boxes
//! overlap.
//!
//! Each tile becomes a tree of clusters, by halving its domain, with a box round their points and
//! another round their unit normals, much as in Volino and Magnenat-Thalmann, "Efficient
//! self-collision detection on smoothly discretized surface animations using geometrical shape
//! regularity" (1994). In the leaves that neither box rules out, only opposed triangles that each
//! reach through the other's plane go to the exact test.

use std::ops::Range;

use batten_curves::{Bounds, BoxTree};
use batten_mesh::{Faces, Mesh, SelfIntersection};
use nalgebra::{Point2, Point3, Vector3};
use rayon::prelude::*;

use crate::Uv;
use crate::adaptive::block::Tile;
use crate::trim::z_order;
use crate::vertices::take;

/// The most triangles in a leaf.
const LEAF: usize = 32;
/// Normals are opposed if their dot product is below this. It leaves out square corners.
const OPPOSED: f64 = -0.02;
/// Normals in a box with a shorter diagonal than this count as one.
const FLAT: f64 = 0.01;
/// A cluster's triangles are looked through for a neighbour's sake only if they are no more than
/// this many times the neighbour's, so that the work stays linear.
const SCAN_RATIO: usize = 8;

/// The crossings between opposed walls of an assembled mesh, for those pairs of faces that are
/// `wanted`, and any others nearby. `starts` has the first triangle of each tile.
pub(super) fn crossings(
    mesh: &Mesh,
    tiles: &[Tile],
    starts: &[usize],
    rounding: f64,
    wanted: impl Fn([usize; 2]) -> bool + Sync,
) -> Vec<SelfIntersection> {
    let (positions, unsorted) = (mesh.positions(), mesh.faces().corners().as_chunks::<3>().0);
    let (mut corners, mut numbers) = (vec![[0; 3]; unsorted.len()], vec![0; unsorted.len()]);
    let (mut corners_left, mut numbers_left) = (&mut corners[..], &mut numbers[..]);
    let outputs = tiles.iter().map(Tile::triangle_count);
    let outputs = outputs.map(|n| (take(&mut corners_left, n), take(&mut numbers_left, n)));
    let tasks = outputs.collect::<Vec<_>>().into_par_iter().zip(tiles).zip(starts);
    let bins: Vec<Vec<usize>> = tasks
        .map(|(((corners, numbers), tile), &start)| {
            sort_into_bins(tile, start, |from, to| {
                (corners[to], numbers[to]) = (unsorted[start + from], (start + from) as u32);
            })
        })
        .collect();
    let triangles = Triangles { positions, corners: &corners, rounding };
    let roots: Vec<Cluster> = bins.par_iter().map(|ends| triangles.cluster_bins(ends)).collect();
    let tree = BoxTree::new(roots.iter().map(|root| root.points));
    let suspects = roots.par_iter().enumerate().flat_map_iter(|(index, root)| {
        let mut suspects = Vec::new();
        for other in tree.overlapping(root.points) {
            if other < index || !wanted([tiles[index].face, tiles[other].face]) {
                continue;
            }
            if other == index {
                triangles.search_within(root, &mut suspects);
            } else if root.may_oppose(&roots[other]) && !triangles.are_clear(root, &roots[other]) {
                triangles.search_between(root, &roots[other], &mut suspects);
            }
        }
        each_once(suspects)
    });

    let suspects = each_once(suspects.collect());
    if suspects.is_empty() {
        return Vec::new();
    }
    let points: Vec<_> = suspects.iter().flat_map(|&triangle| triangles.points(triangle)).collect();
    let Ok(faces) = Faces::uniform(3, (0..points.len() as u32).collect()) else {
        return mesh.self_intersections();
    };
    let found = Mesh::from_valid(points, faces).self_intersections().into_iter();
    found
        .map(|pair| {
            SelfIntersection::new(pair.faces().map(|k| numbers[suspects[k]] as usize), pair.point())
        })
        .collect()
}

/// Sorts a tile's triangles into the squares of a grid on its domain, which are in Z-order. `place`
/// is given each one's old and new index. Returns the ends of the squares' runs, from `start`.
fn sort_into_bins(tile: &Tile, start: usize, mut place: impl FnMut(usize, usize)) -> Vec<usize> {
    let side = (tile.triangle_count() / LEAF).isqrt().next_power_of_two();
    let rim: Bounds<2> = tile.places[..tile.rim.len()].iter().map(|&uv| Point2::from(uv)).collect();
    let (scale, last) = (rim.size().map(|size| side as f64 / size), side as u16 - 1);
    let index = |uv: &Uv, k: usize| (((uv[k] - rim.low[k]) * scale[k]) as u16).min(last);
    let bins: Vec<u32> = tile.places.iter().map(|uv| z_order(index(uv, 0), index(uv, 1))).collect();
    let bin_of = |corners: &[u32; 3]| bins[corners[0] as usize] as usize;
    let (triangles, mut ends) = (tile.corners.as_chunks().0, vec![0; side * side + 1]);
    triangles.iter().for_each(|corners| ends[bin_of(corners) + 1] += 1);
    // Each run's count becomes its start, which then grows to its end.
    ends.iter_mut().fold(0, |sum, count| sum + std::mem::replace(count, sum));
    for (triangle, corners) in triangles.iter().enumerate() {
        let end = &mut ends[bin_of(corners) + 1];
        place(triangle, *end);
        *end += 1;
    }
    ends.iter_mut().for_each(|end| *end += start);
    ends
}

fn each_once(mut triangles: Vec<usize>) -> Vec<usize> {
    triangles.sort_unstable();
    triangles.dedup();
    triangles
}

struct Cluster {
    triangles: Range<usize>,
    points: Bounds<3>,
    normals: Bounds<3>,
    halves: Option<Box<[Cluster; 2]>>,
}

impl Cluster {
    fn of([a, b]: [Self; 2]) -> Self {
        if a.triangles.is_empty() || b.triangles.is_empty() {
            return if a.triangles.is_empty() { b } else { a };
        }
        let (points, normals) = (a.points.union(b.points), a.normals.union(b.normals));
        let triangles = a.triangles.start..b.triangles.end;
        Self { triangles, points, normals, halves: Some(Box::new([a, b])) }
    }

    fn is_flat(&self) -> bool {
        self.normals.diagonal() < FLAT
    }

    /// Whether the boxes of the points overlap, and those of the normals allow an opposed pair.
    #[inline]
    fn may_oppose(&self, other: &Self) -> bool {
        let (a, b) = (&self.normals, &other.normals);
        let least = |k: usize| {
            let with = |x: f64| lesser(x * b.low[k], x * b.high[k]);
            lesser(with(a.low[k]), with(a.high[k]))
        };
        least(0) + least(1) + least(2) < OPPOSED && self.points.overlaps(&other.points)
    }
}

/// Unlike `min` and `max`, these are one instruction. They keep `a` if `b` is NaN.
#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if b < a { b } else { a }
}

#[inline(always)]
fn greater(a: f64, b: f64) -> f64 {
    if b > a { b } else { a }
}

#[inline(always)]
fn include(bounds: &mut Bounds<3>, point: Vector3<f64>) {
    for k in 0..3 {
        bounds.low[k] = lesser(bounds.low[k], point[k]);
        bounds.high[k] = greater(bounds.high[k], point[k]);
    }
}

#[inline(always)]
fn unit_normal([a, b, c]: [Point3<f64>; 3]) -> Vector3<f64> {
    let area = (b - a).cross(&(c - a));
    area * area.norm().recip()
}

struct Triangles<'a> {
    positions: &'a [Point3<f64>],
    corners: &'a [[u32; 3]],
    /// A point this near to a plane may be on either side of it.
    rounding: f64,
}

impl Triangles<'_> {
    #[inline(always)]
    fn points(&self, triangle: usize) -> [Point3<f64>; 3] {
        let [a, b, c] = self.corners[triangle];
        [self.positions[a as usize], self.positions[b as usize], self.positions[c as usize]]
    }

    /// The cluster of the runs that have these ends.
    fn cluster_bins(&self, ends: &[usize]) -> Cluster {
        let (all, middle) = (ends[0]..ends[ends.len() - 1], ends.len() / 2);
        if all.len() <= LEAF || ends.len() == 2 {
            return self.cluster(all);
        }
        Cluster::of([&ends[..=middle], &ends[middle..]].map(|half| self.cluster_bins(half)))
    }

    fn cluster(&self, triangles: Range<usize>) -> Cluster {
        if triangles.len() > LEAF {
            let middle = triangles.start.midpoint(triangles.end);
            let halves = [triangles.start..middle, middle..triangles.end];
            return Cluster::of(halves.map(|half| self.cluster(half)));
        }
        let (mut points, mut normals) = (Bounds::empty(), Bounds::empty());
        for corners in triangles.clone().map(|triangle| self.points(triangle)) {
            corners.iter().for_each(|corner| include(&mut points, corner.coords));
            include(&mut normals, unit_normal(corners));
        }
        Cluster { triangles, points, normals, halves: None }
    }

    fn search_within(&self, cluster: &Cluster, suspects: &mut Vec<usize>) {
        match cluster.halves.as_deref() {
            _ if !cluster.may_oppose(cluster) => {}
            None => self.search_leaves(cluster, cluster, suspects),
            Some([a, b]) => {
                self.search_within(a, suspects);
                self.search_within(b, suspects);
                self.search_between(a, b, suspects);
            }
        }
    }

    fn search_between(&self, a: &Cluster, b: &Cluster, suspects: &mut Vec<usize>) {
        if !a.may_oppose(b) {
            return;
        }
        let (large, small) = if a.triangles.len() >= b.triangles.len() { (a, b) } else { (b, a) };
        match &large.halves {
            Some(halves) => {
                halves.iter().for_each(|half| self.search_between(half, small, suspects))
            }
            None if self.are_clear(a, b) => {}
            None => self.search_leaves(a, b, suspects),
        }
    }

    fn search_leaves(&self, a: &Cluster, b: &Cluster, suspects: &mut Vec<usize>) {
        let (mut others, mut count) = ([(0, Bounds::empty(), Vector3::zeros()); LEAF], 0);
        for other in self.reaching(b, a) {
            (others[count], count) = (other, count + 1);
        }
        if count == 0 {
            return;
        }
        let is_one = a.triangles == b.triangles;
        for (index, (own, bounds, own_normal)) in self.reaching(a, b).enumerate() {
            for &(other, ref near, ref normal) in &others[if is_one { index } else { 0 }..count] {
                // With no branch for each, since none can be foretold.
                let is_apart =
                    |k: usize| (bounds.low[k] > near.high[k]) | (near.low[k] > bounds.high[k]);
                if (own_normal.dot(normal) < OPPOSED) & !(is_apart(0) | is_apart(1) | is_apart(2))
                    && self.reaches_plane(own, other, normal)
                    && self.reaches_plane(other, own, &own_normal)
                {
                    suspects.extend([own, other]);
                }
            }
        }
    }

    /// The triangles of a leaf that reach the box of another, with their own boxes and normals.
    fn reaching(
        &self,
        leaf: &Cluster,
        other: &Cluster,
    ) -> impl Iterator<Item = (usize, Bounds<3>, Vector3<f64>)> {
        leaf.triangles.clone().filter_map(|triangle| {
            let (corners, mut bounds) = (self.points(triangle), Bounds::empty());
            corners.iter().for_each(|corner| include(&mut bounds, corner.coords));
            bounds.overlaps(&other.points).then(|| (triangle, bounds, unit_normal(corners)))
        })
    }

    /// Whether a triangle reaches the plane of `other` anywhere but at the vertices that they share.
    #[inline]
    fn reaches_plane(&self, triangle: usize, other: usize, normal: &Vector3<f64>) -> bool {
        let [a, b, c] = self.corners[other];
        let (mut above, mut below) = (false, false);
        for vertex in self.corners[triangle] {
            if vertex != a && vertex != b && vertex != c {
                let offset = self.positions[vertex as usize] - self.positions[a as usize];
                let height = offset.dot(normal);
                above |= height >= -self.rounding;
                below |= height <= self.rounding;
            }
        }
        above && below
    }

    /// Two tests that boxes are too loose for unless the shape lies along the axes: whether one is
    /// flat and the other nowhere faces against it, or a plane between them keeps them apart.
    fn are_clear(&self, a: &Cluster, b: &Cluster) -> bool {
        let may_scan = |own: &Cluster, other: &Cluster| {
            own.triangles.len() <= SCAN_RATIO * other.triangles.len().max(LEAF)
        };
        let stands_on = |own: &Cluster, flat: &Cluster| {
            let (normal, mut triangles) = (flat.normals.centre().coords, own.triangles.clone());
            flat.is_flat()
                && may_scan(own, flat)
                && triangles.all(|k| unit_normal(self.points(k)).dot(&normal) >= OPPOSED)
        };
        let are_parted = || {
            let axis = a.normals.centre() - b.normals.centre();
            let [[low_a, high_a], [low_b, high_b]] = [a, b].map(|own| self.extent(own, axis));
            high_a < low_b || high_b < low_a
        };
        // Large curved clusters are seldom parted by a plane, and their halves soon are by boxes.
        let may_be_parted = [a, b].iter().all(|own| own.halves.is_none() || own.is_flat());
        stands_on(a, b)
            || stands_on(b, a)
            || may_be_parted && may_scan(a, b) && may_scan(b, a) && are_parted()
    }

    fn extent(&self, cluster: &Cluster, axis: Vector3<f64>) -> [f64; 2] {
        let vertices = self.corners[cluster.triangles.clone()].as_flattened().iter();
        let heights = vertices.map(|&vertex| self.positions[vertex as usize].coords.dot(&axis));
        heights.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], height| {
            [lesser(low, height), greater(high, height)]
        })
    }
}
