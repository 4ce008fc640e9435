// A square plate with rows of round holes.

let side = parameter("side", 32);
let holes = [];
for i in 0..side {
    for j in 0..side {
        holes.push(circle([10 * i + 5, 10 * j + 5], 3));
    }
}
let width = 10 * side;
let outline = polyline([[0, 0], [width, 0], [width, width], [0, width]], #{ closed: true });
extrude(planar(outline, holes), Z * 5)
