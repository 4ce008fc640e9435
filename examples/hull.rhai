// A dinghy's hull from a table of offsets, closed by a deck and a transom. In millimetres.

let length = parameter("length", 300.0, 150, 600);
let beam = parameter("beam", 105.0, 60, 160);
let depth = parameter("depth", 48.0, 30, 80);

// One row for each station, from the transom to the stem: control points from the keel to the
// sheer, as shares of the length, half the beam and the depth.
let offsets = [
    [[0.00, 0, 0.30], [0.00, 0.40, 0.34], [0.00, 0.70, 0.50], [0.00, 0.72, 1.00]],
    [[0.20, 0, 0.04], [0.20, 0.60, 0.10], [0.20, 0.95, 0.30], [0.20, 0.98, 0.90]],
    [[0.50, 0, -0.04], [0.50, 0.70, 0.02], [0.50, 1.06, 0.20], [0.52, 1.10, 0.88]],
    [[0.72, 0, 0.00], [0.76, 0.25, 0.12], [0.80, 0.52, 0.45], [0.84, 0.68, 1.08]],
    [[0.84, 0, 0.08], [0.95, 0.00, 0.20], [0.98, 0.00, 0.70], [1.00, 0.00, 1.30]],
];
let port = nurbs_surface(offsets).stretched([length, beam / 2, depth]);

// The deck is cambered: each of its beams is a parabola from one sheer to the other.
let sheer = port.iso_curve("u", 1).points();
let deck = nurbs_surface(sheer.map(|p| [p, [p.x, 0, p.z + 0.4 * p.y], p.mirrored(Y)]));

part("hull", sew([port, port.mirrored(Y), deck]).capped(), #{ colour: "#b5533c" })
