// A Y pipe: a branch filleted into a run of a wider bore, less both bores. In millimetres.

let bore = parameter("bore", 30.0, 24, 40);
let share = parameter("share", 0.7, 0.5, 0.8);      // the branch's bore, over the run's
let spread = parameter("spread", 45.0, 35, 80).degrees;

let fork = |wall| union(cylinder(bore / 2 + wall, 150).translated(Z * -50), cylinder(share * bore / 2 + wall, 90).rotated(Y, spread));
let outside = fork.call(3);
let pipe = outside.fillet(outside.select_edges("new"), 3).difference(fork.call(0));
part("pipe", pipe, #{ colour: "#b5654f" })
