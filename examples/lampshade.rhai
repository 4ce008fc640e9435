// A lampshade with spiral flutes: a formula, fitted to a tolerance and thickened. In millimetres.

let height = parameter("height", 110.0, 70, 200);
let radius = parameter("radius", 70.0, 55, 120);
let flutes = parameter("flutes", 9, 3, 12);
let twist = parameter("twist", 60.0, 0, 90); // degrees, from bottom to top

let shade = from_function(
    |angle, up| {
        let bell = radius * (0.3 + 0.7 * cos(up * PI / 2));
        let ripple = 1 + 0.08 * (1 - up) * cos(flutes * (angle - twist.degrees * up));
        [bell * ripple * cos(angle), bell * ripple * sin(angle), height * up]
    },
    [0, TAU],
    [0, 1],
    0.1,
);

part("lampshade", shade.thicken(1.2, 0.02), #{ colour: "#e8c170" })
