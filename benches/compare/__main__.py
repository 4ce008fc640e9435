"""Builds the peers, times them beside Batten, and prints the tables as Markdown.

It needs Linux, Python 3.11, g++, OpenSubdiv and CGAL (Debian: libosd-dev, libcgal-dev).
"""

import argparse
import os
import platform
import sys
import tempfile
from pathlib import Path

import alone
import plot
import solids
import versus
from bench import HERE, ROOT, Bench, Failure, Table
from build import build_batten, build_peers, build_python

SECTIONS = {
    "cad": solids.cad,
    "booleans": solids.booleans,
    "fillets": solids.fillets,
    "tessellation": versus.tessellation,
    "fine": versus.fine,
    "holes": alone.holes,
    "grid": versus.grid,
    "subdivision": versus.subdivision,
    "fitting": versus.fitting,
    "commands": versus.commands,
    "threads": alone.threads,
    "scale": alone.scale,
    "streaming": alone.streaming,
}
MODELS = [
    "can",
    "crease",
    "far-torus",
    "quilt",
    "saddle",
    "sphere",
    "spike",
    "torus",
    "waves",
    "weights",
]


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python3 benches/compare", description=__doc__)
    add = parser.add_argument
    data, temporary = ROOT / "data", Path(tempfile.gettempdir())
    add("models", nargs="*", type=Path, default=[data / "vase.obj"], metavar="MODEL",
        help="untrimmed surfaces to join the ten test models; the first also takes the rows "
        "of a single model (default: the vase)")  # fmt: skip
    add("--cad", type=Path, default=data, metavar="FOLDER", help="of STEP and IGES files")
    add("--booleans", type=Path, default=HERE / "booleans.json", metavar="FILE.json",
        help="cases in the form of the default, booleans.json")  # fmt: skip
    add("--cage", type=Path, default=data / "cages/stool.obj", help="for the quad schemes")
    add("--triangles", type=Path, default=data / "cages/octahedron.obj", help="the cage for Loop")
    add("--rows", nargs="+", choices=SECTIONS, default=list(SECTIONS), help="(default: all)")
    add("--threads", type=int, default=2, help="(default: 2)")
    add("--quick", action="store_true", help="one run at small sizes, to see that all works")
    add("--plot", type=Path, metavar="FILE.svg", help="draw the ratios to the peers")
    add("--build", type=Path, default=temporary / "batten-peers", metavar="FOLDER",
        help="where the peers are built; those found there are used as they are")  # fmt: skip
    add("--python", type=Path, help="one that has requirements.txt (default: made in FOLDER)")
    return parser.parse_args()


def processor() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.machine())


def main() -> None:
    args = arguments()
    for path in (*args.models, args.booleans, args.cage, args.triangles):
        if not path.is_file():
            raise Failure(f"there is no file {path}")
    if not args.cad.is_dir():
        raise Failure(f"there is no folder {args.cad}")
    cores = sorted(os.sched_getaffinity(0))
    if not 0 < args.threads <= len(cores):
        raise Failure(f"--threads must be from 1 to {len(cores)}, the number of cores")
    programs, compiler = build_batten()
    modules = {SECTIONS[row].__module__ for row in args.rows}
    if versus.__name__ in modules:
        programs |= build_peers(args.build)
    if modules != {alone.__name__}:
        programs["python"] = args.python or build_python(args.build)
    # Whatever a peer's own idea of threads, it gets the same cores.
    os.sched_setaffinity(0, cores[: args.threads])
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(
            programs=programs,
            folder=Path(folder),
            models=[*args.models, *(ROOT / f"data/{name}.obj" for name in MODELS)],
            cad=args.cad,
            booleans=args.booleans,
            cage=args.cage,
            triangles=args.triangles,
            threads=args.threads,
            quick=args.quick,
        )
        for row in args.rows:
            print(f"measuring: {row}", file=sys.stderr)
            SECTIONS[row](bench)

    setting = f"{args.threads} threads of {processor()}"
    if args.quick:
        setting = f"Quick mode, so the figures mean nothing. {setting}"
    print(f"{setting}; Batten built by {compiler} with the default flags.\n")
    ratios = Table("Beside the peers", "Work", "Batten", "Peer", "Its figure", "Ratio", "Target")
    for row in bench.ratios:
        ratios.add(row.work, row.show(row.ours), row.peer, row.show(row.theirs), *row.verdict())
    for table in (ratios, *bench.tables.values()):
        if table.rows:
            print(table)
    if args.plot:
        args.plot.write_text(plot.draw(bench.ratios, setting), encoding="utf-8")


if __name__ == "__main__":
    try:
        main()
    except Failure as failure:
        sys.exit(f"error: {failure}")
