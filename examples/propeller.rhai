// A propeller in one piece: lofted blades that grow out of holes in the flats of a bored hub.
// In millimetres.

let blades = parameter("blades", 3, 2, 6);
let diameter = parameter("diameter", 160.0, 110, 260);
let pitch = parameter("pitch", 110.0, 60, 200); // the advance in one turn
let bore = parameter("bore", 5.0, 2, 10);

let flats = 2 * blades;
let hub = max(10 + blades, 6.5 / tan(PI / flats)); // from the axis to a flat that holds a root
let half_flat = hub * tan(PI / flats);
let half_height = 7;

// A cambered foil of chord 1 across the x axis, with a sharp tail.
fn foil(thickness) {
    let t = thickness;
    nurbs_curve([
        [0, -0.6, 0], [0, -0.2, 0.06 + 0.5 * t], [0, 0.25, 0.06 + 0.7 * t], [0, 0.4, 0.3 * t],
        [0, 0.4, -0.3 * t], [0, 0.25, 0.04 - 0.5 * t], [0, -0.2, 0.06 - 0.3 * t], [0, -0.6, 0],
    ])
}

// Each station: its place from hub to tip, and its chord, thickness and skew.
let stations = [
    [0.00, 10, 0.45, 0], [0.12, 13, 0.30, 0], [0.35, 22, 0.15, 0.5], [0.60, 24, 0.10, 0],
    [0.85, 17, 0.09, -3], [0.96, 10, 0.10, -6], [1.00, 4, 0.16, -8.5],
];
let sections = stations.map(|station| {
    let radius = lerp(hub, diameter / 2, station[0]);
    foil(station[2])
        .scaled(station[1])
        .translated([radius, station[3], 0])
        .rotated(X, atan(pitch / (TAU * radius))) // so that every station advances alike
});
let blade = loft(sections, #{ aligned: false });

let corners = [[-1, -1], [1, -1], [1, 1], [-1, 1]].map(|c| [hub, c.x * half_flat, c.y * half_height]);
let flat = polyline(corners, #{ closed: true });

let pieces = [extrude(circle([0, 0, -half_height], bore / 2), Z * 2 * half_height)];
for k in 0..flats {
    let side = if k % 2 == 0 { [planar(flat, sections[0]), blade] } else { planar(flat) };
    pieces.push(side.rotated(Z, TAU * k / flats));
}

// The caps are the hub's two ends, each with the bore as a hole, and the tips of the blades.
part("propeller", sew(pieces).capped(), #{ colour: "#c9973f" })
