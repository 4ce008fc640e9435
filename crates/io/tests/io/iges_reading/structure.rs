//! Groups, subfigures and units.

use std::f64::consts::PI;

use batten_io::{ReadOptions, Units};

use super::*;

#[test]
fn instances_share_a_shell_and_are_placed_in_the_files_unit() {
    let mut draft = Draft::new();
    draft.global = "1.,1,2HIN".into();
    let faces = draft.can(1.0, 2.0);
    let can = draft.list("308,0,3Hcan", &faces);
    // A rotation with few digits is still rigid.
    let turn = draft.add("124,.70711,-.70711,0.,0.,.70711,.70711,0.,0.,0.,0.,1.,1.");
    let [_, turned, _] = ["0.,0.,0.", "4.,0.,0.,1.", "0.,9.,0.,2."]
        .map(|place| draft.add(format!("408,{can},{place}")));
    (draft.entity(turned).transform, draft.entity(turned).colour) = (turn, 2);

    let content =
        read_as(draft.finish(), &ReadOptions::new().with_units(Units::Centimetres)).unwrap();
    let [plain, turned, large] = content.model().unwrap().parts() else {
        panic!("not three parts")
    };
    assert!(plain.shares_shell_with(turned) && !plain.shares_shell_with(large));
    assert_eq!(
        (turned.name(), turned.colour(), content.file_units()),
        ("can", Some([1.0, 0.0, 0.0]), &["in".to_owned()][..])
    );
    assert_near(turned.shell().volume().unwrap(), 2.0 * PI * 2.54_f64.powi(3));
    assert_near(large.shell().volume().unwrap(), 16.0 * PI * 2.54_f64.powi(3));
    let place = turned.placement().unwrap() * crate::point(0.0, 0.0, 0.0);
    assert!((place - 2.54 * crate::point(8.0_f64.sqrt(), 8.0_f64.sqrt(), 1.0)).norm() < 1e-9);
}

#[test]
fn named_groups_stay_apart_unless_together_they_close() {
    for (count, names) in [(3, &[""][..]), (2, &["a", "b"])] {
        let mut draft = Draft::new();
        let rim = draft.circle(ORIGIN, 1.0);
        let wall = draft.add(format!("122,{rim},1.,0.,2."));
        let lids: Vec<_> = (1..count).map(|k| draft.disc(2.0 * f64::from(k - 1), 1.0)).collect();
        for (name, members) in [("a", &[wall, rim][..]), ("b", &lids)] {
            let name = draft.of_form(15, format!("406,1,1H{name}"));
            let listed: String = members.iter().map(|member| format!(",{member}")).collect();
            draft.of_form(7, format!("402,{}{listed},0,1,{name}", members.len()));
        }
        let content = read(draft.finish());
        assert_eq!(
            content.model().unwrap().parts().iter().map(|part| part.name()).collect::<Vec<_>>(),
            names
        );
        assert!(content.curves().is_empty());
    }
}

#[test]
fn solids_may_be_instanced_and_assembled() {
    let mut draft = Draft::new();
    draft.add("116,0.,0.,0.");
    let ball = draft.add("196,1,1.");
    let (again, shift) =
        (draft.add(format!("430,{ball}")), draft.add("124,1.,0.,0.,5.,0.,1.,0.,0.,0.,0.,1.,0."));
    draft.add(format!("184,2,{ball},{again},0,{shift}"));
    let content = read(draft.finish());
    let centres = content
        .model()
        .unwrap()
        .parts()
        .iter()
        .map(|part| part.control_bounds().centre().x.round());
    assert_eq!(centres.collect::<Vec<_>>(), [0.0, 5.0]);
}

#[test]
fn the_layout_of_the_text_may_vary() {
    let mut draft = Draft::new();
    draft.can(2.0, 3.0);
    let text = draft.finish();
    let other_delimiters = text
        .replace(",,4Htest,8Htest.igs,", "1H/,1H#,2Hte,2Hst,  ")
        .replace(',', "/")
        .replace(';', "#");
    for text in [
        text.replace('\n', "\r\n"),
        text.replace('\n', ""),
        text.replace("P      ", "P000000"),
        other_delimiters,
    ] {
        assert_solid(&text, 12.0 * PI);
    }
}
