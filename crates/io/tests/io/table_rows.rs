//! No row of a table is lost or moved, and no column mistaken, without a word.

use batten_io::Cause;
use batten_io::Place::Line;

use crate::*;

/// The x and y of each point, and the warnings.
#[track_caller]
fn table(text: &str) -> (Vec<[f64; 2]>, Vec<String>) {
    let content = read_as(text, &ReadOptions::new().with_format(Format::Csv)).unwrap();
    let points = content.polylines()[0].path().map(|point| point.xy().into());
    (points.collect(), content.warnings().into())
}

#[test]
fn only_two_sides_of_one_chord_are_a_lednicer_airfoil() {
    let pentagon = vec![[2.0, 2.0], [4.0, 0.0], [8.0, 3.0], [4.0, 6.0], [0.0, 5.0]];
    assert_eq!(table("x,y\n2,2\n4,0\n8,3\n4,6\n0,5"), (pentagon, vec![]));
    assert_eq!(table("2 2\n0 0\n8 0\n0 6\n8 6").0.len(), 5);
    let (points, warnings) = table("FOIL\n3. 3.\n\n0 0\n.5 .25\n1 0\n\n0 0\n.5 -.5\n1 0\n");
    assert_eq!(points, [[1.0, 0.0], [0.5, 0.25], [0.0, 0.0], [0.5, -0.5], [1.0, 0.0]]);
    assert_warns(&warnings, "Lednicer");
}

#[test]
fn a_failed_formula_in_any_language_is_an_error() {
    for error in ["#¡DIV/0!", "#¿NOMBRE?", "#ДЕЛ/0!", "#Н/Д", "#N/B", "#NÚM!"] {
        assert_refused(Format::Csv, format!("x;y\n0;0\n{error};2\n2;3"), Line(3), error);
        assert_refused(Format::Csv, format!("x;y\n0;0\n2;3\n{error};{error}"), Line(4), error);
        assert_refused(Format::Csv, format!("x;y\n{error};2\n2;3"), Line(2), error);
    }
}

#[test]
fn a_label_may_have_a_number_sign() {
    for labels in [["#1", "A", "#3"], ["A", "#2", "#3"], ["#1", "#2", "#3"], ["P#1", "B", "P #3"]] {
        let [a, b, c] = labels;
        let (points, _) = table(&format!("name,x,y\n{a},0,0\n{b},1,2\n{c},4,4"));
        assert_eq!(points, [[0.0, 0.0], [1.0, 2.0], [4.0, 4.0]], "{labels:?}");
    }
}

#[test]
fn a_comment_in_the_shape_of_a_row_gets_a_warning() {
    for (text, line) in [
        ("0,0\n#1,2\n4,4", 2),
        ("# 1 2\n0 0\n4 4", 1),
        ("0;0\n4;4\n####;2", 3),
        ("0;0\n#Error;2\n4;4", 2),
        ("id,x,y\n1,0,0\n#2,1,2\n3,4,4", 3),
    ] {
        let (points, warnings) = table(text);
        assert_eq!(points, [[0.0, 0.0], [4.0, 4.0]], "{text}");
        assert_warns(&warnings, &format!("line {line}: took"));
    }
}

#[test]
fn the_header_says_which_columns() {
    for (text, warning) in [
        ("id,easting,northing\n1,5,2\n2,6,3", "took column 2, `easting`, for x"),
        ("Point No.,Northing,Easting,Elevation\n1,2,5,0\n2,3,6,0", "took column 3, `Easting`"),
        (",u,v\n0,5,2\n1,6,3", "passed over column 1"),
        ("x,z\n5,2\n6,3", "took column 2, `z`, for y"),
        ("x z\n5 2\n6 3", "took column 2, `z`, for y"),
        ("t,a,b\n5,2,0\n6,3,0", "took column 1, `t`, for x"),
        ("Position Y,Position X\n2,5\n3,6", "took column 2, `Position X`, for x"),
        ("name,x,y,remark\nA,5,2,ok\nB,6,3,", "passed over column 4, `remark`"),
        ("name,x,y,remark\nA,5,2,\nB,6,3,ok", "passed over column 4, `remark`"),
        ("id,x,y,z,weight\n1,5,2,0,9\n2,6,3,0,9", "passed over column 5, `weight`"),
        ("id,x,y,z\n1,5,2,\n2,6,3,", "passed over column 1, `id`"),
        ("x,y,id\n5,2,1\n6,3,2", "passed over column 3, `id`"),
    ] {
        let (points, warnings) = table(text);
        assert_eq!(points, [[5.0, 2.0], [6.0, 3.0]], "{text}");
        assert_warns(&warnings, warning);
    }
    assert_eq!(table("radius,height\n5,2\n6,3").1, [""; 0]);
}

#[test]
fn a_counted_cloud_is_a_table_whose_columns_can_be_chosen() {
    for rest in ["-100 1 2 3", "1 2 3"] {
        let cloud = format!("2\n1.5 2.5 3.5 {rest}\n4 4 4 {rest}\n");
        let error = read_as(&cloud, &ReadOptions::new()).unwrap_err();
        assert!(matches!(error.cause(), Cause::Columns(_)), "{error}");
        let content = read_as(&cloud, &ReadOptions::new().with_columns(vec![1, 2, 3])).unwrap();
        assert_eq!(content.polylines()[0].points(), [point(1.5, 2.5, 3.5), point(4.0, 4.0, 4.0)]);
    }
}

#[test]
fn notes_may_follow_but_a_damaged_last_row_is_no_note() {
    for note in ["\nFigure 3", "1998, by the wind tunnel", "http://example.org/a\n\nt/c = 0.12"] {
        let (points, warnings) = table(&format!("0 0\n4 4\n{note}\n"));
        assert_eq!(points.len(), 2);
        assert_warns(&warnings, "after the data");
    }
    for text in ["0 0\n4 4\n5 x", "0 0\n4 4\nO 5", "0,0\n4,4\nx,5", "0 0\n4 4\nbreak\n5 5"] {
        assert_refused(Format::Csv, text, Line(3), "");
    }
}
