// A bottle with rounded edges, hollowed, and a thread round its neck. In millimetres.

let width = parameter("width", 70.0, 50, 90);
let height = parameter("height", 110.0, 70, 160);
let wall = parameter("wall", 1.5, 1, 2.5);

let body = extrude(planar(rectangle(width, 44, 12)), Z * height);
let bottle = union(body.fillet(body.select_edges("convex"), 4), cylinder(12, 20).translated(Z * height));
bottle = bottle.fillet(bottle.select_edges("new"), 3);
bottle = bottle.hollow(wall, bottle.select_faces(|centre, normal| centre.z > height + 19));

let ridge = sweep(planar(circle([0, 0], 0.9)), helix(12.2, 4, 2)).translated(Z * (height + 8));
part("bottle", union(bottle, ridge), #{ colour: "#5fa58a" })
