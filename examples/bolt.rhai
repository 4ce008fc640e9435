// A bolt and its nut. The thread is a round section, off centre, that twists along the shank.

let size = parameter("size", 10.0, 6, 16);      // the thread's outer diameter, in millimetres
let turns = parameter("turns", 10, 6, 14);
let pitch = size / 5;

let screw = |play| sweep(planar(circle([pitch / 4, 0], size / 2 - pitch / 4 + play)),
    line([0, 0, 0], Z * pitch * turns), #{ twist: turns * TAU, tolerance: size / 2000 });
let blank = cylinder(0.92 * size, 0.7 * size);
let hexagon = blank.chamfer(blank.select_edges("circle"), 0.11 * size).intersection(extrude(planar(polygon(6, 0.9 * size)), Z * size));

let bolt = union(hexagon.translated(Z * -0.7 * size), screw.call(0));
let nut = hexagon.translated(Z * pitch * (turns - 4.5)).difference(screw.call(0.2));
[part("bolt", bolt, #{ colour: "#9aa3ad" }), part("nut", nut, #{ colour: "#c9a04f" })]
