"""Builds Batten as a user would, and the peers with every advantage: native code and LTO."""

import json
import shutil
import sys
import tomllib
from pathlib import Path

from bench import HERE, ROOT, run

PEERS = HERE.parent / "peers"
CXX_FLAGS = ("-std=c++17", "-O3", "-march=native", "-flto=auto", "-DNDEBUG")
LIBRARIES = {"opensubdiv": ("-losdCPU",), "cgal": ("-lmpfr", "-lgmp")}


def build_batten() -> tuple[dict[str, Path], str]:
    """The programs `batten` and `measure`, and the compiler's version."""
    targets = ("--bin", "batten", "--example", "measure", "--features", "measure")
    flags = ("--release", "--message-format=json-render-diagnostics")
    lines = run("cargo", "build", "--manifest-path", ROOT / "Cargo.toml", *targets, *flags)
    paths = (json.loads(line).get("executable") for line in lines.splitlines())
    compiler = " ".join(run("rustc", "--version").split()[:2])
    return {Path(path).name: Path(path) for path in paths if path}, compiler


def build_peers(folder: Path) -> dict[str, Path]:
    folder.mkdir(parents=True, exist_ok=True)
    programs = {name: folder.resolve() / name for name in (*LIBRARIES, "nurbs")}
    for name, libraries in LIBRARIES.items():
        if not programs[name].exists():
            print(f"building: {name}", file=sys.stderr)
            run("g++", *CXX_FLAGS, PEERS / f"{name}.cpp", "-o", programs[name], *libraries)
    if not programs["nurbs"].exists():
        paths = ("--manifest-path", PEERS / "nurbs/Cargo.toml", "--target-dir", folder / "cargo")
        run("cargo", "build", "--release", "--locked", *paths, RUSTFLAGS="-C target-cpu=native")
        shutil.copy(folder / "cargo/release/nurbs", programs["nurbs"])
    return programs


def build_python(folder: Path) -> Path:
    """A virtual environment with Open CASCADE, SciPy and libigl."""
    python = folder / "venv/bin/python"
    if not python.exists():
        run(sys.executable, "-m", "venv", folder / "venv")
    run(python, "-m", "pip", "install", "--quiet", "-r", HERE / "requirements.txt")
    return python


def crate_version(name: str) -> str:
    """The exact version that the driver for curvo and truck asks for."""
    manifest = tomllib.loads((PEERS / "nurbs/Cargo.toml").read_text())
    return str(manifest["dependencies"][name]).removeprefix("=")
