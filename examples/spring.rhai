// A compression spring: a circle swept along a helix. In millimetres.

let radius = parameter("radius", 15.0, 6, 40);
let wire = parameter("wire", 3.0, 0.5, 5); // its diameter
let gap = parameter("gap", 5.0, 0.5, 15); // between the coils
let turns = parameter("turns", 6.0, 1, 12);

let path = helix(radius, wire + gap, turns, 0.002);
let coil = sweep(circle([0, 0], wire / 2), path, #{ tolerance: 0.002 });

part("spring", coil.capped(), #{ colour: "#8c949c" })
