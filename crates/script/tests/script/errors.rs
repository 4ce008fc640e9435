//! What a script is told when it goes wrong, or too far.

use batten_mesh::Progress;
use batten_script::{ErrorKind, Limit, RunOptions, Script};

use crate::{assert_errors, run};

#[test]
fn an_error_shows_its_innermost_place() {
    let error =
        run("fn ring(r) {\n    circle([0, 0], r)\n}\n[1, \"two\"].map(|r| ring(r))").unwrap_err();
    let shown = "\
test.rhai:2:5: circle: `radius`: expected a number, found the string \"two\"
    2 |     circle([0, 0], r)
      |     ^
  called from test.rhai:4";
    assert_eq!(error.to_string(), shown);

    let error = run("from_function(|u, v|\n[u, v, ln(u)], [0, 1], [0, 1], 0.1)").unwrap_err();
    assert_eq!((error.line(), error.message()), (Some(2), "ln(0.0) is infinite"));
}

#[test]
fn misspellings_get_suggestions() {
    assert_errors(&[
        ("shpere(1)", "did you mean `sphere`?"),
        ("Sphere(1)", "did you mean `sphere`?"),
        ("sphere(1).rotate(X, 1)", "did you mean `rotated`?"),
        ("ceil(1.5)", "did you mean `ceiling`?"),
        ("fn petal() {} petl()", "did you mean `petal`?"),
        ("let height = 1; heigth", "did you mean `height`?"),
        ("pi", "did you mean `PI`?"),
        ("polyline([X, Y, Z], #{ close: true })", "did you mean `closed`?"),
        (r#"subdivide(cages::cuboid(X + Y + Z), #{ scheme: "lop" })"#, "did you mean `loop`?"),
        ("line(X, Y).closest_point(Z).distanse", "no property `distanse`"),
        ("sphere(1).volume", "`.volume()`"),
        ("let f = |x| x; f(1)", "`f.call("),
        ("let r = 1; fn f() { r } f()", "not in a `fn`"),
        (r#"export("a.stl", sphere(1))"#, "`write(path, shapes)`"),
    ]);
}

#[test]
fn wrong_arguments_are_named() {
    assert_errors(&[
        ("sphere()", "sphere(radius)"),
        ("sphere(-1)", "radius"),
        ("volume(3)", "expected a shell or a mesh, found 3"),
        ("polyline([X, Y, 3])", "element 2: expected a point, found 3"),
        ("cages::prism(1, 1, 4.5)", "`sides`: expected a whole number, found 4.5"),
        ("line(X, Y).point(2)", "outside the domain"),
        ("nurbs_surface([[X, Y], [Z]])", "row 1 has 1"),
        ("approximate([X, Y, Z])", "`tolerance` and `control_points`"),
        ("cages::grid(1, 1, 1, 1).volume()", "not closed"),
        ("cages::grid(1, 1, 1, 1).face_normal(1)", "no face 1"),
        (r#"part("a", sphere(1), #{ colour: [255, 0, 0] })"#, "from 0 to 1"),
        ("cages::grid(1, 1, 1, 1).with_creases([[0, 3]])", "no edge joins"),
        ("[sphere(1), X]", "last value: element 1: expected a shape, found a point"),
    ]);
}

#[test]
fn runaways_meet_a_limit() {
    let options = RunOptions::new().with_max_operations(200_000).with_max_size(10_000);
    let deep = format!("{}1{}", "(".repeat(10_000), ")".repeat(10_000));
    for (code, limit) in [
        ("loop {}", Limit::Operations),
        ("loop { try { loop {} } catch {} }", Limit::Operations),
        ("loop { line(X, Y) }", Limit::Operations),
        ("fn f(n) { 1 + [f(n + 1)][0] } f(0)", Limit::Depth),
        ("fn f(n) { [n].map(|m| f(m)) } f(0)", Limit::Depth),
        ("let a = []; loop { a = [a] }", Limit::Depth),
        (&deep, Limit::Depth),
        ("let a = []; loop { a.push([1, 2, 3]) }", Limit::Size),
        ("let a = [1]; loop { a += a }", Limit::Size),
        ("let a = [1]; loop { a = [a, 0, a] }", Limit::Size),
        ("let a = #{}; loop { a = #{ b: a, c: a } }", Limit::Size),
        (r#"let s = "a"; loop { s += s }"#, Limit::Size),
        ("let a = []; a.pad(10 ** 15, 0)", Limit::Size),
        (r#"let s = ""; s.pad(10 ** 15, 'a')"#, Limit::Size),
        ("linspace(0, 1, 10 ** 15)", Limit::Size),
        ("range(0, 1, 1e-300)", Limit::Size),
        ("subdivide(cages::cuboid([1, 1, 1]), #{ levels: 20 })", Limit::Faces),
        ("tessellate(sphere(1), #{ tolerance: 1e-9 })", Limit::Triangles),
    ] {
        let error = Script::new("test.rhai", code).run(&options).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::PastLimit(limit), "{error}");
        assert_eq!(error.line(), Some(1), "{error}");
    }
}

#[test]
fn limits_can_be_raised() {
    let script = Script::new("test.rhai", "fn f(n) { if n > 0 { f(n - 1) } } f(400)");
    assert!(script.run(&RunOptions::new()).is_err());
    script.run(&RunOptions::new().with_max_depth(500)).unwrap();
}

#[test]
fn a_run_can_be_cancelled() {
    let progress = Progress::new();
    let options = RunOptions::new().with_progress(progress.clone());
    let options = options.with_print(move |_| progress.cancel());
    let error = Script::new("test.rhai", "print(1); loop {}").run(&options).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Cancelled);
}
