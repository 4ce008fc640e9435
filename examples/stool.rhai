// A stool from a Doo–Sabin cage: a slab, with a leg pulled out of each corner. The smooth limit
// becomes NURBS faces, so the result is a CAD solid as well as a mesh. In millimetres.

let seat = parameter("seat", 90.0, 60, 140);
let height = parameter("height", 90.0, 40, 160);
let splay = parameter("splay", 0.16, 0, 0.3);

let sheet = cages::grid(seat, seat, 3, 3);
let all = 0..sheet.faces().len();

// The sheet, turned over, closes the bottom of its own extrusion.
let cage = merge([sheet.extrude_faces(all, Z * 14), sheet.mirrored(Z)]).welded();

let feet = cage.select_faces(|centre, normal| normal.z < -0.5 && abs(centre.x * centre.y) > 1);
for foot in feet {
    let corners = cage.faces()[foot].map(|vertex| cage.positions()[vertex]);
    let down = normalised(corners[0] + corners[2]) * splay - Z;
    for step in [[0.12, 0.65], [0.8, 0.6], [0.08, 0.9]] { // its length, and its taper
        cage = cage.extrude_faces(foot, down * height * step[0]).scale_faces(foot, step[1]);
    }
}

part("stool", cage_to_nurbs(cage, #{ scheme: "doo-sabin", tolerance: 0.01 }), #{ colour: "#c98f56" })
