// A vase with a wall of even thickness: one profile, revolved and thickened. In millimetres.

let height = parameter("height", 150.0, 80, 300);
let radius = parameter("radius", 50.0, 30, 90);
let neck = parameter("neck", 0.3, 0.25, 0.6); // as a share of the radius
let wall = parameter("wall", 2.0, 0.8, 3);

// Control points, from the axis to the lip. The first four make the base flat.
let outline = [
    [0, 0], [0.2, 0], [0.4, 0], [0.55, 0],
    [0.85, 0.1], [1.15, 0.45], [neck, 0.72], [neck, 0.9], [neck + 0.3, 1],
];
let profile = nurbs_curve(outline.map(|p| [p.x * radius, 0, p.y * height]));

part("vase", revolve(profile, Z).thicken(-wall), #{ colour: "#3d7ea6" })
