//! Solids: from loose faces, and from the file's own topology.

use std::f64::consts::{PI, TAU};

use super::*;
use crate::assert_warns;

#[test]
fn loose_faces_that_close_are_a_solid() {
    let mut draft = Draft::new();
    draft.can(2.0, 3.0);
    assert_solid(&draft.finish(), 12.0 * PI);
}

#[test]
fn faces_that_miss_each_other_are_sewn_only_if_that_closes_them() {
    for (lids, is_closed) in [(2, true), (1, false)] {
        let mut draft = Draft::new();
        let rim = draft.circle(ORIGIN, 2.0);
        draft.add(format!("122,{rim},2.,0.,3."));
        [3.002, 0.0].into_iter().take(lids).for_each(|z| _ = draft.disc(z, 2.0));
        let shell = only_shell(&read(draft.finish()));
        assert_eq!(shell.is_closed(), is_closed);
        assert!((shell.widest_gap() - if is_closed { 0.002 } else { 0.0 }).abs() < 1e-9);
    }
}

#[test]
fn a_loop_in_space_may_run_along_a_seam_and_back() {
    let mut draft = Draft::new();
    let axis = draft.line(ORIGIN, [0.0, 1.0, 0.0]);
    let [profile, up, down] = [(); 3].map(|()| draft.add("100,0.,0.,0.,0.,-2.,0.,2."));
    draft.entity(down).transform = draft.add("124,1.,0.,0.,0.,0.,-1.,0.,0.,0.,0.,-1.,0.");
    let (ball, outer) =
        (draft.add(format!("120,{axis},{profile},0.,{TAU}")), draft.list("102", &[up, down]));
    draft.trimmed(ball, Some([0, outer]), &[]);
    assert_solid(&draft.finish(), 32.0 * PI / 3.0);
}

/// A closed shell with no seam, from `low` to `high` along z.
fn can(draft: &mut Draft, radius: f64, [low, high]: [f64; 2]) -> usize {
    let [bottom, top] = [low, high].map(|z| draft.circle([0.0, 0.0, z], radius));
    let vertices = draft.of_form(1, format!("502,2,{radius},0.,{low},{radius},0.,{high}"));
    let edges = draft.of_form(
        1,
        format!("504,2,{bottom},{vertices},1,{vertices},1,{top},{vertices},2,{vertices},2"),
    );
    let [base, apex] = [low, high].map(|z| draft.add(format!("116,0.,0.,{z}")));
    let up = draft.add("123,0.,0.,1.");
    let mut face = |surface: String, rims: &[(usize, usize)]| {
        let loops = rims.iter().map(|(edge, forward)| {
            format!(",{}", draft.of_form(1, format!("508,1,0,{edges},{edge},{forward},0")))
        });
        let (loops, surface) = (loops.collect::<String>(), draft.add(surface));
        draft.of_form(1, format!("510,{surface},{},1{loops}", rims.len()))
    };
    let wall = face(format!("192,{base},{up},{radius}"), &[(1, 1), (2, 0)]);
    let (floor, lid) =
        (face(format!("190,{base},{up}"), &[(1, 1)]), face(format!("190,{apex},{up}"), &[(2, 1)]));
    draft.of_form(1, format!("514,3,{wall},1,{floor},0,{lid},1"))
}

#[test]
fn a_solid_has_its_voids_name_and_colours() {
    let mut draft = Draft::new();
    let (outer, void) = (can(&mut draft, 2.0, [0.0, 3.0]), can(&mut draft, 1.0, [1.0, 2.0]));
    let name = draft.of_form(15, r"406,1,15HT\U+00F6pfe, 1;");
    let solid = draft.add(format!("186,{outer},1,1,{void},0,0,1,{name}"));
    draft.entity(solid).colour = -(draft.add("314,100.,50.,0.") as i64);
    draft.entity(void).colour = 3;
    assert_solid(&draft.finish(), 11.0 * PI);

    let content = read(draft.finish());
    let part = &content.model().unwrap().parts()[0];
    assert_eq!((part.name(), part.colour()), ("Töpfe, 1;", Some([1.0, 0.5, 0.0])));
    let green = part.shell().faces().iter().filter(|face| face.colour() == Some([0.0, 1.0, 0.0]));
    assert_eq!(green.count(), 3);
}

#[test]
fn what_is_not_shape_is_reported_once() {
    let mut draft = Draft::new();
    let [wall, ..] = draft.can(2.0, 3.0);
    draft.entity(wall).status = 1_000_000;
    ["212,0", "212,0", "116,0.,0.,0."].into_iter().for_each(|entity| _ = draft.add(entity));
    let content = read(draft.finish());
    assert_warns(content.warnings(), "passed over: annotations, points");
    assert_warns(content.warnings(), "hidden");
    assert!(content.warnings().len() == 2 && only_shell(&content).is_closed());
}
