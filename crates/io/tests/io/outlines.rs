//! SVG, DXF, fonts and grids of numbers.

use std::f64::consts::PI;

use batten_curves::{Bounds, NurbsCurve};
use batten_io::{Cause, Font, Limit, NumberGrid, Units, text};
use batten_surfaces::Face;

use super::*;

fn svg(body: &str) -> String {
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='100mm' height='50mm' viewBox='0 0 100 50'>\n{body}</svg>"
    )
}

fn read_in(format: Format, bytes: impl AsRef<[u8]>) -> Result<Content<'static>, FileError> {
    read_as(bytes, &ReadOptions::new().with_format(format))
}

fn area(content: &Content) -> f64 {
    content.model().map_or(0.0, |model| model.parts().iter().map(|part| part.shell().area()).sum())
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-8 * expected.abs().max(1.0), "{found}, not {expected}");
}

#[test]
fn svg_shapes_are_exact() {
    for (body, expected) in [
        ("<rect x='1' y='2' width='20' height='10'/>", 200.0),
        ("<rect width='20' height='10' rx='2' ry='1'/>", 192.0 + 2.0 * PI),
        ("<rect width='20' height='10' rx='99'/>", 50.0 * PI),
        ("<rect width='50%' height='10%'/>", 250.0),
        ("<circle cx='9' cy='9' r='4'/>", 16.0 * PI),
        (
            "<g transform='skewX(20)'><ellipse rx='4' ry='2' transform='rotate(30) scale(2 -1)'/></g>",
            16.0 * PI,
        ),
        ("<polyline points='0,0 4,0 0,3'/>", 6.0),
        ("<path d='m0 0h10v10h-10zm2 2v3h3v-3z'/>", 91.0),
        ("<path d='m0 0h10v10h-10zm2 2h3v3h-3z'/>", 100.0),
        ("<path style='fill-rule: evenodd' d='m0 0h10v10h-10zm2 2h3v3h-3z'/>", 91.0),
        ("<path d='M0 0L4 4V0L0 4Z'/>", 8.0),
        ("<path d='M5 0A5 5 0 1 0 0 5L0 0z'/>", 75.0 * PI / 4.0),
        ("<path d='M5 0A5 5 0 0 1 0 5L0 0z'/>", 25.0 * PI / 4.0),
        ("<path d='M0 0a1 .5 0 0010 0z'/>", 6.25 * PI),
        // A parabola has two thirds of its box, and the mirrored one adds what the first takes.
        ("<path d='M0 0Q3 6 6 0'/>", 12.0),
        ("<path d='M0 0q3 6 6 0t6 0v9H0z'/>", 108.0),
        ("<path d='M0 0c2 4 4 4 6 0s4-4 6 0v9H0z'/>", 108.0),
        (
            "<defs><rect id='a' width='2' height='3'/></defs><use href='#a'/><use href='#a' x='5'/>",
            12.0,
        ),
        (
            "<symbol id='a' viewBox='0 0 1 1'><rect width='1' height='1'/></symbol><use href='#a' width='6' height='4'/>",
            16.0,
        ),
        (
            "<style>.no{display:none}</style><rect class='no' width='9' height='9'/><rect width='1' height='1'/>",
            1.0,
        ),
    ] {
        assert_near(
            area(&read_in(Format::Svg, svg(body)).unwrap_or_else(|it| panic!("{body}: {it}"))),
            expected,
        );
    }
}

#[test]
fn an_svg_has_its_size_and_is_the_right_way_up() {
    let corner = "<rect id='top' fill='#f00' width='10' height='5'/>";
    let content = read_in(Format::Svg, svg(corner)).unwrap();
    let [part] = content.model().unwrap().parts() else { panic!() };
    let [low, high] = part.shell().bounds().unwrap();
    assert!((low - point(0.0, 45.0, 0.0)).norm() + (high - point(10.0, 50.0, 0.0)).norm() < 1e-9);
    assert_eq!((part.name(), part.colour()), ("top", Some([1.0, 0.0, 0.0])));
    assert_eq!(part.shell().select_faces(|_, normal| normal.z > 0.5), [0]);

    let inch = "<svg><rect width='96' height='1in'/></svg>";
    assert_near(area(&read_in(Format::Svg, inch).unwrap()), 25.4 * 25.4);
    assert_near(
        area(
            &read_as(inch, &ReadOptions::new().with_format(Format::Svg).with_units(Units::Inches))
                .unwrap(),
        ),
        1.0,
    );
    let stroked =
        read_in(Format::Svg, svg("<g fill='none'><circle r='2'/></g><line x2='3' y2='4'/>"))
            .unwrap();
    assert_near(stroked.curves().iter().map(NurbsCurve::length).sum(), 4.0 * PI + 5.0);
}

#[test]
fn an_svg_loads_nothing_and_has_limits() {
    let content =
        read_in(Format::Svg, svg("<use href='other.svg#a'/><image href='a.png'/><circle r='1'/>"))
            .unwrap();
    assert_warns(content.warnings(), "outside the file");
    assert_warns(content.warnings(), "`image`");
    let external = format!("<!DOCTYPE svg [<!ENTITY x SYSTEM 'other.svg'>]>{}", svg("&x;"));
    assert!(read_in(Format::Svg, external).is_err());

    let doubling: String = (0..40)
        .map(|k| format!("<g id='g{k}'><use href='#g{0}'/><use href='#g{0}'/></g>", k + 1))
        .collect();
    let wide: String = (0..6)
        .map(|k| format!("<g id='g{k}'>{}</g>", format!("<use href='#g{}'/>", k + 1).repeat(10)))
        .collect();
    for (body, expected) in [
        ("<g id='a'><use href='#a'/></g>".into(), Limit::Nesting),
        (doubling + "<g id='g40'/>", Limit::Nesting),
        (wide + "<g id='g6'/>", Limit::Instances),
    ] {
        let options = ReadOptions::new().with_format(Format::Svg).with_max_instances(1000);
        let error = read_as(svg(&body), &options).unwrap_err();
        assert!(
            matches!(error.cause(), Cause::PastLimit { limit, .. } if *limit == expected),
            "{error}"
        );
    }
    assert_refused(Format::Svg, svg("<path d='M0 0L1 x'/>"), Place::Line(2), "path data");
    assert_refused(Format::Svg, svg("\n<circle r='wide'/>"), Place::Line(3), "not a length");
    assert_refused(Format::Svg, svg("<g>"), Place::Line(2), "XML");
}

/// A drawing from groups that are parted by spaces.
fn dxf(units: u8, blocks: &str, entities: &str) -> String {
    let text = format!(
        "0 SECTION 2 HEADER 9 $INSUNITS 70 {units} 0 ENDSEC 0 SECTION 2 BLOCKS {blocks} 0 ENDSEC 0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF"
    );
    text.split_whitespace().flat_map(|word| [word, "\r\n"]).collect()
}

#[test]
fn dxf_entities_are_exact() {
    for (entities, expected) in [
        ("0 CIRCLE 10 3 20 4 40 2", 4.0 * PI),
        ("0 ARC 10 0 20 0 40 2 50 270 51 90 0 LINE 10 0 20 -2 11 0 21 2", 2.0 * PI),
        ("0 ELLIPSE 10 0 20 0 11 3 21 4 40 0.2 41 0 42 6.283185307179586", 5.0 * PI),
        ("0 LWPOLYLINE 90 4 70 1 10 0 20 0 10 4 20 0 42 1 10 4 20 2 10 0 20 2", 8.0 + PI / 2.0),
        (
            "0 POLYLINE 66 1 70 1 0 VERTEX 10 0 20 0 0 VERTEX 10 4 20 0 42 -1 0 VERTEX 10 4 20 2 0 VERTEX 10 0 20 2 0 SEQEND",
            8.0 - PI / 2.0,
        ),
        (
            "0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 1 10 6 20 0 30 0 10 3 20 6 30 0 10 0 20 0 30 0 0 LINE 11 6 21 0",
            12.0,
        ),
        ("0 INSERT 2 disc 10 5 20 5 41 2 42 3 50 30", 6.0 * PI),
        ("0 INSERT 2 DISC 70 3 71 2 44 5 45 5", 6.0 * PI),
    ] {
        let content = read_in(
            Format::Dxf,
            dxf(4, "0 BLOCK 2 DISC 10 0 20 0 0 CIRCLE 40 1 0 ENDBLK", entities),
        )
        .unwrap();
        assert!(content.curves().iter().all(NurbsCurve::is_closed), "{entities}");
        assert_near(
            content.curves().iter().map(|it| it.mapped(|p| p.xy()).unwrap().area()).sum(),
            expected,
        );
    }
    // Seen from below, x runs the other way.
    let content =
        read_in(Format::Dxf, dxf(1, "", "0 CIRCLE 10 3 40 1 210 0 220 0 230 -1 0 MTEXT 1 Größe"))
            .unwrap();
    assert_near(content.curves()[0].bounds().0.x, -4.0 * 25.4);
    assert_eq!(content.file_units(), ["in"]);
    assert_warns(content.warnings(), "MTEXT");
}

#[test]
fn a_written_dxf_reads_back() {
    let curve = NurbsCurve::ellipse(
        point(1.0, 2.0, 3.0),
        nalgebra::Vector3::new(3.0, 0.0, 4.0),
        nalgebra::Vector3::y(),
    )
    .unwrap();
    let content = read_in(Format::Dxf, written(&curve, &options(Format::Dxf)).0).unwrap();
    assert!((0..9).all(|k| {
        (content.curves()[0].point(f64::from(k) / 8.0) - curve.point(f64::from(k) / 8.0)).norm()
            < 1e-12
    }));
}

#[test]
fn a_faulty_dxf_is_refused() {
    assert_refused(Format::Dxf, dxf(4, "", "0 CIRCLE 40 wide"), Place::Line(24), "number");
    assert_refused(Format::Dxf, dxf(4, "", "0 CIRCLE forty 1"), Place::Line(23), "group code");
    assert_refused(
        Format::Dxf,
        dxf(4, "", "0 CIRCLE 40 1").replace("0\r\nEOF\r\n", ""),
        Place::Line(26),
        "cut off",
    );
    let endless = read_in(Format::Dxf, dxf(4, "0 BLOCK 2 A 0 INSERT 2 A 0 ENDBLK", "0 INSERT 2 A"))
        .unwrap_err();
    assert!(matches!(endless.cause(), Cause::PastLimit { limit: Limit::Nesting, .. }), "{endless}");
    for entities in [
        "0 CIRCLE 40 nan",
        "0 SPLINE 71 3 40 0 10 1 20 1 30 0",
        "0 SPLINE 71 -1",
        "0 INSERT 2 B",
        "0 LWPOLYLINE 20 1 42 1",
    ] {
        assert!(read_in(Format::Dxf, dxf(4, "", entities)).is_err(), "{entities}");
    }
}

/// DejaVu Sans has 2048 units to the em. Its I is 202 by 1493 at 201, and advances by 604.
#[test]
fn letters_have_the_fonts_measures() {
    let extent = |faces: &[Face]| {
        faces
            .iter()
            .map(|face| Bounds::from(face.surface().control_bounds()))
            .collect::<Bounds<3>>()
    };
    let bars = text("II", 2048.0).unwrap();
    assert_near(bars.iter().map(Face::area).sum(), 2.0 * 202.0 * 1493.0);
    assert!(
        (extent(&bars).low - point(201.0, 0.0, 0.0)).norm()
            + (extent(&bars).high - point(1007.0, 1493.0, 0.0)).norm()
            < 1e-9
    );
    assert_eq!(
        Vec::from_iter(text("B i", 1.0).unwrap().iter().map(|face| face.loops().len())),
        [3, 1, 1]
    );
    // A and V both advance by 1401, unless they are kerned.
    let right = |string: &str| extent(&text(string, 2048.0).unwrap()).high.x;
    assert!(right("AV") < right("V") + 1401.0 - 100.0);
    assert!(extent(&text("I\nI", 2048.0).unwrap()).low.y < -2048.0);

    assert!(text("漢", 1.0).unwrap_err().to_string().contains("U+6F22"));
    assert!(
        text("a", 0.0).is_err()
            && Font::read(concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml")).is_err()
    );
}

fn grid(bytes: impl AsRef<[u8]>) -> Result<NumberGrid, FileError> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    NumberGrid::read(&file, &ReadOptions::new())
}

#[test]
fn a_table_is_rows_of_numbers() {
    for table in [
        "1.5,2,3,4\n5,6,7,8\n",
        "# offsets\r\nHull 2\r\na b c d\r\n1.5 2 3 4\r\n\r\n5  6\t7 8",
        "\u{feff}name;x;y;z;w\nbow;1,5;2;3;4\nstern;5;6;7;8\n",
    ] {
        assert_eq!(
            grid(table).unwrap().rows(),
            [[1.5, 2.0, 3.0, 4.0], [5.0, 6.0, 7.0, 8.0]],
            "{table}"
        );
    }
    for (table, line) in [
        ("1,2,3\n4,5\n6,7,8", 2),
        ("1,2,3\n4,x,6\n7,8,9", 2),
        ("1;2;3\n1 200;5;6", 2),
        ("1,nan,3\n4,5,6", 1),
        ("1,2\n3,4\nthe end", 3),
    ] {
        assert_eq!(grid(table).unwrap_err().place(), Some(Place::Line(line)), "{table}");
    }
}

#[test]
fn a_picture_is_heights_as_on_a_map() {
    for (depth, samples) in [
        (png::BitDepth::Eight, &[0, 51, 255, 102][..]),
        (png::BitDepth::Sixteen, &[0, 0, 51, 51, 255, 255, 102, 102]),
    ] {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, 2, 2);
        encoder.set_depth(depth);
        encoder.write_header().unwrap().write_image_data(samples).unwrap();
        let heights = grid(&bytes).unwrap().heights([4.0, 3.0, 10.0].into());
        assert_eq!(
            heights,
            [
                [point(0.0, 0.0, 10.0), point(4.0, 0.0, 4.0)],
                [point(0.0, 3.0, 0.0), point(4.0, 3.0, 2.0)]
            ]
        );
        assert!(grid(&bytes[..bytes.len() - 24]).is_err());
    }
}
