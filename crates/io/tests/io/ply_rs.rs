//! ply-rs reads what is written.

use ply_rs_bw::parser::Parser;
use ply_rs_bw::ply::{DefaultElement, Property};

use crate::*;

#[test]
fn ply_rs_reads_every_property_in_text_and_binary() {
    let mesh = read_mesh(
        "v 0 0 0 1 0 0\nv 2 0.5 -3 0 0.2 1\nv 0 1 0 0 0 0\nv 1 1 1 0 0 0\nvt 0.25 0.75\nvn 0 0.5 1\n\
         f 1/1/1 2/1/1 4/1/1 3/1/1\nf 3/1/1 2/1/1 1/1/1",
    );
    let ply = || options(Format::Ply);
    for options in [ply(), ply().with_double(true), ply().with_ascii(true)] {
        let (bytes, _) = written(&mesh, &options);
        let file = Parser::<DefaultElement>::new().read_ply(&mut &bytes[..]).unwrap();
        let second = file.payload["vertex"][1].iter();
        let (names, values): (Vec<_>, Vec<_>) =
            second.map(|(name, value)| (name.as_str(), value.to_f32_lossy().unwrap())).unzip();
        assert_eq!(names.join(" "), "x y z nx ny nz s t red green blue alpha");
        assert_eq!(values, [2.0, 0.5, -3.0, 0.0, 0.5, 1.0, 0.25, 0.75, 0.0, 51.0, 255.0, 255.0]);
        let faces = file.payload["face"].iter().map(|face| face["vertex_indices"].clone());
        assert!(faces.eq([vec![0, 1, 3, 2], vec![2, 1, 0]].map(Property::ListInt)));
    }
}
