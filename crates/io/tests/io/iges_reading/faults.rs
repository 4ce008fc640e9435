//! Bad files get errors that name the entity, and small ones cannot ask for endless work.

use batten_io::{Cause, Limit, Place, ReadOptions};

use super::*;
use crate::assert_warns;

#[track_caller]
fn assert_refused(draft: &Draft, entity: usize, words: &str) {
    let error = refusal(&draft.finish());
    assert!(
        matches!(error.place(), Some(Place::Entity { number, .. }) if number == entity as u64),
        "{error}"
    );
    assert!(error.to_string().contains(words), "{error}");
}

#[test]
fn a_file_that_is_cut_off_anywhere_is_refused() {
    let mut draft = Draft::new();
    draft.can(1.0, 1.0);
    let text = draft.finish();
    for length in (100..text.len() - 9).step_by(37) {
        assert!(refusal(&text[..length]).to_string().contains("cut off"), "{length}");
    }
}

#[test]
fn dangling_and_circular_references_are_named() {
    for (entity, words) in [
        ("102,1,99", "#99, which is not in the file"),
        ("102,2,1,1", "circular"),
        ("126,900,1", "end after"),
    ] {
        let mut draft = Draft::new();
        let (curve, _) = (draft.add(entity), draft.disc(0.0, 1.0));
        assert_refused(&draft, curve, words);
    }
    let mut draft = Draft::new();
    let [_, inner, _] = ["308,0,1Ha,1,3", "408,1", "408,1"].map(|entity| draft.add(entity));
    draft.disc(0.0, 1.0);
    assert_refused(&draft, inner, "circular");
}

#[test]
fn a_face_on_an_unknown_surface_is_an_error_or_skipped() {
    let mut draft = Draft::new();
    draft.disc(5.0, 1.0);
    let (odd, rim) = (draft.add("199,1."), draft.circle(ORIGIN, 1.0));
    let face = draft.trimmed(odd, Some([0, rim]), &[]);
    assert_refused(&draft, odd, &format!("face #{face}: type 199, form 0, is no surface"));
    let content = read_as(draft.finish(), &ReadOptions::new().with_skip_bad_faces(true)).unwrap();
    assert_warns(content.warnings(), "it is left out");
    assert_near(only_shell(&content).area(), std::f64::consts::PI);
}

#[test]
fn doubling_at_every_level_meets_a_limit() {
    let options = ReadOptions::new().with_max_control_points(10_000);
    let (mut curves, mut figures) = (Draft::new(), Draft::new());
    (0..50).fold(curves.line(ORIGIN, [1.0; 3]), |inner, _| curves.list("102", &[inner; 2]));
    (0..25).fold(vec![figures.disc(0.0, 1.0)], |members, _| {
        let figure = figures.list("308,0,1Ha", &members);
        (0..2).map(|_| figures.add(format!("408,{figure}"))).collect()
    });
    for (draft, expected) in [(curves, Limit::ControlPoints), (figures, Limit::Instances)] {
        let error = read_as(draft.finish(), &options).unwrap_err();
        assert!(
            matches!(error.cause(), Cause::PastLimit { limit, .. } if *limit == expected),
            "{error}"
        );
    }
}
