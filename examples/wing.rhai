// A model aeroplane's wing, lofted from NACA four-digit sections. In millimetres.

let span = parameter("span", 400.0, 200, 800); // from root to tip
let chord = parameter("chord", 120.0, 60, 200); // at the root
let taper = parameter("taper", 0.45, 0.3, 1);
let sweep_back = parameter("sweep", 12.0, 0, 35); // degrees
let washout = parameter("washout", 3.0, 0, 8); // degrees
let root = parameter("root", 4415); // the NACA numbers
let tip = parameter("tip", 2410);

// The camber, its place along the chord, and the thickness that a NACA number stands for.
fn decode(number) {
    point(floor(number / 1000) / 100, max(floor(number / 100) % 10, 1) / 10, number % 100 / 100)
}

// A section of chord 1 in the xz plane: over the top, back underneath, and across the thin tail.
fn naca(shape) {
    let camber = shape[0];
    let place = shape[1];
    let points = linspace(-1, 1, 41).map(|s| {
        let x = 1 - cos(PI * s / 2); // the points crowd towards the nose
        let reach = if x < place { place } else { 1 - place };
        let mean = point(x, 0, camber * (1 - ((x - place) / reach) ** 2));
        let across = normalised([2 * camber * (x - place) / reach ** 2, 0, 1]);
        let half = 0.2969 * sqrt(x) - 0.126 * x - 0.3516 * x ** 2 + 0.2843 * x ** 3 - 0.1015 * x ** 4;
        mean - across * sign(s) * 5 * shape[2] * half
    });
    join([interpolate(points, #{ parameters: "uniform" }), line(points[-1], points[0])])
}

let sections = linspace(0, 1, 9).map(|t| {
    let out = sin(t * PI / 2); // the sections crowd towards the tip, where the shape changes most
    let curl = out ** 12;
    naca(lerp(decode(root), decode(tip), out))
        .translated([-1/4, 0, 0])
        .scaled(chord * lerp(1, taper, out) * (1 - 0.4 * curl))
        .rotated(Y, -washout.degrees * out)
        .translated([out * tan(sweep_back.degrees) + 0.04 * curl, out, 0.03 * out + 0.04 * curl] * span)
});

part("wing", loft(sections).capped(), #{ colour: "#d9dde3" })
