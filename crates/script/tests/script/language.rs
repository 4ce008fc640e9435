//! Numbers, points, parameters and the text of scripts.

use std::f64::consts::{E, FRAC_PI_2, PI};

use batten_script::{ErrorKind, RunOptions, Script, Value};

use crate::{assert_errors, assert_values, printed, run, value};

#[test]
fn division_is_real_however_it_is_written() {
    let halves = [
        "1/2",
        "let a = 1; let b = 2; a / b",
        "const A = 1; const B = 2; A / B",
        "let a = 1; a /= 2; a",
        "let a = [1]; a[0] /= 2; a[0]",
        "let a = #{ b: 1 }; a.b /= 2; a.b",
        "let a = 1; let halve = || a /= 2; halve.call(); a",
        "fn half(a) { a / 2 } half(1)",
        "[1].map(|a| a / 2)[0]",
        "2 ** -1",
        "let a = 2; a **= -1; a",
        "4 ** (-1/2)",
        "`${1/2}`",
        "[0].len() / [0, 0].len()",
    ];
    assert_values(0.0, &halves.map(|code| (code, 0.5)));
    assert_values(0.0, &[("-7 / 2", -3.5), ("10 ** 20", 1e20), ("7 % 4", 3.0)]);
}

#[test]
fn counting_stays_whole() {
    assert_eq!(value("[5, 6, 7][4 / 2]"), "7");
    assert_eq!(value("[5, 6, 7][floor(3 / 2)]"), "6");
    assert_eq!(value("let n = 0; for i in 1..=6 / 2 { n += i } n"), "6");
    assert_eq!(value("let n = 0; for i in 0..sqrt(16) { n += i } n"), "6");
    assert_eq!(value("range(0, 1, 1/4)"), "[0.0, 0.25, 0.5, 0.75]");
    assert_eq!(value("linspace(1, 2, 3)"), "[1.0, 1.5, 2.0]");
}

#[test]
fn functions_take_whole_numbers_and_radians() {
    assert_values(
        1e-15,
        &[
            ("sqrt(4)", 2.0),
            ("sin(1)", 0.841_470_984_807_896_5),
            ("exp(1)", E),
            ("atan(1, 0)", FRAC_PI_2),
            ("hypot(3, 4.0)", 5.0),
            ("log(8, 2)", 3.0),
            ("max(1, 2.5)", 2.5),
            ("sin(30.degrees)", 0.5),
            ("fn turn() { TAU } [1/2].map(|t| t * turn() + PI - PI)[0]", PI),
            ("let X = 3; X", 3.0),
            ("X.rotated(Z, 30.degrees).y", 0.5),
        ],
    );
    let warnings = run("sphere(1).rotated(X, 90)").unwrap().warnings().concat();
    assert!(warnings.contains("test.rhai:1") && warnings.contains("90.degrees"), "{warnings}");
}

#[test]
fn slips_of_arithmetic_are_errors() {
    assert_errors(&[
        ("1/0", "1 / 0 is infinite"),
        ("0.0/0", "not a number"),
        ("5 % 0", "not a number"),
        ("let a = 1e308; a *= 10;", "infinite"),
        ("max(sqrt(-1), 0)", "sqrt(-1) is not a number"),
        ("acos(2)", "not a number"),
        ("(-8) ** (1/3)", "not a number"),
        ("circle([0, 1e999], 1)", "finite"),
        ("X / 0", "not finite"),
        ("2 ^ 3", "`**`"),
        ("2.5 ^ 2", "`**`"),
        ("let x = 3; exp(-x ** 2)", "-(x ** 2)"),
        ("1 + -2**2", "-(x ** 2)"),
        ("fn f(p) { return -sin(p[0] - 1).abs() ** 2 }", "-(x ** 2)"),
        ("[1, 2, 3][3 / 2]", "`floor`"),
        ("for i in 0..5/2 {}", "found 2.5"),
        ("([0, 0, 0] + [1, 1, 1]) / 2", "`+` joins"),
    ]);
    let fine =
        [("1 - 3 ** 2", -8.0), ("(-3) ** 2", 9.0), ("-(3 ** 2)", -9.0), ("1. - 2 ** 2", -3.0)];
    assert_values(0.0, &fine);
    assert_eq!(value(r#""-x ** 2" /* -y ** 2 */"#), "-x ** 2");
}

#[test]
fn points_are_vectors() {
    assert_eq!(value("(point([1, 2]) + [3, 4, 6]) / 2"), "[2, 3, 3]");
    assert_eq!(value("2 * [1, 2, 3] - Z"), "[2, 4, 5]");
    assert_eq!(
        value("let p = -X; p += Y; p.z = 3; p *= 2; [p.x, p[1], [7, 8].y]"),
        "[-2.0, 2.0, 8.0]"
    );
    assert_eq!(value("cross(X, Y) == [0, 0, 1]"), "true");
    assert_eq!(value("lerp([0, 0], [4, 8], 1/4)"), "[1, 2, 0]");
    assert_eq!(value("[1, 2] + [3, 4]"), "[1, 2, 3, 4]");
}

#[test]
fn a_closure_may_use_the_variable_that_its_call_is_made_on() {
    assert_eq!(value("let a = [3, 5]; a.map(|x| x - a[0])"), "[0, 2]");
    assert_eq!(value("let a = #{ b: [[3, 5]] }; a.b[0].filter(|x| x > a.b[0][0])"), "[5]");
    let along = "let c = line(X, X * 3); if true {} c\n.equally_spaced(2)\n.map(|t| c.point(t).x)";
    assert_eq!(value(along), "[1.0, 3.0]");
    let error = run("let a = [1, 2]; a.retain(|x| x > a[0]);").unwrap_err();
    assert!(error.message().contains("a copy"), "{error}");

    let text = "let a = [.5, .5]; a.map(|x| a[0] + lost)";
    let error = run(text).unwrap_err();
    assert_eq!(
        (error.source_line(), error.column()),
        (Some(text), text.find(" lost").map(|i| i + 2))
    );
}

#[test]
fn scripts_are_read_as_people_save_them() {
    let text = "// café\n\tlet a = [.5, -.25, 1., 1.e1, 1E+003]; // .5\n\nprint(a);\nprint(`é.5 ${.5}`);\n";
    let utf16 = |order: fn(u16) -> [u8; 2]| -> Vec<u8> {
        format!("\u{feff}{text}").encode_utf16().flat_map(order).collect()
    };
    let forms = [
        text.into(),
        format!("\u{feff}{text}").into(),
        format!("#!/usr/bin/env -S batten run\n{text}").into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.chars().map(|c| c as u8).collect(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ];
    for bytes in forms {
        let lines = printed(&Script::new("test.rhai", &bytes), RunOptions::new());
        assert_eq!(lines, ["[0.5, -0.25, 1.0, 10.0, 1000.0]", "é.5 0.5"], "{bytes:?}");
    }
    assert_eq!(value(r##"["\".5", #".5"#, '"' == 'a', 1..5]"##), r#"["\".5", ".5", false, 1..5]"#);
    assert_eq!(run("// one\r// two\rthree").unwrap_err().line(), Some(3));
}

#[test]
fn parameters_take_settings() {
    let script = Script::new(
        "test.rhai",
        r#"print([parameter("n", 3, 1, 9), parameter("r", 1.5), parameter("on", false), parameter("s", "a")]);"#,
    );
    let set = |settings: &[(&str, &str)]| {
        settings.iter().fold(RunOptions::new(), |all, &(name, value)| all.with_setting(name, value))
    };
    assert_eq!(printed(&script, set(&[])), [r#"[3, 1.5, false, "a"]"#]);
    let all = set(&[("n", "1"), ("n", "4.5"), ("r", "2"), ("on", "True"), ("s", "1=2")]);
    assert_eq!(printed(&script, all), [r#"[4.5, 2.0, true, "1=2"]"#]);

    let outcome = script.run(&set(&[("n", "7")]).with_print(|_| {})).unwrap();
    let n = &outcome.parameters()[0];
    assert_eq!((n.name(), n.default(), n.value()), ("n", &Value::Whole(3), &Value::Whole(7)));
    assert_eq!(n.range(), Some((1.0, 9.0)));

    for (setting, words) in [
        (("On", "true"), "did you mean `on`? (choices: n, r, on, s)"),
        (("n", "10"), "from 1 to 9"),
        (("r", "1,5"), "must be a number"),
        (("r", "nan"), "must be a number"),
        (("on", "1"), "true or false"),
    ] {
        let error = script.run(&set(&[setting]).with_print(|_| {})).unwrap_err();
        assert!(error.kind() == ErrorKind::Setting && error.message().contains(words), "{error}");
    }
    assert_errors(&[(r#"parameter("a", 1); parameter("a", 2);"#, "declared already")]);
}
