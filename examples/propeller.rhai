// A propeller: lofted blades united with a bored hub. In millimetres.

let blades = parameter("blades", 3, 2, 6);
let diameter = parameter("diameter", 160.0, 110, 260);
let pitch = parameter("pitch", 110.0, 60, 200); // the advance in one turn
let bore = parameter("bore", 5.0, 2, 10);

let hub = 10 + blades; // its radius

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
    let radius = lerp(hub - 3, diameter / 2, station[0]);
    foil(station[2])
        .scaled(station[1])
        .translated([radius, station[3], 0])
        .rotated(X, atan(pitch / (TAU * radius))) // so that every station advances alike
});
let blade = loft(sections, #{ aligned: false }).capped();

let all = [cylinder(hub, 16).translated(Z * -8)];
for k in 0..blades {
    all.push(blade.rotated(Z, TAU * k / blades));
}
part("propeller", union(all).difference(cylinder(bore / 2, 16).translated(Z * -8)), #{ colour: "#c9973f" })
