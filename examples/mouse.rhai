// The shell of a mouse: one five-sided patch on five walls, hollowed from below. In millimetres.

let length = parameter("length", 110.0, 95, 125);
let hump = parameter("hump", 10.0, 6, 13);
let wall = parameter("wall", 1.6, 1, 2.5);

let corners = [[0, -22, 14], [0.62 * length, -31, 24], [length, 0, 18], [0.62 * length, 31, 24], [0, 22, 14]].map(|p| point(p));
let sides = [0, 1, 2, 3, 4].map(|k| {
    let from = corners[k];
    let to = corners[(k + 1) % 5];
    bezier([from, (from + to) / 2 + cross(to - from, Z) * 0.06 + Z * hump, to])
});
let walls = sides.map(|side| ruled(side, side.onto_plane([0, 0, 0], Z)));
let body = sew([fill(sides), walls]).capped();
part("mouse", body.hollow(wall, body.select_faces(|centre, normal| normal.z < -0.9)), #{ colour: "#6b7280" })
