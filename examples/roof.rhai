// A saddle roof: the Coons patch of two arches and two hanging eaves, thickened into a slab.
// A model at 1:100, in millimetres.

let length = parameter("length", 120.0, 80, 200);
let width = parameter("width", 80.0, 60, 140);
let rise = parameter("rise", 25.0, 5, 28); // of the arches
let sag = parameter("sag", 10.0, 1, 25); // of the eaves
let slab = parameter("slab", 2.0, 0.5, 5);

let corners = [[-1, -1], [1, -1], [1, 1], [-1, 1]].stretched([length / 2, width / 2, 1]);
let sides = [-sag, rise, -sag, rise].map(|lift, k| {
    let from = corners[k];
    let to = corners[(k + 1) % 4];
    arc_through(from, lerp(from, to, 1/2) + Z * lift, to)
});

part("roof", coons(sides).thicken(slab), #{ colour: "#d8d2c4" })
