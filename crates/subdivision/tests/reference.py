"""Prints reference.txt: what OpenSubdiv and CGAL make of the cages in cages/.

usage: reference.py BATTEN FOLDER_OF_PEER_DRIVERS > reference.txt

The drivers are those of benches/peers. Batten only triangulates the cages.
"""

import math
import subprocess
import sys
import tempfile
from pathlib import Path

LEVELS = "3"
KEPT_VERTICES = 10
OPEN = {"single-quad", "unused-vertices", "valence-300", "borders"}


def statements(path, keyword):
    lines = (line.split() for line in path.read_text().splitlines())
    return [words[1:] for words in lines if words[:1] == [keyword]]


def used_part(path):
    """The vertices that faces use, and the faces renumbered to suit."""
    faces = [[int(word) for word in face] for face in statements(path, "f")]
    number = {old: new + 1 for new, old in enumerate(sorted({v for face in faces for v in face}))}
    points = statements(path, "v")
    kept = [[float(x) for x in points[old - 1]] for old in number]
    return kept, [[number[v] for v in face] for face in faces]


def cases(name):
    """Each case's peer, scheme and border rule, and whether it is at the limit."""
    for scheme in ["catmull-clark"] + ["loop"] * (name != "valence-2"):
        for rule in ["edge-only"] + ["edge-and-corner"] * (name in OPEN - {"valence-300"}):
            yield from (("opensubdiv", scheme, rule, limit) for limit in (False, True))
    # CGAL has no creases, and gives a vertex of valence 2 a face with two sides.
    if name not in {"valence-2", "sharp-creases", "semi-sharp-creases", "corners"}:
        yield "cgal", "doo-sabin", "drop", False
        if name not in OPEN:
            yield "cgal", "sqrt3", "edge-only", False


def run(batten, drivers, cage, case, folder):
    peer, scheme, rule, limit = case
    plain, creases, out = folder / "cage.obj", folder / "creases", folder / "out.obj"
    tags = [
        words[2:] if words[0] == "crease" else ["corner", *words[2:]]
        for words in statements(cage, "t")
    ]
    creases.write_text("".join(" ".join(tag) + "\n" for tag in tags))
    if scheme in ("loop", "sqrt3"):
        subprocess.run(
            [batten, "subdivide", cage, "--triangulate", "-l", "0", "-qo", out], check=True
        )
        cage = out
    points, faces = used_part(cage)
    rows = [["v", *point] for point in points] + [["f", *face] for face in faces]
    plain.write_text("".join(" ".join(map(str, row)) + "\n" for row in rows))
    command = [drivers / peer, plain, scheme, LEVELS, "--runs", "1", "--out", out]
    if peer == "opensubdiv":
        command += ["--no-stencils", "--boundary", rule, "--creases", creases] + ["--limit"] * limit
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return used_part(out)[0]


def main(batten, drivers):
    print(
        "Written by reference.py. A case is: cage, scheme, border rule, limit or not, vertex count;"
    )
    print(
        "the means of all vertices' coordinates, and of their squares; then some of the vertices."
    )
    for cage in sorted((Path(__file__).parent / "cages").glob("*.obj")):
        for case in cases(cage.stem):
            with tempfile.TemporaryDirectory() as folder:
                points = run(batten, Path(drivers), cage, case, Path(folder))
            print(
                f"\n{cage.stem} {case[1]} {case[2]} {'limit' if case[3] else 'level'} {len(points)}"
            )
            means = [
                [math.fsum(x**k for x in xs) / len(points) for xs in zip(*points, strict=True)]
                for k in (1, 2)
            ]
            # Early vertices are the cage's own, where the special rules act.
            chosen = {round(len(points) ** (i / KEPT_VERTICES)) - 1 for i in range(KEPT_VERTICES)}
            for row in means + [points[i] for i in sorted(chosen)]:
                print(*(f"{x:.13f}" for x in row))


if __name__ == "__main__":
    main(*sys.argv[1:])
