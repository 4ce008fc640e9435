// A Y pipe: three rods united, less their bores. In millimetres.

let bore = parameter("bore", 30.0, 20, 40);
let wall = parameter("wall", 3.0, 2, 5);
let spread = parameter("spread", 35.0, 25, 60).degrees; // of each branch from the axis

fn fork(radius, spread) {
    union([PI, spread, -spread].map(|angle| cylinder(radius, 80).rotated(Y, angle)) + [sphere(radius)])
}
part("pipe", fork(bore / 2 + wall, spread).difference(fork(bore / 2, spread)), #{ colour: "#b5654f" })
