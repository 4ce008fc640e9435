use batten_surfaces::{NurbsSurface, Shell};
use batten_tessellation::{Grid, TessellationError, tessellate_grid};
use nalgebra::Point2;

use crate::oracle::border_loops;
use crate::shapes::*;
use crate::tolerance::corners;

#[test]
fn a_grid_has_the_surface_at_even_parameters() {
    let saddle = NurbsSurface::bezier(
        2,
        vec![p(0.0, 0.0, 0.0), p(1.0, 0.0, 0.0), p(0.0, 1.0, 0.0), p(1.0, 1.0, 1.0)],
    );
    let shell = Shell::sew([saddle.unwrap()]).unwrap();
    for (points, quads, faces) in [(2, false, 2), (3, true, 4), (9, false, 128), (9, true, 64)] {
        let mesh = tessellate_grid(&shell, Grid::new(points).with_quads(quads)).unwrap();
        assert_eq!(
            (mesh.positions().len(), mesh.faces().len(), border_loops(&mesh)),
            (points * points, faces, 1)
        );
        for (point, uv) in mesh.positions().iter().zip(mesh.uvs().unwrap().values()) {
            assert!((point - p(uv.x, uv.y, uv.x * uv.y)).norm() < 1e-15);
            assert_eq!(uv.map(|t| (t * (points - 1) as f64).fract()), Point2::origin());
        }
        assert!(
            corners(&mesh)
                .iter()
                .all(|(at, normal)| (normal - p(-at.y, -at.x, 1.0).coords.normalize()).norm()
                    < 1e-14)
        );
    }
}

#[test]
fn closed_shells_stay_closed_on_a_grid() {
    for surfaces in
        [vec![sphere().transposed()], vec![torus()], vec![can()], vec![ring()], pillow(), top()]
    {
        let shell = Shell::sew(surfaces).unwrap();
        for (points, quads) in [(4, false), (5, true), (12, false), (12, true)] {
            let mesh = tessellate_grid(&shell, Grid::new(points).with_quads(quads)).unwrap();
            assert_eq!(border_loops(&mesh), 0);
            assert!(mesh.volume() > 0.0);
        }
    }
}

#[test]
fn a_pole_is_one_vertex_and_a_crease_is_kept() {
    let ball =
        tessellate_grid(&Shell::sew([sphere().transposed()]).unwrap(), Grid::new(10)).unwrap();
    assert_eq!(ball.positions().len(), 9 * 8 + 2);
    assert!(corners(&ball).iter().all(|(point, normal)| (point.coords - normal).norm() < 1e-9));
    // Eight sides, as the quarter arcs are halved: an octagonal prism.
    let prism = tessellate_grid(&Shell::sew([can()]).unwrap(), Grid::new(9)).unwrap();
    assert!((prism.volume() - 4.0 * 2f64.sqrt()).abs() < 1e-12);
}

#[test]
fn unusable_grids_are_refused() {
    let on =
        |points| tessellate_grid(&Shell::sew([sphere()]).unwrap(), Grid::new(points)).unwrap_err();
    assert!((0..4).all(|points| matches!(on(points), TessellationError::GridTooCoarse(_))));
    assert!(matches!(on(usize::MAX), TessellationError::TooManyTriangles { .. }));
}
