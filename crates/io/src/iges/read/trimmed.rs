//! Faces that share no edges: surfaces whole, or bounded by loops of curves.
//!
//! A loop may be given in space, in the surface's parameters, or both, and writers get either wrong.
//! Curves in space come first, since neighbours have the same ones and so can be sewn. The others
//! guide their projection, and stand in for them if they do not lie on the surface.

use batten_curves::{Bounds, NurbsCurve};
use batten_surfaces::kernel::BasisSurface;
use batten_surfaces::{EdgeUse, Shell, ShellBuilder};
use nalgebra::{Affine3, Point3};

use super::curves::Curve;
use super::entity::{Entity, Fields};
use super::surfaces::Surface;
use crate::cad::{Reading, Rgb};
use crate::error::{Cause, FileError, Result, malformed};
use crate::iges::kinds::*;

/// A face whose gaps are under this share of its size needs no second try.
const TIGHT: f64 = 1e-5;
/// A gap over this share of the size is a fault of the curves, or a curve that is missing.
const FAULTY: f64 = 1e-2;

/// A closed chain of curves. Either list may be empty.
#[derive(Default)]
struct Boundary {
    curves: Vec<NurbsCurve<3>>,
    /// In the parameters of the surface's basis.
    pcurves: Vec<NurbsCurve<2>>,
}

/// Which of a boundary's curves make the edges.
#[derive(Clone, Copy, PartialEq)]
enum Source {
    Both,
    Curves,
    Pcurves,
}

/// The face as a shell of its own, unless it has shrunk to nothing.
pub(super) fn face(
    entity: &Entity,
    outer: &Affine3<f64>,
    colour: Option<Rgb>,
) -> Result<Option<Shell>> {
    let map = &entity.within(outer)?;
    let (carrier, has_outer, loops) = match entity.kind {
        TRIMMED_SURFACE => entity.read(|fields| {
            let (carrier, _, count) = (fields.entity()?, fields.flag()?, fields.count()?);
            let (outer, holes) = (fields.pointer()?, fields.repeat(count, Fields::entity)?);
            Ok((carrier, outer.is_some(), outer.into_iter().chain(holes).collect()))
        })?,
        BOUNDED_SURFACE => entity.read(|fields| {
            fields.skip(1);
            let (carrier, loops) = (fields.entity()?, fields.list(Fields::entity)?);
            Ok((carrier, !loops.is_empty(), loops))
        })?,
        _ => (*entity, false, Vec::new()),
    };
    let map = if carrier.index == entity.index { outer } else { map };
    let surface = Surface::read(&carrier, map)?;
    let boundary = |entity: &Entity| Boundary::read(entity, map, &surface);
    let mut boundaries = loops.iter().map(boundary).collect::<Result<Vec<_>>>()?;
    if !has_outer && let Some(curves) = border(&carrier, map, &surface, !boundaries.is_empty())? {
        boundaries.insert(0, Boundary { curves, ..Boundary::default() });
    }
    let shell = best_of(entity.file.reading, &surface, &boundaries, has_outer)?;
    let colour = entity.rgb().or(colour).or(carrier.rgb());
    Ok(shell.map(|shell| shell.with_face_colours(|_| colour)))
}

/// The outer loop of a face that states none: a plane's own curve, or if it is `needed` beside
/// holes, the sides of the surface.
fn border(
    carrier: &Entity,
    map: &Affine3<f64>,
    surface: &Surface,
    needed: bool,
) -> Result<Option<Vec<NurbsCurve<3>>>> {
    if carrier.kind != PLANE {
        return Ok(if needed { surface.whole().border()? } else { None });
    }
    let curve = carrier.read(|fields| fields.numbers::<4>().and_then(|_| fields.pointer()))?;
    curve.map(|curve| Curve::nurbs_pieces(&curve, &carrier.within(map)?)).transpose()
}

/// The curves of a boundary, or of a curve on a surface, that stands alone.
pub(super) fn in_space(entity: &Entity, outer: &Affine3<f64>) -> Result<Vec<NurbsCurve<3>>> {
    let carrier = entity.read(|fields| {
        fields.skip(if entity.kind == BOUNDARY { 2 } else { 1 });
        fields.entity()
    })?;
    let surface = Surface::read(&carrier, &entity.within(outer)?)?;
    let boundary = Boundary::read(entity, outer, &surface)?;
    if boundary.curves.is_empty() { boundary.lifted(&surface) } else { Ok(boundary.curves) }
}

fn best_of(
    reading: &Reading,
    surface: &Surface,
    boundaries: &[Boundary],
    has_outer: bool,
) -> Result<Option<Shell>> {
    let has_both = boundaries.iter().any(|it| !it.curves.is_empty() && !it.pcurves.is_empty());
    let sources = [Source::Both, Source::Curves, Source::Pcurves];
    let (mut best, mut first_error) = (None::<Shell>, None);
    for source in sources.into_iter().take(if has_both { 3 } else { 1 }) {
        let enough = if source == Source::Pcurves { FAULTY } else { TIGHT };
        if best.as_ref().is_some_and(|best| best.widest_gap() <= enough * size_of_edges(best)) {
            break;
        }
        match build(reading, surface, boundaries, source, has_outer) {
            Ok(None) => return Ok(best),
            Ok(Some(shell))
                if best.as_ref().is_some_and(|best| best.widest_gap() <= shell.widest_gap()) => {}
            Ok(shell) => best = shell,
            Err(error)
                if matches!(error.cause(), Cause::Cancelled(_) | Cause::PastLimit { .. }) =>
            {
                return Err(error);
            }
            Err(error) => first_error = first_error.or(Some(error)),
        }
    }
    first_error.filter(|_| best.is_none()).map_or(Ok(best), Err)
}

fn size_of_edges(shell: &Shell) -> f64 {
    Bounds::of(shell.edges().iter().flat_map(|edge| edge.curve().points())).diagonal()
}

fn build(
    reading: &Reading,
    surface: &Surface,
    boundaries: &[Boundary],
    source: Source,
    has_outer: bool,
) -> Result<Option<Shell>> {
    let chains = boundaries.iter().map(|boundary| boundary.chain(surface, source));
    let chains = chains.collect::<Result<Vec<_>>>()?;
    let curves: Vec<_> = chains.iter().flatten().map(|link| &link.curve).collect();
    let basis = if curves.is_empty() { surface.whole() } else { surface.basis.clone() };
    let outline = reading.outline(&basis, &curves, surface.same_sense())?;
    let attempt = |backwards: bool| {
        let (mut builder, mut outline) = (ShellBuilder::new(), outline.clone());
        for chain in &chains {
            let mut chain = chain.clone();
            if backwards {
                chain = chain.iter().rev().map(Link::reversed).collect();
            }
            outline = outline.with_loop(walk(&mut builder, chain));
        }
        builder.face(outline);
        let (shell, faults) = builder.build_skipping()?;
        faults.into_iter().next().map_or(Ok(shell), |(_, error)| Err(FileError::from(error)))
    };
    // A loop may run either way. On a sphere or a torus one that runs backwards would be a hole.
    let first = attempt(false);
    let is_inside_out = |shell: &Shell| {
        has_outer && shell.faces().iter().any(|face| face.loops().len() > chains.len())
    };
    match &first {
        Ok(shell) if !shell.as_ref().is_some_and(is_inside_out) => first,
        _ => attempt(true).or(first),
    }
}

/// One curve of a loop, and its pcurve if that is known.
#[derive(Clone)]
struct Link {
    curve: NurbsCurve<3>,
    pcurve: Option<NurbsCurve<2>>,
}

impl Link {
    fn reversed(&self) -> Self {
        Self {
            curve: self.curve.reversed(),
            pcurve: self.pcurve.as_ref().map(NurbsCurve::reversed),
        }
    }
}

impl Boundary {
    fn read(entity: &Entity, outer: &Affine3<f64>, surface: &Surface) -> Result<Self> {
        let (map, mut boundary) = (&entity.within(outer)?, Self::default());
        let in_plane = |entity: &Entity| -> Result<Vec<_>> {
            let curves = Curve::nurbs_pieces(entity, &Affine3::identity())?;
            curves.iter().map(|curve| surface.pcurve(curve)).collect()
        };
        entity.read(|fields| match entity.kind {
            CURVE_ON_SURFACE => {
                fields.skip(2);
                let (pcurve, curve) = (fields.pointer()?, fields.pointer()?);
                boundary.pcurves = pcurve.as_ref().map_or(Ok(Vec::new()), in_plane)?;
                boundary.curves =
                    curve.map_or(Ok(Vec::new()), |curve| Curve::nurbs_pieces(&curve, map))?;
                Ok(())
            }
            BOUNDARY => {
                const REVERSED: usize = 2;
                fields.skip(3);
                let side = |fields: &mut Fields| {
                    let mut curves = Curve::nurbs_pieces(&fields.entity()?, map)?;
                    if fields.count()? == REVERSED {
                        curves = curves.iter().rev().map(NurbsCurve::reversed).collect();
                    }
                    boundary.curves.append(&mut curves);
                    boundary.pcurves.extend(
                        fields.list(|fields| in_plane(&fields.entity()?))?.into_iter().flatten(),
                    );
                    Ok(())
                };
                fields.list(side).map(drop)
            }
            _ => Curve::nurbs_pieces(entity, outer).map(|curves| boundary.curves = curves),
        })?;
        if boundary.curves.is_empty() && boundary.pcurves.is_empty() {
            return Err(FileError::malformed("the loop has no curves").at(entity.place()));
        }
        Ok(boundary)
    }

    fn lifted(&self, surface: &Surface) -> Result<Vec<NurbsCurve<3>>> {
        self.pcurves.iter().map(|pcurve| Ok(surface.basis.curve_along(pcurve)?)).collect()
    }

    /// The curves end to end, with a straight line wherever one is missing.
    fn chain(&self, surface: &Surface, source: Source) -> Result<Vec<Link>> {
        let is_lifted =
            self.curves.is_empty() || source == Source::Pcurves && !self.pcurves.is_empty();
        let curves = if is_lifted { self.lifted(surface)? } else { self.curves.clone() };
        let bounds = Bounds::of(curves.iter().flat_map(NurbsCurve::points));
        // Only on a spline does the builder have the same parameters. A pole has no curve in space.
        let pcurves = match (&surface.basis, source) {
            (BasisSurface::Spline(spline), Source::Both | Source::Pcurves) => {
                let has_length = |pcurve: &&NurbsCurve<2>| {
                    let places = pcurve.knots().steps(3).into_iter().map(|t| pcurve.point(t));
                    let image: Bounds<3> = places.map(|at| spline.point(at.x, at.y)).collect();
                    curves.len() == self.pcurves.len()
                        || image.diagonal() > TIGHT * bounds.diagonal()
                };
                self.pcurves.iter().filter(has_length).collect()
            }
            _ => Vec::new(),
        };
        let are_paired = pcurves.len() == curves.len();
        let link =
            |(k, curve)| Link { curve, pcurve: are_paired.then(|| NurbsCurve::clone(pcurves[k])) };
        closed(curves.into_iter().enumerate().map(link).collect(), FAULTY * bounds.diagonal())
    }
}

/// Turns each link that runs the wrong way, and bridges the gaps that are wider than `widest`.
fn closed(mut links: Vec<Link>, widest: f64) -> Result<Vec<Link>> {
    let reach = |point: Point3<f64>, link: &Link| {
        [link.curve.start(), link.curve.end()].map(|end| (end - point).norm())
    };
    for k in 0..links.len() {
        let [as_given, turned] = match (k, &links[..]) {
            (0, [first, second, ..]) => [first.curve.end(), first.curve.start()].map(|end| {
                let [a, b] = reach(end, second);
                a.min(b)
            }),
            (0, _) => continue,
            _ => reach(links[k - 1].curve.end(), &links[k]),
        };
        // The ends of a closed curve, or of either of a pair, tell nothing.
        if as_given > 2.0 * turned + TIGHT * widest / FAULTY {
            links[k].curve = links[k].curve.reversed();
        }
    }
    let mut chain = Vec::with_capacity(links.len());
    for (link, next) in links.iter().zip(links.iter().cycle().skip(1)) {
        chain.push(link.clone());
        let (end, start) = (link.curve.end(), next.curve.start());
        if (start - end).norm() > widest {
            chain.push(Link { curve: NurbsCurve::line(end, start)?, pcurve: None });
        }
    }
    if chain.len() > 2 * links.len() - 1 && links.len() > 2 {
        malformed!("none of the loop's curves meets the next");
    }
    Ok(chain)
}

/// An edge for each link. Two that are the same curve, there and back, are one edge: a seam.
fn walk(builder: &mut ShellBuilder, chain: Vec<Link>) -> Vec<EdgeUse> {
    let (count, near) = (
        chain.len(),
        TIGHT * Bounds::of(chain.iter().flat_map(|link| link.curve.points())).diagonal(),
    );
    let corners: Vec<_> = chain.iter().map(|link| link.curve.start()).collect();
    let tree = batten_curves::BoxTree::new(corners.iter().map(|&corner| Bounds::from(corner)));
    let at = |point: Point3<f64>| tree.overlapping(Bounds::from(point).grown(near));
    let mut vertices: Vec<usize> = Vec::with_capacity(count);
    for (k, &corner) in corners.iter().enumerate() {
        vertices.push(match at(corner).filter(|&other| other < k).min() {
            Some(first) => vertices[first],
            None => builder.vertex(corner),
        });
    }
    let mut edges: Vec<(usize, bool)> = Vec::with_capacity(count);
    for (k, Link { curve, .. }) in chain.iter().enumerate() {
        let ends = [vertices[k], vertices[(k + 1) % count]];
        let middle = curve.point(curve.domain().0.midpoint(curve.domain().1));
        let comes_back = |&other: &usize| {
            let earlier = &chain[other].curve;
            other < k
                && edges[other].1
                && [vertices[other + 1], vertices[other]] == ends
                && earlier.closest_point(middle).is_ok_and(|foot| foot.distance() <= near)
        };
        let seam = at(corners[(k + 1) % count]).filter(comes_back).min();
        edges.push(
            seam.map(|other| (edges[other].0, false))
                .unwrap_or_else(|| (builder.edge(curve.clone(), ends), true)),
        );
    }
    let step = |(link, (edge, forward)): (Link, _)| {
        link.pcurve.into_iter().fold(EdgeUse::new(edge, forward), EdgeUse::with_pcurve)
    };
    chain.into_iter().zip(edges).map(step).collect()
}
