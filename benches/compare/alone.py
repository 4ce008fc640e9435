"""Batten beside itself: more threads, and more work."""

import mmap
import os
import re
import subprocess
import time

from bench import Bench, Failure, duration, judged, megabytes

# Left alone, glibc reuses the pages of a small result but maps those of a large one afresh.
FRESH_PAGES = {"MALLOC_MMAP_THRESHOLD_": "131072"}
THREAD_TARGETS = {"tessellate/patches": 1.7, "tessellate/surface": 1.7}


def sizes(bench: Bench) -> dict[str, int]:
    return {
        name: max(1, bench.size(size)) for name, size in bench.report("measure", "list").items()
    }


def holes(bench: Bench) -> None:
    """A triangle of a drilled plate, from script to mesh, beside one of a fine free-form mesh."""
    model, tolerance = bench.models[0], bench.tolerance(1e-4)
    plate = bench.batten("workload", "script/holes", bench.size(1024), runs=10)
    smooth = bench.batten("tessellate", model, tolerance, runs=10)
    ours, least = (report["seconds"] / report["count"] for report in (plate, smooth))
    columns = ("Plate with 1,024 holes", f"{model.stem} at {tolerance:g}", "Ratio", "Target")
    times = (f"{1e6 * seconds:.2f} µs" for seconds in (ours, least))
    verdict = judged("3×", ours <= 3 * least)
    bench.table("Time for a triangle", *columns).add(*times, f"{ours / least:.1f}×", verdict)


def threads(bench: Bench) -> None:
    columns = ("Work", "Size", "1 thread", f"{bench.threads} threads", "Ratio", "Target")
    table = bench.table("Threads", *columns)
    for name, usual in sizes(bench).items():
        target = THREAD_TARGETS.get(name) if bench.threads == 2 else None
        size, runs = (10 * usual, 5) if target else (2 * usual, 3)
        one, many = (
            bench.batten("workload", name, size, runs=runs, threads=n) for n in (1, bench.threads)
        )
        ratio = one["seconds"] / many["seconds"]
        times = duration(one["seconds"]), duration(many["seconds"])
        verdict = judged(f"{target}×", ratio >= target) if target else ""
        table.add(name, f"{one['count']:,} {one['unit']}", *times, f"{ratio:.2f}×", verdict)


def scale(bench: Bench) -> None:
    columns = ("Work", "Larger size", "Time", "Grew", "Peak memory", "Grew", "Target")
    note = "Peak memory includes the input. Both sizes take fresh pages for their arrays."
    table = bench.table("Ten times the size", *columns, note=note)
    for name, usual in sizes(bench).items():
        small, large = (
            bench.batten("workload", name, size, runs=3, threads=bench.threads, **FRESH_PAGES)
            for size in (usual, 10 * usual)
        )
        if large["peak_bytes"] is None:
            raise Failure("this system does not report peak memory")
        slower = large["seconds"] / small["seconds"]
        larger = large["peak_bytes"] / max(small["peak_bytes"], mmap.PAGESIZE)
        table.add(
            name,
            f"{large['count']:,} {large['unit']}",
            duration(large["seconds"]),
            f"{slower:.1f}×",
            megabytes(large["peak_bytes"]),
            f"{larger:.1f}×",
            judged("12×", max(slower, larger) <= 12),
        )


def streaming(bench: Bench) -> None:
    model, wanted, trial = bench.models[0], bench.size(50_000_000), bench.tolerance(1e-4)
    # The count is about inversely proportional to the tolerance; aim a little above.
    count = bench.batten("tessellate", model, trial, runs=1)["count"]
    tolerance = trial * count / (1.25 * wanted)
    columns = ("Format", "Triangles", "Time", "Peak memory", "Target")
    note = f"`batten tessellate` on {model.stem} at {tolerance:.2g}, written to the null device."
    table = bench.table("Streaming", *columns, note=note)
    for name in ("stl", "ply"):
        options = ("-t", tolerance, "-o", os.devnull, "--format", name, "--threads", bench.threads)
        command = [str(word) for word in (bench.programs["batten"], "tessellate", model, *options)]
        start = time.perf_counter()
        child = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        _, status, usage = os.wait4(child.pid, 0)
        seconds, peak = time.perf_counter() - start, 1024 * usage.ru_maxrss
        summary = child.communicate()[0].decode()
        faces = re.search(r"(\d+) faces", summary)
        if status or not faces:
            raise Failure(f"{' '.join(command)}: {summary}")
        verdict = judged(f"{wanted:,} in under 1 GB", peak < 1e9 and int(faces[1]) >= wanted)
        table.add(name.upper(), f"{int(faces[1]):,}", duration(seconds), megabytes(peak), verdict)
