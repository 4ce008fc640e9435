"""What the measurements share: running the programs, and collecting the figures."""

import json
import os
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent

Report = dict[str, Any]


class Failure(Exception):
    """Ends the run with a message."""


def run(*command: object, **environment: str) -> str:
    """The standard output of a command that must succeed."""
    words = [str(word) for word in command]
    try:
        done = subprocess.run(
            words, check=False, stdout=subprocess.PIPE, env=os.environ | environment
        )
    except OSError as error:
        raise Failure(f"cannot run {words[0]}: {error.strerror}") from error
    if done.returncode:
        raise Failure(f"status {done.returncode} from: {' '.join(words)}")
    return done.stdout.decode()


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{1000 * seconds:.3g} ms"


def megabytes(size: float) -> str:
    return f"{size / 1e6:,.{0 if size >= 1e7 else 1}f} MB"


def judged(target: str, met: bool) -> str:
    return f"{target}, {'met' if met else '**missed**'}"


class Table:
    def __init__(self, title: str, *columns: str, note: str = "") -> None:
        self.title, self.columns, self.note = title, columns, note
        self.rows: list[tuple[str, ...]] = []

    def add(self, *cells: str) -> None:
        self.rows.append(cells)

    def __str__(self) -> str:
        rows = (self.columns, ("---",) * len(self.columns), *self.rows)
        grid = "\n".join(f"| {' | '.join(row)} |" for row in rows)
        return "\n\n".join(filter(None, (f"### {self.title}", grid, self.note))) + "\n"


@dataclass
class Ratio:
    """A figure of Batten's beside a peer's; less is better."""

    work: str
    ours: float
    peer: str
    theirs: float
    target: float | None = None
    show: Callable[[float], str] = duration

    @property
    def value(self) -> float:
        return self.theirs / self.ours

    def verdict(self) -> tuple[str, str]:
        ratio = f"{self.value:.3g}×" + (": the peer wins" if self.value < 1 else "")
        return ratio, judged(f"{self.target:g}×", self.value >= self.target) if self.target else ""


@dataclass
class Bench:
    programs: dict[str, Path]
    folder: Path
    models: list[Path]
    cad: Path
    booleans: Path
    cage: Path
    triangles: Path
    threads: int
    quick: bool
    ratios: list[Ratio] = field(default_factory=list)
    tables: dict[str, Table] = field(default_factory=dict)

    def table(self, title: str, *columns: str, note: str = "") -> Table:
        return self.tables.setdefault(title, Table(title, *columns, note=note))

    def runs(self, count: int) -> int:
        return 1 if self.quick else count

    def size(self, full: int) -> int:
        return full // 100 if self.quick else full

    def tolerance(self, full: float) -> float:
        return 30 * full if self.quick else full

    def report(self, program: str, *arguments: object, **environment: str) -> Report:
        """Runs a driver, or a script of this folder, that prints a JSON object."""
        script = program.endswith(".py")
        command = (self.programs["python"], HERE / program) if script else (self.programs[program],)
        report: Report = json.loads(run(*command, *arguments, **environment))
        return report

    def batten(
        self, *arguments: object, runs: int = 5, threads: int = 0, **environment: str
    ) -> Report:
        options = ("--runs", self.runs(runs), "--threads", threads or self.threads)
        return self.report("measure", *arguments, *options, **environment)

    def whole(self, program: str, *arguments: object, runs: int) -> float:
        """The best time of a command from start to exit."""
        times = []
        for _ in range(self.runs(runs)):
            start = time.perf_counter()
            run(self.programs[program], *arguments)
            times.append(time.perf_counter() - start)
        return min(times)

    def as_obj(self, path: Path) -> Path:
        """The file as plain OBJ, the only form that the peers' drivers read."""
        copy = self.folder / f"{path.stem}-{hash(path):x}.obj"
        if not copy.exists():
            run(self.programs["batten"], "convert", path, "-o", copy, "--quiet")
        return copy
