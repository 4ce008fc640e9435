// A name plate with raised lettering and an engraved logo. In millimetres.

let name = parameter("name", "Batten");
let size = parameter("size", 16.0, 8, 22);
let relief = parameter("relief", 1.0, 0.4, 2);

let letters = extrude(text(name, size), Z * relief).translated([34, -0.36 * size, 3]);
let length = bounds(letters)[1].x + 8;
let plate = extrude(planar(rectangle(length, 32, 5)), Z * 3).translated(X * length / 2);
plate = plate.chamfer(plate.select_edges(|middle, direction| middle.z > 2), 0.8);

let logo = extrude(read("data/logo.svg"), Z * 3).translated([7, -10, 3 - relief]);
part("plate", union(plate, letters).difference(logo), #{ colour: "#c9a04f" })
