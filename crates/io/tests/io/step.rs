//! STEP. What a real kernel makes of it is checked in `tests/clients`.

use std::collections::HashMap;

use batten_curves::{KnotVector, NurbsCurve};
use batten_io::{Content, Format, Units};
use batten_surfaces::{
    Model, ModelPart, NurbsSurface, Shell, cuboid, cylinder, ruled, sphere, torus,
};
use nalgebra::Vector3;

use crate::{assert_warns, options, point, written};

/// The entities of a file by their references, such as `#12`.
struct Entities(HashMap<String, String>);

impl Entities {
    fn of<'a>(content: impl Into<Content<'a>>) -> Self {
        Self::parse(written(content, &options(Format::Step)).0)
    }

    fn parse(bytes: Vec<u8>) -> Self {
        assert!(bytes.is_ascii() && bytes.ends_with(b"ENDSEC;\nEND-ISO-10303-21;\n"));
        let text = String::from_utf8(bytes).unwrap();
        let entities = text.split(";\n").filter(|entity| entity.starts_with('#'));
        let entities = entities.filter_map(|entity| entity.split_once('='));
        Self(entities.map(|(id, body)| (id.into(), body.replace('\n', ""))).collect())
    }

    fn all(&self, kind: &str) -> Vec<&str> {
        let is_kind = |body: &&str| body.strip_prefix(kind).is_some_and(|r| r.starts_with('('));
        self.0.values().map(String::as_str).filter(is_kind).collect()
    }

    fn counts<const N: usize>(&self, kinds: [&str; N]) -> [usize; N] {
        kinds.map(|kind| self.all(kind).len())
    }

    fn references(&self, body: &str) -> Vec<&str> {
        words(body).filter(|word| word.starts_with('#')).map(|id| self.0[id].as_str()).collect()
    }

    /// The numbers of a point or a direction.
    fn vector(body: &str) -> Vector3<f64> {
        Vector3::from_iterator(words(body).filter_map(|word| word.parse().ok()))
    }

    /// Every loop is a closed chain, and every edge is walked once each way.
    fn assert_watertight(&self) {
        let mut walks = HashMap::<&str, Vec<bool>>::new();
        for walk in self.all("EDGE_LOOP") {
            let ends: Vec<_> = (self.references(walk).into_iter())
                .map(|step| {
                    let (edge, forward) = (self.references(step)[0], step.ends_with(".T.)"));
                    walks.entry(edge).or_default().push(forward);
                    let vertices = self.references(edge);
                    (vertices[usize::from(!forward)], vertices[usize::from(forward)])
                })
                .collect();
            assert!((0..ends.len()).all(|i| ends[i].1 == ends[(i + 1) % ends.len()].0), "{walk}");
        }
        assert!(!walks.is_empty());
        assert!(walks.values().all(|senses| matches!(senses[..], [a, b] if a != b)));
    }
}

fn words(body: &str) -> impl Iterator<Item = &str> {
    body.split(['(', ')', ','])
}

fn together(shells: &[Shell]) -> Shell {
    Shell::sew(shells.iter().flat_map(|shell| shell.faces().iter().cloned())).unwrap()
}

#[test]
fn seams_are_edges_and_poles_are_not() {
    for (shell, vertices, edges) in [(sphere(1.0), 2, 1), (torus(1.0, 0.3), 1, 2)] {
        let file = Entities::of(shell.unwrap());
        file.assert_watertight();
        let kinds =
            ["MANIFOLD_SOLID_BREP", "ADVANCED_FACE", "VERTEX_POINT", "SEAM_CURVE", "PCURVE"];
        assert_eq!(file.counts(kinds), [1, 1, vertices, edges, 2 * edges]);
    }
}

#[test]
fn a_box_is_six_outward_planes_with_straight_edges() {
    let file = Entities::of(cuboid(Vector3::new(1.0, 2.0, 3.0)).unwrap());
    file.assert_watertight();
    assert_eq!(file.counts(["PLANE", "LINE", "VERTEX_POINT"]), [6, 12, 8]);
    let corners = file.all("VERTEX_POINT").into_iter().map(|vertex| file.references(vertex)[0]);
    let centre = corners.map(Entities::vector).sum::<Vector3<f64>>() / 8.0;
    let height = |plane: &str| {
        let frame = file.references(file.references(plane)[0]);
        (Entities::vector(frame[0]) - centre).dot(&Entities::vector(frame[1]))
    };
    let mut heights: Vec<_> = file.all("PLANE").into_iter().map(height).collect();
    heights.sort_by(f64::total_cmp);
    assert_eq!(heights, [0.5, 0.5, 1.0, 1.0, 1.5, 1.5]);
}

#[test]
fn a_revolved_disc_is_a_plane_without_its_seam() {
    let can = batten_io::read(concat!(env!("CARGO_MANIFEST_DIR"), "/../../data/can.obj")).unwrap();
    for file in [Entities::of(&can), Entities::of(cylinder(1.0, 2.0).unwrap())] {
        file.assert_watertight();
        assert_eq!(file.counts(["PLANE", "EDGE_CURVE", "FACE_OUTER_BOUND"]), [2, 3, 3]);
    }
}

#[test]
fn nested_shells_are_solids_and_voids_by_turns() {
    let kinds = ["BREP_WITH_VOIDS", "ORIENTED_CLOSED_SHELL", "MANIFOLD_SOLID_BREP"];
    let balls = [2.0, 1.0, 3.0].map(|radius| sphere(radius).unwrap());
    assert_eq!(Entities::of(together(&balls)).counts(kinds), [1, 1, 1]);
    // This ball is in the ring's box and in its hole, but not in the ring.
    let apart = together(&[torus(3.0, 1.0).unwrap(), sphere(0.5).unwrap()]);
    assert_eq!(Entities::of(apart).counts(kinds), [0, 0, 2]);
}

#[test]
fn a_fold_becomes_an_edge_and_an_open_shell_a_sheet() {
    let row = |y| [point(0.0, y, 0.0), point(1.0, y, 1.0), point(2.0, y, 0.0)];
    let [u, v] = [3, 2].map(|count| KnotVector::clamped(1, count).unwrap());
    let roof = NurbsSurface::new(u, v, [row(0.0), row(1.0)].concat()).unwrap();
    let file = Entities::of(Shell::sew([roof]).unwrap());
    let kinds = ["SHELL_BASED_SURFACE_MODEL", "OPEN_SHELL", "PLANE", "EDGE_CURVE"];
    assert_eq!(file.counts(kinds), [1, 1, 2, 7]);
}

#[test]
fn an_edge_that_closes_in_a_corner_leaves_in_halves() {
    let points = [[0.0, 0.0], [3.0, -1.0], [3.0, 1.0], [0.0, 0.0]].map(|[x, y]| point(x, y, 0.0));
    let drop = NurbsCurve::new(KnotVector::clamped(3, 4).unwrap(), points.to_vec()).unwrap();
    let top = drop.mapped(|point| point + Vector3::z()).unwrap();
    let prism = Shell::sew([ruled(&drop, &top).unwrap()]).unwrap().capped().unwrap();
    let file = Entities::of(prism);
    file.assert_watertight();
    assert_eq!(file.counts(["ADVANCED_FACE", "EDGE_CURVE", "VERTEX_POINT"]), [3, 5, 4]);
}

#[test]
fn a_knot_never_occurs_more_often_than_the_degree() {
    let knots = KnotVector::new(1, vec![0.0, 0.0, 1e-7, 1e-7, 2.0, 2.0]).unwrap();
    let points = [0.0, 1.0, 1.0, 3.0].map(|x| point(x, x * x, 0.0)).to_vec();
    let file = Entities::of(NurbsCurve::rational(knots, points, vec![1.0, 2.0, 4.0, 6.0]).unwrap());
    let curve = file.0.values().find(|body| body.contains("B_SPLINE_CURVE")).unwrap();
    assert!(curve.contains("WITH_KNOTS((2,1,2),(0.,1.E-7,2.),"), "{curve}");
    assert!(curve.contains("RATIONAL_B_SPLINE_CURVE((1.,2.,3.))"), "{curve}");
}

#[test]
fn names_colours_and_units_are_stated() {
    let part = ModelPart::new("it's\n\\é😀", sphere(1.0).unwrap()).with_colour([1.0, 0.5, 0.0]);
    let model = Model::new(vec![part, ModelPart::new("", sphere(2.0).unwrap())]);
    let file = Entities::parse(written(model, &options(Format::Step).with_units(Units::Inches)).0);
    let name = r"PRODUCT('it''s\X2\000A\X0\\\\X2\00E9\X0\\X4\0001F600\X0\',";
    assert_eq!(file.all("PRODUCT").iter().filter(|body| body.starts_with(name)).count(), 1);
    assert_eq!(file.all("COLOUR_RGB"), ["COLOUR_RGB('',1.,0.5,0.)"]);
    assert_eq!(file.counts(["PRODUCT", "NEXT_ASSEMBLY_USAGE_OCCURRENCE"]), [3, 2]);
    assert!(file.all("LENGTH_MEASURE_WITH_UNIT")[0].contains("LENGTH_MEASURE(25.4)"));
}

#[test]
fn a_part_too_small_for_kernels_gets_a_warning() {
    let speck = sphere(1e-6).unwrap();
    assert_warns(&written(&speck, &options(Format::Step)).1, "too small");
    assert!(written(&speck, &options(Format::Step).with_units(Units::Metres)).1.is_empty());
}
