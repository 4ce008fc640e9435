#!/bin/sh
# Draws the pictures of docs/curves.md. Run it from the project's root.
set -eu

plot() {
    name=$1 title=$2 points=$3
    shift 3
    cargo run --quiet -- fit "data/$points" -o "docs/images/$name.svg" --title "$title" "$@"
}

plot interpolation "Cubic interpolation" section.csv --comb
plot catmull-rom "Centripetal Catmull–Rom" section.csv --comb --method catmull-rom --parameters centripetal
plot coons "Coons cubic, tripled ends" section.csv --comb --method coons --ends tripled
plot lagrange "One polynomial" section.csv --method lagrange
plot tolerance "Fitted to 0.0001" foil.dat --tolerance 0.0001 --basis
