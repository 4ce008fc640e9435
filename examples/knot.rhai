// A torus knot: a rounded square swept round a closed path. In millimetres.

let p = parameter("p", 2, 1, 4); // turns round the axis
let q = parameter("q", 3, 1, 7); // turns through the ring
let radius = parameter("radius", 30.0, 25, 60);
let width = parameter("width", 12.0, 2, 14);
let twists = parameter("twists", 0, 0, 6);

if [2, 3].some(|factor| p % factor == 0 && q % factor == 0) {
    throw "p and q must share no factor, or the path runs over itself";
}

let points = linspace(0, TAU, 24 * max(p, q) + 1).map(|t| {
    point(1 + 0.45 * cos(q * t), 0, 0.45 * sin(q * t)).rotated(Z, p * t) * radius
});
points.pop(); // the last repeats the first
let path = interpolate(points, #{ closed: true, degree: 5, parameters: "uniform" });

// Where strands pass each other, the band must fit between them however it is turned.
let room = 2 * radius;
for i in 0..ceiling(points.len() / q) { // the rest of the knot repeats this part
    let gaps = points.map(|other| norm(other - points[i]));
    for (gap, k) in gaps {
        if k != i && gap < gaps[k - 1] && gap <= gaps[(k + 1) % gaps.len()] {
            room = min(room, gap);
        }
    }
}
if width > 0.75 * room {
    width = 0.75 * room;
    print(`the strands leave room for a width of ${round(10 * width) / 10}`);
}

let square = [[1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1], [1, 0]];
let profile = periodic(2, square).scaled(width / 2);

let knot = sweep(profile, path, #{ frame: Z, twist: twists * TAU, tolerance: 0.01 });
part("knot", knot, #{ colour: "#7a5aa6" })
