#!/usr/bin/env bash
# Draws the README's gallery and the pictures of viewer.md. BATTEN names a program built already.
set -euo pipefail
cd "$(dirname "$0")/../.."
batten() { ${BATTEN:-cargo run --release -p batten-cli --features view --} "$@"; }

batten view examples/{mug,bottle,enclosure,bolt,pipe,nameplate,star_vase,duct,terrain,mouse,vase,propeller,lampshade,stool,knot}.rhai \
    --size 320x300 --per-row 5 --screenshot docs/images/gallery.jpg
batten view data/cages/stool.obj --scheme catmull-clark --levels 4 --show net --panel \
    --size 1000x680 --screenshot docs/images/preview.png
batten edit data/section.csv --mode nurbs --comb --construction --size 1000x680 \
    --screenshot docs/images/editor.png
