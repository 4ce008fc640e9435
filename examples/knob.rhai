// A star knob from a creased Catmull–Clark cage: soft lobes, on a stem with sharp edges.
// In millimetres.

let lobes = parameter("lobes", 5, 3, 9);
let radius = parameter("radius", 30.0, 24, 50);
let sharpness = parameter("sharpness", 2.0, 0, 10); // of the rim of the dish; 10 is sharp

let sides = 2 * lobes;
let bottom = sides; // a prism's faces are its sides, then its bottom and its top
let top = sides + 1;
let cage = cages::prism(18, 14, sides);

for lobe in range(0, sides, 2) {
    cage = cage.extrude_faces(lobe, cage.face_normal(lobe) * (radius - 16)).scale_faces(lobe, 0.9);
}

// A dish in the top, and a stem below.
cage = cage.extrude_faces(top, Z).scale_faces(top, 0.65);
cage = cage.with_creases(cage.outline(top), sharpness);
cage = cage.extrude_faces(top, Z * -3).scale_faces(top, 0.6);

cage = cage.extrude_faces(bottom, Z * -3).scale_faces(bottom, 0.5);
cage = cage.extrude_faces(bottom, Z * -12);
cage = cage.with_creases(cage.outline(bottom));

part("knob", cage_to_nurbs(cage, #{ scheme: "catmull-clark", tolerance: 0.01 }), #{ colour: "#3f7d5c" })
