// A motor's mounting plate: a rounded rectangle with a bore, a ring of bolt holes and two slots.
// In millimetres.

let width = parameter("width", 120.0, 100, 200);
let depth = parameter("depth", 70.0, 60, 120);
let thickness = parameter("thickness", 5.0, 1, 20);
let bore = parameter("bore", 26.0, 10, 32);
let bolts = parameter("bolts", 6, 3, 12);

// A rectangle about the origin, with corners of this radius.
fn rounded_rectangle(width, depth, radius) {
    let x = width / 2 - radius;
    let y = depth / 2 - radius;
    let centres = [[x, y], [-x, y], [-x, -y], [x, -y]];
    let corners = centres.map(|centre, k| arc(centre, radius, k * 90.degrees, 90.degrees));
    let pieces = [];
    for (corner, k) in corners {
        pieces.push(corner);
        let next = corners[(k + 1) % 4].start();
        if norm(next - corner.end()) > 1e-9 {
            pieces.push(line(corner.end(), next));
        }
    }
    join(pieces)
}

let holes = [circle([0, 0], bore / 2)];
for k in 0..bolts {
    holes.push(circle([bore / 2 + 9, 0], 2.5).rotated(Z, TAU * k / bolts));
}
let slot = rounded_rectangle(7, depth - 26, 3.5).translated([width / 2 - 13, 0]);
holes += [slot, slot.mirrored(X)];

let face = planar(rounded_rectangle(width, depth, 10), holes);
part("plate", extrude(face, Z * thickness), #{ colour: "#9aa7b1" })
