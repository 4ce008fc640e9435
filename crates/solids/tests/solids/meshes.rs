//! The same operations on meshes.

use batten_mesh::{Attribute, Part};

use super::*;

fn block_mesh(low: [f64; 3], high: [f64; 3]) -> Mesh {
    meshed(&block(low, high)).unwrap()
}

proptest! {
    #![proptest_config(config(24))]

    #[test]
    fn flush_faces_leave_no_film(pose in pose(3.0)) {
        let [plate, bar] = [block_mesh([0.0; 3], [4.0, 3.0, 1.0]), block_mesh([1.0, 1.0, 0.0], [2.0, 2.0, 1.0])]
            .map(|mesh| mesh.transformed(&pose).unwrap());
        let holed = difference(&plate, [&bar])?;
        assert_near(holed.volume(), 11.0);
        assert_near(holed.area(), 40.0);
        prop_assert_eq!(holed.check().euler_characteristic(), 0);
        let beside = block_mesh([4.0, 1.0, 0.0], [5.0, 2.0, 1.0]).transformed(&pose)?;
        let both = union([&plate, &beside])?;
        assert_near(both.area(), 42.0);
        prop_assert_eq!(both.check().components(), 1);
    }
}

#[test]
fn parts_and_attributes_are_kept() -> Outcome {
    let dressed = |name: &str, mesh: Mesh| {
        let uvs = mesh.positions().iter().map(|point| point.xz()).collect();
        let parts = vec![Part::new(name, 0..mesh.faces().len())];
        mesh.with_uvs(Attribute::per_vertex(uvs))?.with_parts(parts)
    };
    let a = dressed("a", block_mesh([0.0; 3], [2.0; 3]))?;
    let b = dressed("b", block_mesh([1.0, 0.7, 0.4], [3.0; 3]))?;
    let notched = difference(&a, [&b])?;
    assert_near(notched.volume(), 8.0 - 1.3 * 1.6);
    assert_near(
        notched.without_faces(|face| notched.parts()[0].faces().contains(&face))?.area(),
        1.3 * 1.6 + 1.3 + 1.6,
    );
    let (faces, uvs, normals) =
        (notched.faces(), notched.uvs().unwrap(), notched.normals().unwrap());
    for (corner, &vertex) in faces.corners().iter().enumerate() {
        let uv = uvs.values()[uvs.corner_indices(faces)[corner] as usize];
        let normal = normals.values()[normals.corner_indices(faces)[corner] as usize];
        assert!((uv - notched.positions()[vertex as usize].xz()).norm() < 1e-8);
        assert!((normal - notched.face_normal(corner / 3).unwrap()).norm() < 1e-8);
    }
    Ok(())
}

#[test]
fn planes_cut_and_section_meshes() -> Outcome {
    let cube = block_mesh([-1.0; 3], [1.0; 3]);
    let [hexagon] = &section(&cube, Point3::origin(), v(1.0, 1.0, 1.0))?[..] else { panic!() };
    assert_near(hexagon.length(), 6.0 * 2.0_f64.sqrt());
    assert_near(hexagon.mapped(|point| point.xy())?.area(), 3.0);
    // This plane passes through three corners.
    let (origin, normal) = (p(1.0, -1.0, -1.0), v(1.0, 1.0, 1.0));
    assert_near(section(&cube, origin, normal)?[0].length(), 6.0 * 2.0_f64.sqrt());
    assert_near(cut(&cube, origin, normal)?.volume(), 8.0 / 6.0);

    let tray = cube.without_faces(|face| cube.face_normal(face).unwrap().z > 0.5)?;
    assert_near(cut(&tray, p(0.0, 0.0, 0.5), Vector3::z())?.area(), 16.0);
    assert!(
        matches!(union([&cube, &tray]), Err(SolidError::Open { index: 1, point, .. }) if point.z == 1.0)
    );
    Ok(())
}

#[test]
fn meshes_that_would_touch_are_refused() {
    let result =
        union(&[block_mesh([0.0; 3], [1.0; 3]), block_mesh([1.0, 1.0, 0.0], [2.0, 2.0, 1.0])]);
    assert!(
        matches!(result, Err(SolidError::Touches { point, .. }) if point.xy() == [1.0, 1.0].into())
    );
}
