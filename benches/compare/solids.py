"""Batten beside Open CASCADE on CAD files, Booleans and fillets."""

import json
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from statistics import geometric_mean

from bench import Bench, Failure, Ratio, Report, duration, judged

SUFFIXES = (".step", ".stp", ".iges", ".igs")
# The two take turns after so many cases, so that both meet the machine in the same mood.
TURN = 8
# A file that takes the peer longer than this should never take Batten longer still.
NOTABLE_SECONDS = 0.05

Pair = tuple[Report, Report]


def by_peer(bench: Bench, task: str, items: Sequence[object]) -> Iterator[Report]:
    for start in range(0, len(items), TURN):
        turn = items[start : start + TURN]
        report = bench.report("occt_solids_peer.py", task, bench.runs(3), *turn)
        yield from (result and result | {"name": report["name"]} for result in report["results"])


def mean(
    work: str, pairs: list[Pair], figure: Callable[[Report], float], target: float | None
) -> Ratio:
    ours, theirs = (geometric_mean(figure(pair[k]) for pair in pairs) for k in (0, 1))
    return Ratio(work, ours, pairs[0][1]["name"], theirs, target)


def tessellated(bench: Bench, path: Path, tolerance: float) -> Report:
    """The best figures of the whole command, each run of which starts cold."""
    options = ("-o", os.devnull, "--format", "ply", "--threads", bench.threads, "--json", "--quiet")
    command = ("batten", "tessellate", path, "-t", tolerance, *options)
    reports = [bench.report(*command) for _ in range(bench.runs(3))]
    seconds = {key: min(each["seconds"][key] for each in reports) for key in ("read", "compute")}
    return seconds | {"faces": reports[0]["faces"]}


def cad(bench: Bench) -> None:
    paths = sorted(path for path in bench.cad.iterdir() if path.suffix.lower() in SUFFIXES)
    columns = ("File", "Reading", "Its", "Meshing", "Its", "Triangles", "Its", "No slower")
    table, pairs = bench.table("Each CAD file", *columns, note="Its: Open CASCADE's figure."), []
    for path, theirs in zip(paths, by_peer(bench, "files", paths), strict=True):
        if not theirs.get("faces"):
            continue
        try:
            ours = tessellated(bench, path, theirs["tolerance"])
        except Failure:
            table.add(path.name, "**refused**", *[""] * (len(columns) - 2))
            continue
        pairs.append((ours, theirs))
        times = (duration(each[key]) for key in ("read", "compute") for each in (ours, theirs))
        is_notable = theirs["compute"] > NOTABLE_SECONDS
        verdict = judged("1×", ours["compute"] <= theirs["compute"]) if is_notable else ""
        table.add(path.name, *times, f"{ours['faces']:,}", f"{theirs['faces']:,}", verdict)
    if not pairs:
        raise Failure(f"{bench.cad} has no STEP or IGES file with faces")
    triangles = mean("Triangles for those files", pairs, lambda it: it["faces"], 1.25)
    triangles.show = "{:,.0f}".format
    bench.ratios += [
        mean(f"{len(pairs)} CAD files, meshing", pairs, lambda it: it["compute"], 8),
        mean("The same, reading and meshing", pairs, lambda it: it["read"] + it["compute"], 12),
        triangles,
    ]


def cases(bench: Bench, work: str, path: Path, target: float | None) -> None:
    """A case is left out if it says that Open CASCADE gets it wrong, or if either cannot do it."""
    listed = json.loads(path.read_text())
    expressions = [json.dumps(case["expression"]) for case in listed if case.get("occt", True)]
    pairs = []
    for expression, theirs in zip(expressions, by_peer(bench, "solids", expressions), strict=True):
        with suppress(Failure):
            if theirs:
                ours = bench.batten("solid", expression, runs=3)
                pairs.append(({"compute": ours["seconds"]}, theirs))
    if not pairs:
        raise Failure(f"{path} has no case that both can do")
    title = f"{len(pairs)} of {len(listed)} {work}"
    bench.ratios.append(mean(title, pairs, lambda it: it["compute"], target))


def booleans(bench: Bench) -> None:
    cases(bench, "Booleans of primitives", bench.booleans, 3)


def fillets(bench: Bench) -> None:
    cases(bench, "solids with every edge rounded", Path(__file__).parent / "fillets.json", None)
