"""Builds the Blender extension, with Batten's wheel inside, as a zip for this platform."""

import argparse
import json
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SOURCE = ROOT / "blender" / "extension"
MANIFEST = "blender_manifest.toml"

# A word in a wheel's platform tag, and Blender's for it.
SYSTEMS = {"linux": "linux", "macosx": "macos", "win": "windows"}
PROCESSORS = {"x86_64": "x64", "amd64": "x64", "aarch64": "arm64", "arm64": "arm64"}


def build_wheel(folder: Path) -> Path:
    command = [sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", folder, ROOT]
    subprocess.run(list(map(str, command)), check=True)
    return next(folder.glob("batten-*.whl"))


def pack(wheel: Path, folder: Path) -> Path:
    _, version, *_, tag = wheel.stem.split("-")
    words = (next(names[word] for word in names if word in tag) for names in (SYSTEMS, PROCESSORS))
    platform = "-".join(words)
    added = {"version": version, "platforms": [platform], "wheels": [f"./wheels/{wheel.name}"]}
    manifest = "".join(f"{key} = {json.dumps(value)}\n" for key, value in added.items())
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"batten-{version}-{platform}.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(MANIFEST, manifest + (SOURCE / MANIFEST).read_text(encoding="utf-8"))
        archive.write(wheel, f"wheels/{wheel.name}")
        for file in sorted([*SOURCE.glob("*.py"), *ROOT.glob("LICENSE-*")]):
            archive.write(file, file.name)
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--wheel", type=Path, help="take this wheel, in place of building one")
    parser.add_argument("--out", type=Path, default=ROOT / "dist", help="the folder for the zip")
    arguments = parser.parse_args()
    if arguments.wheel and not arguments.wheel.is_file():
        parser.error(f"there is no file {arguments.wheel}")
    with tempfile.TemporaryDirectory() as scratch:
        print(pack(arguments.wheel or build_wheel(Path(scratch)), arguments.out))


if __name__ == "__main__":
    main()
