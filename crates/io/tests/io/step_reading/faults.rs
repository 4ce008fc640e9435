//! Files that are damaged, or ask for too much.

use batten_io::{Cause, Format, Limit, Place};
use proptest::prelude::*;

use super::*;
use crate::assert_warns;

#[track_caller]
fn assert_at(error: &FileError, reference: &str, words: &str) {
    let number: u64 = reference[1..].parse().unwrap();
    let line = number as usize + draft::LINES_BEFORE;
    assert_eq!(error.place(), Some(Place::Entity { number, line }), "{error}");
    assert!(error.to_string().contains(words), "{error}");
}

fn limit(error: &FileError) -> Limit {
    let Cause::PastLimit { limit, .. } = error.cause() else { panic!("{error}") };
    *limit
}

/// A cube with one more face, on the surface that `surface` writes. It gives that and the face too.
fn cube_and(surface: impl Fn(&Draft) -> String) -> [String; 3] {
    let draft = Draft::default();
    let (surface, mut faces) = (surface(&draft), draft.cube_faces(1.0));
    faces.push(
        draft.add(format!("ADVANCED_FACE('lid',({}),{surface},.T.)", draft.polygon(&[X, Y, Z]))),
    );
    [draft.file(&draft.sheet(&faces)), surface, faces[6].clone()]
}

#[test]
fn a_file_that_is_cut_off_anywhere_is_refused() {
    let draft = Draft::default();
    let file = draft.file(&draft.can());
    let options = ReadOptions::new().with_format(Format::Step);
    for length in "ISO-10303-21".len()..file.len() - ";\n".len() {
        let error = read_as(&file[..length], &options).unwrap_err();
        assert!(
            error.to_string().contains("cut off") && error.place().is_some(),
            "{length}: {error}"
        );
    }
    assert_at(&refusal(&file[..file.find("#21=").unwrap() + 9]), "#21", "cut off");
}

#[test]
fn an_error_gives_the_entity_its_line_and_the_face() {
    for (entity, words) in [
        ("LOCALLY_REFINED_SPLINE_SURFACE('')", "`LOCALLY_REFINED_SPLINE_SURFACE` is no surface"),
        ("PLANE('',#9999)", "#9999, which is not in the file"),
        ("PLANE('',2.)", "expected a reference, found 2.0"),
        ("PLANE('')", "a reference is missing"),
        ("PLANE('',#2 #3)", "expected `,` or `)`"),
        ("SPHERICAL_SURFACE('',#2,1.E999)", "not a finite number"),
        ("OFFSET_SURFACE('',#1,1.,.F.)", "circular"),
        (&format!("PLANE({}{})", "(".repeat(9999), ")".repeat(9999)), "nested"),
        ("B_SPLINE_SURFACE_WITH_KNOTS('',1,1,((#2,#2),(#2)),$,$,$,$,(),(),(),(),$)", "2 rows of 2"),
        (
            "B_SPLINE_SURFACE_WITH_KNOTS('',1,1,((#2)),$,$,$,$,(9E18),(),(0.),(),$)",
            "expected 3 knots",
        ),
    ] {
        let [file, surface, face] = cube_and(|draft| draft.add(entity));
        let error = refusal(&file);
        assert_at(&error, &surface, words);
        assert!(error.to_string().contains(&format!("face {face} `lid`")), "{error}");
    }
}

#[test]
fn a_long_circle_of_references_is_found() {
    let offsets = |count: usize, last: fn(&Draft) -> String| {
        let [file, ..] = cube_and(|draft| {
            (2..=count + 1)
                .for_each(|next| _ = draft.add(format!("OFFSET_SURFACE('',#{next},0.,.F.)")));
            last(draft);
            "#1".into()
        });
        refusal(&file)
    };
    let error = offsets(12, |draft| draft.add("OFFSET_SURFACE('',#4,0.,.F.)"));
    assert!(error.to_string().contains("circular"), "{error}");
    assert_eq!(limit(&offsets(100, |draft| draft.add("PLANE('',$)"))), Limit::Nesting);
}

#[test]
fn a_number_is_used_once() {
    let draft = Draft::default();
    let error = refusal(&draft.file(&draft.can()).replace("#9=", "#3="));
    assert_eq!(error.place(), Some(Place::Entity { number: 3, line: 14 }), "{error}");
    assert!(error.to_string().contains("line 8"), "{error}");
}

#[test]
fn each_bad_face_that_is_skipped_has_its_warning() {
    let draft = Draft::default();
    let (mut faces, unknown) = (draft.cube_faces(1.0), draft.add("NEW_SURFACE('')"));
    faces.extend((0..30).map(|_| draft.face(&unknown, &[], true)));
    // This one is read, but cannot be built: a plane has no end.
    faces.push(draft.face(&draft.upright("PLANE", 5.0, ""), &[], true));
    let file = draft.file(&draft.sheet(&faces));
    let content = read_as(&file, &ReadOptions::new().with_skip_bad_faces(true)).unwrap();
    assert_near(only_shell(&content).volume().unwrap(), 8.0);
    faces[6..].iter().for_each(|face| assert_warns(content.warnings(), &format!("face {face}:")));
    assert_at(&refusal(&file), &unknown, &faces[6]);
}

#[test]
fn an_assembly_cannot_hold_itself() {
    let draft = Draft::default();
    let [a, b] = [draft.product("a", &[&draft.can()]), draft.product("b", &[])];
    draft.place(&a, &b, X);
    draft.place(&b, &a, X);
    let error = refusal(&draft.text());
    assert!(
        matches!(error.place(), Some(Place::Entity { .. }))
            && error.to_string().contains("circular")
    );
}

#[test]
fn a_small_file_cannot_ask_for_endless_work() {
    let nested = |levels: usize, copies: usize| {
        let draft = Draft::default();
        (0..levels).fold(draft.product("can", &[&draft.can()]), |child, _| {
            let parent = draft.product("box", &[]);
            (0..copies).for_each(|copy| _ = draft.place(&child, &parent, [copy as f64, 0.0, 0.0]));
            parent
        });
        draft.text()
    };
    assert_eq!(limit(&refusal(&nested(60, 4))), Limit::Instances);
    assert_eq!(limit(&refusal(&nested(65, 1))), Limit::Nesting);
    assert_eq!(read(nested(64, 1)).model().unwrap().parts().len(), 1);
    let at_most = |count| read_as(nested(3, 2), &ReadOptions::new().with_max_instances(count));
    assert!(at_most(8).is_ok() && limit(&at_most(7).unwrap_err()) == Limit::Instances);

    // Each curve is the one before it there and back.
    let draft = Draft::default();
    let doubled =
        (0..25).fold(draft.add(format!("POLYLINE('',{})", draft.points(&[X, Y]))), |curve, _| {
            let [a, b] = ['T', 'F']
                .map(|way| draft.add(format!("COMPOSITE_CURVE_SEGMENT($,.{way}.,{curve})")));
            draft.add(format!("COMPOSITE_CURVE('',({a},{b}),.F.)"))
        });
    let options = ReadOptions::new().with_max_control_points(10_000).with_skip_bad_faces(true);
    assert_eq!(limit(&read_as(draft.file(&doubled), &options).unwrap_err()), Limit::ControlPoints);
}

#[test]
fn a_file_without_a_shape_says_so() {
    let draft = Draft::default();
    let error = refusal(&draft.file(&draft.placement(ORIGIN, Z, X)));
    assert!(error.to_string().contains("holds no shape"), "{error}");
    let draft = Draft::default();
    let solid = draft.add("CSG_SOLID('',#1)");
    assert_at(&refusal(&draft.file(&solid)), &solid, "`CSG_SOLID` is no body");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: proptest::test_runner::RngSeed::Fixed(21), ..ProptestConfig::default() })]

    #[test]
    fn a_wrong_reference_or_number_is_no_panic(changes in prop::collection::vec((any::<prop::sample::Index>(), 0..10u8), 1..4)) {
        let draft = Draft::default();
        let mut file = draft.file(&draft.can()).into_bytes();
        let digits: Vec<_> = (20..file.len() - 20).filter(|&i| file[i].is_ascii_digit()).collect();
        for (place, digit) in changes {
            file[*place.get(&digits)] = b'0' + digit;
        }
        match read_as(&file, &ReadOptions::new().with_skip_bad_faces(true)) {
            Ok(content) => prop_assert!(content.model().iter().flat_map(|model| model.parts()).all(|part| part.shell().area().is_finite())),
            Err(error) => prop_assert!(!error.to_string().contains("NaN"), "{}", error),
        }
    }
}
