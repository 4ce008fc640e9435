//! Ways to use up memory that pass no variable, and messages that name the cure.

use batten_script::{ErrorKind, Limit, RunOptions, Script};

use crate::{assert_errors, value};

#[test]
fn growth_outside_a_variable_meets_a_limit() {
    let options = RunOptions::new().with_max_size(10_000).with_max_memory(1 << 20);
    for (code, limit) in [
        ("fn g() { loop { this += this; } } let a = [1]; a.g()", Limit::Size),
        ("fn g() { loop { this = [this, this] } } let a = 1; a.g()", Limit::Size),
        ("fn g() { loop { append(this, this) } } let a = [1]; a.g()", Limit::Size),
        (r#"let a = ["x"]; a.for_each(|| { loop { this += this } })"#, Limit::Size),
        ("fn g() { loop { this.a.push(this.a) } } let m = #{ a: [] }; m.g()", Limit::Size),
        (r#"let a = ""; a.pad(9000, "x"); a.replace("x", a);"#, Limit::Size),
        (r#"let a = ""; a.pad(9000, "x"); a.replace('x', a);"#, Limit::Size),
        (r#"let a = ""; a.pad(9000, "x"); a.replace("", a);"#, Limit::Size),
        ("let a = []; loop { a.push(cages::grid(1, 1, 50, 50)) }", Limit::Memory),
        ("for i in 0..99 { write(`${i}.stl`, cages::grid(1, 1, 50, 50)) }", Limit::Memory),
    ] {
        let error = Script::new("test.rhai", code).run(&options).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::PastLimit(limit), "{error}");
    }
}

#[test]
fn shapes_that_are_let_go_or_shared_or_alone_cost_nothing() {
    for code in [
        "for i in 0..99 { let grid = cages::grid(1, 1, 50, 50); }",
        "let a = []; a.pad(99, cages::grid(1, 1, 50, 50)); a[0].translated(X)",
        "let large = cages::grid(1, 1, 300, 300); large.translated(X)",
    ] {
        Script::new("test.rhai", code).run(&RunOptions::new().with_max_memory(1 << 20)).unwrap();
    }
}

#[test]
fn methods_and_replace_work_as_before() {
    assert_eq!(
        value("fn f() { this += 1; push([], this); this * 2 } let a = 1; [a.f(), a]"),
        "[4, 2]"
    );
    assert_eq!(value("fn f() { this.push(2); push(this, 3) } let a = [1]; a.f(); a"), "[1, 2, 3]");
    assert_eq!(
        value("let a = [0]; a.for_each(|| { do { this += 1 } while(this < 3) }); a[0]"),
        "3"
    );
    assert_eq!(value("[1, 2].map(|| { this + 1 })"), "[2, 3]");
    assert_eq!(value(r#"let s = "a-b-c"; s.replace("-", "++"); s.replace('a', ""); s"#), "++b++c");
}

#[test]
fn messages_name_the_operands_and_the_reserved_word() {
    assert_errors(&[
        ("let m = 5; m & 1 == 1", "`&` does not take (whole number, bool)"),
        (r#""a" << 2"#, "`<<` does not take (string, whole number)"),
        ("let thread = 1;", "`thread` is a reserved"),
        ("let loop = 1;", "`loop` is a reserved"),
    ]);
}
