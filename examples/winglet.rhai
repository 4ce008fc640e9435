// A wing that bends up into a winglet, with a hole for its spar. In millimetres.

let span = parameter("span", 300.0, 200, 500);
let cant = parameter("cant", 70.0, 30, 85).degrees;

let side = |sign| bezier([[0, 0], [0, sign * 0.08], [0.35, sign * 0.11], [1, sign * 0.002]]);
let foil = join([side.call(1).reversed(), side.call(-1), line([1, -0.002], [1, 0.002])]).rotated(X, 90.degrees);
let station = |chord, roll, place| foil.scaled(chord).rotated(X, roll).translated(place);
let up = Y.rotated(X, cant);

let root = station.call(120, 0, [0, 0, 0]);
let tip = station.call(80, 0, [20, span, 0]);
let knee = point([35, span + 25, 0]) + up * 25;
let blend = loft([tip, station.call(60, cant, knee), station.call(30, cant, knee + up * 50 + X * 35)], #{ start_tangent: root });
let wing = sew([loft([root, tip]), blend]).capped();
part("wing", wing.difference(cylinder(3, 0.8 * span).rotated(X, -90.degrees).translated(X * 42)), #{ colour: "#c8ccd2" })
