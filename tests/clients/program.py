"""Runs the `batten` program that is under test."""

import json
import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT / "data"
GALLERY = sorted((ROOT / "examples").glob("*.rhai"))
PROGRAM = os.environ.get("BATTEN", ROOT / "target" / "debug" / "batten")

# Every kind of character that some format treats as syntax.
AWKWARD_NAME = 'it\'s "A" <b> & c; d, e\\f\n#1=Größe 部品'


def batten(*arguments):
    """The program's JSON report."""
    command = [PROGRAM, *map(str, arguments), "--json"]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)


def write_named_parts(path, *flags):
    """A red unit sphere with an awkward name, and beside it a blue one called `second`."""
    name = json.dumps(AWKWARD_NAME, ensure_ascii=False)
    script = path.with_suffix(".rhai")
    script.write_text(
        f"""[
            part({name}, sphere(1), #{{ colour: "#ff0000" }}),
            part("second", sphere(1).translated(X * 3), #{{ colour: "#0033ff" }}),
        ]""",
        encoding="utf-8",
    )
    return batten("run", script, "-o", path, *flags)
