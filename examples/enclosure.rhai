// An enclosure with rounded corners, four screw bosses and two cut-outs. In millimetres.

let length = parameter("length", 90.0, 60, 140);
let width = parameter("width", 60.0, 45, 90);
let wall = parameter("wall", 2.0, 1.2, 3);

let block = extrude(planar(rectangle(length, width, 6)), Z * 28);
block = block.fillet(block.select_edges(|middle, direction| middle.z < 1), 2);
let shell = block.hollow(wall, block.select_faces(|centre, normal| normal.z > 0.9));

let places = [[1, 1], [-1, 1], [-1, -1], [1, -1]].map(|s| [s.x * (length / 2 - 11), s.y * (width / 2 - 11), wall]);
shell = union(shell, places.map(|place| cylinder(4, 10).translated(place)));
shell = shell.fillet(shell.select_edges("new"), 1.5);

let port = extrude(planar(slot(12, 2.5)), Z * 10).rotated(X, 90.degrees).translated([0, 5 - width / 2, 12]);
let jack = cylinder(4, 10).rotated(Y, 90.degrees).translated([length / 2 - 5, 0, 15]);
let holes = places.map(|place| cylinder(1.3, 10).translated(place).translated(Z));
part("enclosure", shell.difference([port, jack, holes]), #{ colour: "#d9a441" })
