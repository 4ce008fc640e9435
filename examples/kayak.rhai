// A kayak's hull, lofted through a table of offsets, with an even skin. In millimetres.

let beam = parameter("beam", 1.0, 0.9, 1.2);    // a factor on the table's breadths
let skin = parameter("skin", 4.0, 2, 8);

let sides = read_table("data/kayak.csv").map(|row| {
    let x = row[0];
    interpolate([[x, 0, row[1]], [x, beam * row[2], row[3]], [x, beam * row[4], row[5]]], #{ degree: 2 })
});
let half = loft(sides);
let ends = [sides[0], sides[-1]].map(|side| ruled(side, side.mirrored(Y)));
let hull = sew([half, half.mirrored(Y), ends]);
part("kayak", thicken(hull, skin), #{ colour: "#d2603f" })
