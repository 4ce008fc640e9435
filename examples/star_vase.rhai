// A twisted star, swept and hollowed to an even wall. In millimetres.

let points = parameter("points", 6, 5, 8);
let twist = parameter("twist", 60.0, 0, 120).degrees;
let wall = parameter("wall", 1.6, 1, 3);

let tips = linspace(0, TAU, 2 * points + 1).map(|angle, k| (X * if k % 2 == 0 { 40 } else { 27 }).rotated(Z, angle));
tips.pop();
let star = planar(polyline(tips, #{ closed: true }));
let block = sweep(star, line([0, 0, 0], Z * 140), #{ twist: twist, scale: [0.8, 1.1, 0.8, 1] });
part("vase", block.hollow(wall, block.select_faces(|centre, normal| normal.z > 0.9)), #{ colour: "#8a6fb5" })
