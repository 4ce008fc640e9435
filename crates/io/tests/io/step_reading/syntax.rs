//! The clear-text syntax, and the liberties that programs take with it.

use std::f64::consts::PI;

use super::*;

const CAN: f64 = 12.0 * PI;

fn can() -> String {
    let draft = Draft::default();
    draft.file(&draft.can())
}

fn name_of(written: &[u8]) -> String {
    let can = can();
    let (before, after) = can.split_once("part").unwrap();
    read([before.as_bytes(), written, after.as_bytes()].concat()).model().unwrap().parts()[0]
        .name()
        .into()
}

#[test]
fn space_comments_case_and_order_do_not_matter() {
    let can = can();
    let mut lines: Vec<_> = can.lines().collect();
    let data = draft::LINES_BEFORE..lines.len() - 2;
    lines[data].reverse();
    for file in [
        lines.join("\n"),
        can.replace('\n', ""),
        can.replace('\n', "\r\n"),
        can.replace('\n', "\r"),
        can.to_lowercase(),
        can.replace('(', " ( ").replace(',', "\t,\n").replace('=', " = ").replace(')', " ) "),
        format!("\u{feff}/* it's; #1=A(); */\n{}", can.replace(',', "/* '); */,")),
        can.replace("CYLINDRICAL", "CYLIN\r\nDRICAL").replace("3.0", "0.\n3E\n1"),
        can.replace("2.0", "+2.E+00").replace("3.0", "30.E-1").replace("1.0", "1"),
        can.replace('#', "#90000000000"),
        can.replace("\n#9=", "\nENDSEC;\nDATA('more',('AUTOMOTIVE_DESIGN'));\n#9="),
        can.replace("''", "$") + "SIGNATURE;'",
    ] {
        assert_near(only_shell(&read(&file)).volume().unwrap(), CAN);
    }
    let wide: Vec<u8> = can.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_near(only_shell(&read(wide)).volume().unwrap(), CAN);
}

#[test]
fn strings_are_decoded_and_stay_text() {
    for (written, name) in [
        (&b"a;b (#12), /* c */"[..], "a;b (#12), /* c */"),
        (b"it''s", "it's"),
        (b"it's", "it's"),
        (b"''quoted'')", "'quoted')"),
        (b"bro\r\nken", "broken"),
        (br"a\\b\c", r"a\b\c"),
        (br"C:\X2\parts\", r"C:\X2\parts\"),
        (br"\X\E4\S\d\S\'", "ää§"),
        (br"\PE\\S\4\PA\\S\4", "Д´"),
        (br"\X2\03B103B2D83DDE00\X0\!", "αβ😀!"),
        (br"\X4\0001F600\X0\", "😀"),
        (br"\X2\001B\X0\[2J", " [2J"),
        (b"Geh\xe4use", "Gehäuse"),
        ("Gehäuse".as_bytes(), "Gehäuse"),
        (b"", "7"),
    ] {
        assert_eq!(name_of(written), name);
    }
}

#[test]
fn text_that_looks_like_entities_does_not_mislead_a_thread() {
    let decoy = "\n#1=CARTESIAN_POINT((9.,9.,9.));".repeat(30_000);
    let filler = |from: usize| {
        (from..from + 30_000).map(|n| format!("#{n}=PERSON('x');\n")).collect::<String>()
    };
    let more =
        format!("{}#500=PERSON('{decoy}');\n/*{decoy}*/\n{}#9=", filler(1000), filler(40_000));
    assert_near(only_shell(&read(can().replace("#9=", &more))).volume().unwrap(), CAN);
}

#[test]
fn axes_may_be_left_out_or_of_any_length() {
    let draft = Draft::default();
    let origin = draft.point(ORIGIN);
    let (long, slanted) = (draft.direction([0.0, 0.0, 7.0]), draft.direction([3.0, 0.0, 4.0]));
    for axes in
        ["$,$".into(), format!("{long},$"), format!("{long},{slanted}"), format!("{long},{long}")]
    {
        let placement = draft.add(format!("AXIS2_PLACEMENT_3D('',{origin},{axes})"));
        let wall = draft.add(format!("CYLINDRICAL_SURFACE('',{placement},2.)"));
        draft.product("can", &[&draft.drum(&wall, [(2.0, 0.0), (2.0, 3.0)], true)]);
    }
    let model = read(draft.text()).into_model().unwrap();
    assert_eq!(model.parts().len(), 4);
    model.parts().iter().for_each(|part| assert_near(part.shell().volume().unwrap(), CAN));
}
