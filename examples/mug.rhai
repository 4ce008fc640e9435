// A mug: a swept handle blended into a turned body, which is then scooped out. In millimetres.

let radius = parameter("radius", 40.0, 30, 50);
let height = parameter("height", 95.0, 80, 120);
let wall = parameter("wall", 4.0, 3, 6);

let path = [[-2, 0.8], [20, 0.8], [30, 0.6], [20, 0.3], [-2, 0.22]].map(|p| [radius + p.x - 4, 0, p.y * height]);
let handle = sweep(planar(ellipse([0, 0], X * 7, Y * 4)), interpolate(path), #{ frame: Y, tolerance: 0.001 });
let body = union(cylinder(radius, height), handle);
let mug = body.fillet(body.select_edges("new"), 3).difference(cylinder(radius - wall, height).translated(Z * wall));
part("mug", mug.fillet(mug.select_edges("circle"), wall / 3), #{ colour: "#4f7fb5" })
