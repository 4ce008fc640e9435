use batten_io::Place::Line;

use crate::*;

#[track_caller]
fn assert_reads(text: &str, options: &ReadOptions, warning: &str) {
    let content = read_as(text, options).unwrap_or_else(|error| panic!("{text}: {error}"));
    let expected = [point(1.5, 2.0, 0.0), point(-0.25, 4.0, 0.0), point(5.0, 6.0, 0.0)];
    assert_eq!(content.polylines()[0].points(), expected, "{text}");
    match warning {
        "" => assert_eq!(content.warnings(), [""; 0], "{text}"),
        words => assert_warns(content.warnings(), words),
    }
}

#[test]
fn a_table_may_be_laid_out_in_many_ways() {
    for text in [
        "1,5;2\n-0,25;4\n5;6",
        "1,5 2\n-0,25 4\n5 6",
        "\"1,5\",\"2\"\n\"-0,25\",\"4\"\n\"5\",\"6\"",
        "sep=;\nA title\nover\nmany\nlines\n\nx;y\nmm;mm\n1,5;2\n;\n-0,25;4\n\n5;6\n;\n",
        "Solid rocket nozzle\n1.5 2\n-.25 4\n5 6",
        "Ply 3\n1.5 2\n-.25 4\n5 6",
        "Y,X\n2,1.5\n4,-.25\n6,5",
        "# y (mm) x (mm)\n2 1.5\n4 -.25\n6 5",
        "z_m;y_m;x_m\n0;2;1,5\n0;4;-0,25\n0;6;5",
        ";;1,5;2\n;;-0,25;4\n;;5;6",
        "\t1.5\t2\n-.25\t4\n  5   6",
        "1.5\t2\n\t-.25\t4\n5\t\t6",
    ] {
        assert_reads(text, &ReadOptions::new(), "");
    }
}

#[test]
fn what_is_guessed_is_said() {
    for (text, warning) in [
        ("id,x,y\n1,1.5,2\n2,-.25,4\n3,5,6", "passed over column 1, `id`"),
        ("x,y,name\n1.5,2,a\n-.25,4,b\n5,6,c", "passed over column 3"),
        ("x,y,height\n1.5,2,0\n-.25,4,0\n5,6,0", "took column 3, `height`, for z"),
        ("1.5 (2)\n-.25 4\n5 6", "estimate"),
        ("3\n1.5 2\n-.25 4\n5 6", "took `3` for a heading"),
        ("3\n1.5 2 0\n-.25 4 0\n5 6 0", "took `3` for a heading"),
        ("1,500;2\n-1;...\n-25e-2;4\n5;6", "took the comma in `1,500` as decimal"),
    ] {
        assert_reads(text, &ReadOptions::new(), warning);
    }
}

#[test]
fn chosen_columns_outrank_the_header() {
    let options = ReadOptions::new().with_columns(vec![3, 2]);
    assert_reads("n,x,y,w\n\"#1\",2,1.5,#N/A\n\"#2\",4,-.25\n\"#3\",6,5,1", &options, "");
    assert_reads("n\tx\ty\na\t2\t1.5\n\t4\t-.25\nc\t6\t5", &options, "");
    for text in ["a 2 1.5\nb 7 4 -.25", "a\t2\t1.5\t0\nb\t\t4\t0"] {
        let error = read_as(text, &options.clone().with_format(Format::Csv)).unwrap_err();
        assert_eq!(error.place(), Some(Line(2)), "{error}");
    }
}

#[test]
fn faults_and_doubts_name_their_line() {
    for (text, line, words) in [
        ("nan 0\n1 2\n3 4", 1, "finite"),
        ("x,y\nNaN,NaN\n1,2", 2, "finite"),
        ("1,2,#N/A\n3,4,0", 1, "`#N/A`"),
        ("1;2\n#WERT!;4", 2, "`#WERT!`"),
        ("#DIV/0!\t1\n1\t2", 1, "`#DIV/0!`"),
        ("1,2\n3,", 2, "no column 2"),
        ("1,,2\n3,4,5", 1, "missing"),
        (",1,2\n3,4,5", 2, "first row has none"),
        ("1 2\n3 4 5", 2, "3 columns"),
        ("0,5;1\n1.234;2", 2, "thousands"),
        ("\"1,234\",0\n2.5,1", 1, "thousands"),
        ("\"x\" \"y\"\n\"1\" 0.5 0.25", 2, "2 names"),
        ("# x,y,left,right\n1,2,3,4", 2, "3 `left`"),
        ("x,y\n1,(2)", 2, "negative"),
        ("n,x,y\na,1,2\nTOTAL,1,2", 3, "labelled"),
        ("n,x,y\n\"a\nb\",1,2\nc,3,4", 3, "quote"),
        ("1 2\n3 4\nTotal 6", 3, "`Total`"),
    ] {
        assert_refused(Format::Csv, text, Line(line), words);
    }
}

#[test]
fn rows_and_line_numbers_carry_across_parallel_pieces() {
    let points: Vec<_> = (0..50_000).map(|i| point(i.into(), 0.5, f64::from(i) / 8.0)).collect();
    let (bytes, _) =
        written(batten_io::Polyline::new(points.clone(), false), &options(Format::Csv));
    assert_eq!(read(&bytes).polylines()[0].points(), points);
    assert_refused(Format::Csv, [&bytes[..], b"1,2"].concat(), Line(50_002), "no column 3");
}
