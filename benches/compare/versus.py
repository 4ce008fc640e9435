"""Batten beside the peers. Unless a row says otherwise, the input and result are in memory."""

import math
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import geometric_mean

from bench import Bench, Failure, Ratio, Report, duration, judged, megabytes
from build import crate_version

CURVO = f"curvo {crate_version('curvo')}"
TRUCK = f"truck-geometry {crate_version('truck-geometry')}"
# truck probes a cell's bilinear patch, which a saddle equals, so it stops at two triangles.
BEYOND_TRUCK = "saddle"


def mesh_with(bench: Bench, peers: tuple[str, ...], model: Path, tolerance: float) -> list[Report]:
    """Each peer's time and triangle count, which also go in a table with its mesh's error."""
    surfaces, reports = bench.as_obj(model), []
    meshes = [bench.folder / f"mesh-{peer}.obj" for peer in peers]
    for peer, mesh in zip(peers, meshes, strict=True):
        if peer == "batten":
            report = bench.batten("tessellate", surfaces, tolerance, "--out", mesh, runs=20)
            reports.append(report | {"name": "Batten", "faces": report["count"]})
        elif peer == "occt":
            runs = bench.runs(3)
            reports.append(bench.report("occt_peer.py", "mesh", surfaces, tolerance, runs, mesh))
        else:
            options = ("--out", mesh, "--threads", bench.threads, "--runs", bench.runs(3))
            report = bench.report("nurbs", surfaces, "truck", "adaptive", tolerance, *options)
            reports.append(report | {"name": TRUCK})

    def error(mesh: Path) -> float:
        samples = bench.size(60_000)
        found = bench.report("deviation.py", surfaces, mesh, samples, OMP_NUM_THREADS="1")
        return float(found["deviation"])

    columns = ("Model", "Tolerance", "Mesher", "Time", "Triangles", "Error ÷ tolerance")
    note = "The error is sampled both ways, so the true one is at least this. Sewing is not timed."
    table = bench.table("Each mesh", *columns, note=note)
    with ThreadPoolExecutor(bench.threads) as pool:
        for report, found in zip(reports, pool.map(error, meshes), strict=True):
            figures = (
                duration(report["seconds"]),
                f"{report['faces']:,}",
                f"{found / tolerance:.2f}",
            )
            table.add(model.stem, f"{tolerance:g}", report["name"], *figures)
    return reports


def tessellation(bench: Bench) -> None:
    tolerance = bench.tolerance(1e-3)
    models = bench.models[:3] if bench.quick else bench.models
    results = []
    for model in models:
        peers = ("batten", "occt") if model.stem == BEYOND_TRUCK else ("batten", "occt", "truck")
        results.append(mesh_with(bench, peers, model, tolerance))

    def means(work: str, peer: int, figure: str, target: float) -> Ratio:
        shared = [reports for reports in results if peer < len(reports)]
        ours, theirs = (geometric_mean(each[i][figure] for each in shared) for i in (0, peer))
        return Ratio(work, ours, shared[0][peer]["name"], theirs, target)

    triangles = means("Triangles for those meshes, geometric mean", 1, "faces", 2)
    triangles.show = "{:,.0f}".format
    bench.ratios += [
        means(f"{len(models)} models at {tolerance:g}, geometric mean", 1, "seconds", 60),
        means(f"The same, without the {BEYOND_TRUCK}", 2, "seconds", 4),
        triangles,
    ]


def fine(bench: Bench) -> None:
    model, tolerance = bench.models[0], bench.tolerance(1e-4)
    ours, occt = mesh_with(bench, ("batten", "occt"), model, tolerance)
    work = f"{model.stem} at {tolerance:g}"
    bench.ratios.append(Ratio(work, ours["seconds"], occt["name"], occt["seconds"], 120))
    against_memory(bench, work, ours)


def against_memory(bench: Bench, work: str, report: Report) -> None:
    """Sets a result beside the memory that it fills, in size and, if measured, in time."""
    columns = ("Work", "Result", "Peak memory", "Ratio", "Target", "Time", "Filling alone", "Ratio")
    note = "Filling alone allocates arrays of the result's sizes and writes a constant to them."
    size, peak, fill = report["bytes"], report["peak_bytes"], report["fill_seconds"]
    if peak is None:
        raise Failure("this system does not report peak memory")
    ratio = peak / size
    memory = megabytes(size), megabytes(peak), f"{ratio:.2f}", judged("under 2", ratio < 2)
    limit = (duration(fill), f"{report['seconds'] / fill:.1f}") if fill else ("", "")
    table = bench.table("Beside the limit of memory", *columns, note=note)
    table.add(work, *memory, duration(report["seconds"]), *limit)


def grid(bench: Bench) -> None:
    model, side = bench.models[0], 32 if bench.quick else 256
    surfaces, options = bench.as_obj(model), ("--threads", bench.threads, "--runs", bench.runs(3))
    theirs, peer = min(
        (bench.report("nurbs", surfaces, peer, "grid", side, *options)["seconds"], name)
        for peer, name in (("curvo", CURVO), ("truck", TRUCK))
    )
    for task, result, target in (("grid", "points and normals", 5), ("grid-mesh", "mesh", None)):
        ours = bench.batten(task, surfaces, side, "--fill", runs=10)
        work = f"{model.stem}, {side} × {side} {result} a patch"
        bench.ratios.append(Ratio(work, ours["seconds"], peer, theirs, target))
        against_memory(bench, work, ours)


def bare_cage(bench: Bench, path: Path, faces: int) -> tuple[Path, int]:
    """The cage's positions and faces alone, and the levels that come nearest to so many faces."""
    lines, corners, triangles = [], 0, True
    for keyword, *words in map(str.split, bench.as_obj(path).read_text().splitlines()):
        if keyword == "v":
            lines.append(" ".join(["v", *words[:3]]))
        elif keyword == "f":
            lines.append(" ".join(["f", *(word.partition("/")[0] for word in words)]))
            corners, triangles = corners + len(words), triangles and len(words) == 3
    bare = bench.folder / "cage.obj"
    bare.write_text("\n".join(lines) + "\n")
    after_one_level = corners * 4 / 3 if triangles else corners
    return bare, max(1, 1 + round(math.log(bench.size(faces) / after_one_level, 4)))


def schemes(bench: Bench) -> list[tuple[str, str, Path, int, tuple[str, ...], float]]:
    """Each scheme's name and flag, its cage, the faces to make, the peer's command, the target."""
    opensubdiv = ("opensubdiv", "--no-stencils")
    return [
        ("Catmull–Clark", "catmull-clark", bench.cage, 3_000_000, opensubdiv, 10),
        ("Loop", "loop", bench.triangles, 1_600_000, opensubdiv, 8),
        ("Doo–Sabin", "doo-sabin", bench.cage, 3_000_000, ("cgal",), 8),
    ]


def subdivider(report: Report) -> str:
    name = {"opensubdiv": "OpenSubdiv", "cgal": "CGAL"}[report["peer"]]
    return f"{name} {report['version']}, 1 thread"


def subdivision(bench: Bench) -> None:
    for name, scheme, path, faces, (peer, *flags), target in schemes(bench):
        cage, levels = bare_cage(bench, path, faces)
        ours = bench.batten("subdivide", cage, scheme, levels, "--fill", runs=10)
        theirs = bench.report(peer, cage, scheme, levels, *flags, "--runs", bench.runs(3))
        work = f"{name}, {path.stem}, {levels} levels"
        if ours["count"] != theirs["faces"]:
            work += f" ({ours['count']:,} faces against {theirs['faces']:,})"
        ratio = Ratio(work, ours["seconds"], subdivider(theirs), theirs["seconds"], target)
        bench.ratios.append(ratio)
        against_memory(bench, work, ours)


def fitting(bench: Bench) -> None:
    points = bench.size(1_000_000)
    ours = bench.batten("workload", "fit/interpolate", points, runs=10)
    theirs = bench.report("scipy_peer.py", points, bench.runs(5))
    work = f"Cubic interpolation of {points:,} points"
    bench.ratios.append(Ratio(work, ours["seconds"], theirs["name"], theirs["seconds"], 2))


def commands(bench: Bench) -> None:
    """From file to file. Open CASCADE is not charged for starting Python, nor for reading."""
    model, common = bench.models[0], ("--threads", bench.threads, "--quiet")
    surfaces, tolerance, out = bench.as_obj(model), bench.tolerance(1e-3), bench.folder / "out.stl"
    ours = bench.whole("batten", "tessellate", model, "-t", tolerance, "-o", out, *common, runs=5)
    occt = bench.report("occt_peer.py", "export", surfaces, tolerance, bench.runs(3), out)
    work = f"Whole command: {model.stem} at {tolerance:g} to STL"
    bench.ratios.append(Ratio(work, ours, occt["name"], occt["seconds"]))

    out = bench.folder / "out.obj"
    for name, scheme, path, faces, (peer, *flags), _ in schemes(bench):
        cage, levels = bare_cage(bench, path, faces)
        options = ("--scheme", scheme, "--levels", levels, "-o", out, *common)
        ours = bench.whole("batten", "subdivide", cage, *options, runs=2)
        theirs = bench.whole(peer, cage, scheme, levels, *flags, "--runs", 1, "--out", out, runs=2)
        work = f"Whole command: {name}, {levels} levels, to OBJ"
        peer_name = subdivider(bench.report(peer, cage, scheme, 1))
        bench.ratios.append(Ratio(work, ours, peer_name, theirs))
