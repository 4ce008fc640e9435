// A tile of terrain, from the greys of a picture. In millimetres.

let side = parameter("side", 100.0, 60, 200);
let relief = parameter("relief", 25.0, 5, 40);

let ground = interpolate_surface(read_heights("data/terrain.png", [side, side, relief]), #{ parameters: ["uniform", "uniform"] });
let rim = edges(ground.translated(Z * 5));
let walls = rim.map(|edge| ruled(edge, edge.onto_plane([0, 0, 0], Z)));
part("terrain", sew([ground.translated(Z * 5), walls]).capped(), #{ colour: "#7fa55f" })
