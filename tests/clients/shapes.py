"""Shapes that CAD writers get wrong, as free-form OBJ, with their measures in closed form."""

from dataclasses import dataclass
from math import atan2, pi, sqrt

CORNER = sqrt(0.5)
SQUARE = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)]


@dataclass
class Curve:
    """A plane curve. Its points are (x, y, weight)."""

    degree: int
    knots: list
    points: list


def circle(pace=1):
    """Every pace gives the unit circle, but with another parameter along each quarter."""
    points = [(x, y, (CORNER if i % 2 else 1) * pace**i) for i, (x, y) in enumerate(SQUARE)]
    return Curve(2, [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4], points)


def polyline(*points):
    return Curve(1, [0, *range(len(points)), len(points) - 1], [(x, y, 1) for x, y in points])


def surface(u, v, points):
    """The control points are (x, y, z, weight), and u varies fastest."""
    ranges = (f"{c.knots[c.degree]} {c.knots[-c.degree - 1]}" for c in (u, v))
    lines = ["v {} {} {} {}".format(*point) for point in points]
    lines += ["cstype rat bspline", f"deg {u.degree} {v.degree}"]
    lines += [" ".join(["surf", *ranges, *map(str, range(-len(points), 0))])]
    lines += [f"parm {name} {' '.join(map(str, c.knots))}" for name, c in (("u", u), ("v", v))]
    return "\n".join([*lines, "end\n"])


def swept(profile, ring=None, scale=1, shift=0):
    """A profile in (radius, z) carried round a ring, which is the unit circle unless given."""
    ring = ring or circle()
    points = [
        (scale * r * x + shift, scale * r * y, scale * z, w * weight)
        for r, z, w in profile.points
        for x, y, weight in ring.points
    ]
    return surface(ring, profile, points)


def sphere(radius=1, shift=0):
    half = [(y, -x, w) for x, y, w in circle().points[:5]]
    return swept(Curve(2, [0, 0, 0, 1, 1, 2, 2, 2], half), scale=radius, shift=shift)


def dome(z, pace):
    return swept(Curve(2, [0, 0, 0, 1, 1, 1], [(1, 0, 1), (1, z, CORNER), (0, z, 1)]), circle(pace))


def quad(*corners):
    side = polyline((0, 0), (1, 0))
    return surface(side, side, [(*corner, 1) for corner in corners])


def lid(z, left=-1, right=1):
    return quad((left, -1, z), (right, -1, z), (left, 1, z), (right, 1, z))


def trimmed(face, *loops):
    """The first loop is the outline. Each is a curve with its centre and its radius in (u, v)."""
    curves, statements = [], []
    for number, (curve, centre, radius) in enumerate(loops, 1):
        curves += [f"vp {centre + radius * x} {0.5 + radius * y} {w}" for x, y, w in curve.points]
        curves += ["cstype rat bspline", f"deg {curve.degree}"]
        curves += ["curv2 " + " ".join(map(str, range(-len(curve.points), 0)))]
        curves += ["parm u " + " ".join(map(str, curve.knots)), "end"]
        kind = "trim" if number == 1 else "hole"
        statements += [f"{kind} 0 {curve.knots[-1]} {number - len(loops) - 1}"]
    return "\n".join([*curves, face.removesuffix("end\n"), *statements, "end\n"])


BALL = 4 * pi / 3
OUTLINE = polyline((1, 1), (-1, 1), (-1, -1), (1, -1), (1, 1))
WALL = polyline((1, 0), (1, 1))
CAN = polyline((0, 0), (1, 0), (1, 1), (0, 1))
# The uniform quadratic of a square, whose area is that of the square less a sixth.
PERIODIC = Curve(2, list(range(9)), OUTLINE.points + OUTLINE.points[1:2])
# The unit circle as four separate arcs, whose weights do not match at the joints.
ARCS = Curve(
    2,
    [i // 3 for i in range(15)],
    [(x, y, w * (1 + k)) for k in range(4) for x, y, w in circle().points[2 * k : 2 * k + 3]],
)
BORED_LIDS = "".join(trimmed(lid(z), (OUTLINE, 0.5, 0.5), (circle(), 0.5, 0.25)) for z in (0, 1))

# The text, the volume, the counts of solids, shells and faces, and the count of planes.
SOLIDS = {
    "hollow": (sphere(1) + sphere(2), 7 * BALL, (1, 2, 2), 0),
    "thin-wall": (sphere(1) + sphere(0.9999), (1 - 0.9999**3) * BALL, (1, 2, 2), 0),
    "ball-in-void": (sphere(2) + sphere(1) + sphere(3), 20 * BALL, (2, 3, 3), 0),
    "apart": (sphere(1) + sphere(1, shift=5), 2 * BALL, (2, 2, 2), 0),
    "crossing": (sphere(2) + sphere(1, shift=1.2), 9 * BALL, (2, 2, 2), 0),
    "ball-in-ring": (
        swept(polyline((2, -2), (3, -2), (3, 2), (2, 2), (2, -2))) + sphere(),
        20 * pi + BALL,
        (2, 2, 5),
        2,
    ),
    "unlike-paces": (dome(1, pace=1) + dome(-1, pace=2), BALL, (1, 1, 3), 0),
    "cone": (swept(polyline((0, 0), (1, 0), (0, 3))), pi, (1, 1, 2), 1),
    "creased-can": (swept(CAN), pi, (1, 1, 3), 2),
    "repeated-point": (swept(polyline((0, 0), (1, 0), (1, 0), (1, 1), (0, 1))), pi, (1, 1, 3), 2),
    "periodic": (swept(CAN, PERIODIC), 10 / 3, (1, 1, 3), 2),
    "separate-arcs": (
        swept(WALL, ARCS) + "".join(trimmed(lid(z), (ARCS, 0.5, 0.5)) for z in (0, 1)),
        pi,
        (1, 1, 6),
        2,
    ),
    "t-junction": (
        swept(WALL, OUTLINE) + lid(0) + lid(1, right=0.3) + lid(1, 0.3),
        4,
        (1, 1, 7),
        7,
    ),
    "bored": (
        swept(WALL, OUTLINE) + swept(polyline((0.5, 0), (0.5, 1))) + BORED_LIDS,
        4 - pi / 4,
        (1, 1, 7),
        6,
    ),
    "tiny": (sphere(1e-3), 1e-9 * BALL, (1, 1, 1), 0),
    "huge": (sphere(1e5), 1e15 * BALL, (1, 1, 1), 0),
}

# A strip of the unit cylinder whose u runs along the axis and whose v is a quarter turn. The hole
# is centred, and reaches 1/4 either way in both.
QUARTER = Curve(2, [0, 0, 0, 1, 1, 1], circle().points[:3])
STRIP = surface(WALL, QUARTER, [(x, y, z, w) for x, y, w in QUARTER.points for z in (0, 1)])


def _quarter_angle(t):
    basis = [(1 - t) ** 2, 2 * t * (1 - t) * CORNER, t**2]
    return atan2(basis[1] + basis[2], basis[0] + basis[1])


# The text, the area and the count of faces.
SHEETS = {
    "window": (
        trimmed(STRIP, (OUTLINE, 0.5, 0.5), (OUTLINE, 0.5, 0.25)),
        pi / 2 - (_quarter_angle(0.75) - _quarter_angle(0.25)) / 2,
        1,
    ),
    "three-on-an-edge": (
        "".join(quad((0, 0, 0), (x, y, 0), (0, 0, 1), (x, y, 1)) for x, y in SQUARE[:5:2]),
        3,
        3,
    ),
    "tube": (swept(WALL), 2 * pi, 1),
}

# The script and the volume.
SCRIPTS = {
    # The section y = ±√x (1 − x) / 10, traced so that it comes to rest at its tail.
    "sharp-tail": (
        """let points = linspace(-1, 1, 41).map(|s| {
            let x = (1 - cos(PI * s)) / 2;
            point(120 * x, 12 * sign(s) * sqrt(x) * (1 - x), 0)
        });
        let section = interpolate(points, #{ parameters: "uniform" }).rotated(Z, 0.05);
        loft([section, section.translated(Z * 100)]).capped()""",
        120 * 12 * 8 / 15 * 100,
    ),
    "shifted-seam": (
        """let torus = |u, v| {
            let radius = 2 + cos(u + 0.3 * v);
            [radius * cos(v), radius * sin(v), sin(u + 0.3 * v)]
        };
        sew([from_function(torus, [0, TAU], [0, TAU], 0.000001)])""",
        4 * pi**2,
    ),
}
