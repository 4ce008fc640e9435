// A duct from a rectangle to a circle, with collars and an even wall. In millimetres.

let width = parameter("width", 160.0, 100, 240);
let bore = parameter("bore", 100.0, 70, 130);
let wall = parameter("wall", 2.0, 1, 4);

let inlet = rectangle(width, 80);
let outlet = circle([0, 20, 120], bore / 2);
let skin = sew([extrude(inlet, Z * -30), loft([inlet, outlet]), extrude(outlet, Z * 30)]).capped();
part("duct", skin.hollow(wall, skin.select_faces(|centre, normal| abs(normal.z) > 0.999)), #{ colour: "#8fa3b0" })
