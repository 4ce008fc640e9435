"""Writes the type stubs of the functions that the package takes from the library.

Run it after changing a function of scripts. With `--check` it only says whether they are current.
Results are typed by what the Rust functions give, and arguments by their names.
"""

import re
import subprocess
import sys
import textwrap
from pathlib import Path

from batten._catalogue import EXPORTED, FORMS, Form

PACKAGE = Path(__file__).parent / "batten"
CLASSES = ("Curve", "Surface", "Face", "Shell", "Model", "Mesh")

NAMES_OF_TYPE = {
    "float": "angle bias bottom_radius continuity depth distance factor from_ greatest height "
    "least length major_radius minor_radius pitch radius smoothing start step sweep tension "
    "thickness to tolerance top_radius tube_radius turns twist weight width x y z t",
    "int": "by columns control_points corrections count degree levels segments sides times",
    "bool": "aligned ascii closed exact in_place limit quads skip_bad_faces",
    "str": "boundary colour_space ends fixed name scheme string units up",
    "ArrayLike": "a apex array b c centre degrees direction end factors normal "
    "offset origin points rows scale sharpness size start_tangent end_tangent tangents target "
    "u_range v_range vector weights x_axis y_axis",
    "ArrayLike | str": "colour frame knots parameters",
    "ArrayLike | Record": "axis",
    "_Indices": "edges faces open_faces vertices",
    "_Path": "font path",
    "Curve": "curve outer",
    "Iterable[Curve]": "curves guides",
    "Iterable[Curve | ArrayLike]": "along_u along_v sections",
    "Surface": "surface",
    "Surface | Face": "face",
    "_Shells": "model shell",
    "Mesh": "cage mesh",
    "Iterable[Mesh]": "meshes",
    "_Shapes": "holes other others profile shape shapes tangent_to tools",
    "Callable[[float, float], ArrayLike]": "function",
    "Callable[[Array, Array], bool | bool_] | str": "test",
    "Any": "default",
}.items()
TYPES = {name: kind for kind, names in NAMES_OF_TYPE for name in names.split()}

# Where a name has another meaning: the type, and each `function.argument` that has it.
EXCEPTIONS = {
    "float": "text.size",
    "int": "cages::grid.rows face_normal.face tessellate_grid.points",
    "str": "subdivide.weights domain.direction reversed.direction segment.direction "
    "split.direction",
    "ArrayLike": "line.from_ line.to conic.start approximate_surface.control_points "
    "read_points.columns with_creases.edges "
    + " ".join(f"{name}.t" for name in ["point", "derivative", "tangent", "principal_normal"])
    + " curvature.t torsion.t point.u point.v normal.u normal.v curvature.u curvature.v",
    "ArrayLike | str": "cubic_spline.start cubic_spline.end",
    "ArrayLike | str | Curve": "loft.start_tangent loft.end_tangent",
    "ArrayLike | Iterable[Iterable[int]]": "mesh.faces",
    "Curve": "sweep.path",
    "Curve | ArrayLike": "ruled.curve ruled.other",
    "Iterable[Curve | ArrayLike]": "coons.sides bicubic_coons.sides",
    "Iterable[Curve]": "fill.sides",
    "_Shapes": "trimmed.outer",
    "Sequence[Any]": "nurbs_surface.degrees nurbs_surface.knots interpolate_surface.knots "
    + " ".join(
        f"{verb}_surface.{name}"
        for verb in ("interpolate", "approximate")
        for name in ("closed", "parameters")
    ),
}.items()
SPECIAL = {place: kind for kind, places in EXCEPTIONS for place in places.split()}

RUST_TYPES = {
    "NurbsCurve": "Curve",
    "NurbsSurface": "Surface",
    "OPoint": "Array",
    "Matrix": "Array",
    "Dynamic": "Record",
    "f64": "float",
    "u32": "int",
    "usize": "int",
    "()": "None",
}
# Results that Rust's type does not settle.
RESULTS = dict.fromkeys(["parameter", "read", "read_table", "lerp", "curvature", "torsion"], "Any")
EXACT_RESULTS = {"part": "Model", "cut": "Shell | Model"}

HEADER = """\
# Written by python/stubs.py.
import os
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias, TypeVar, overload

from numpy import bool_
from numpy.typing import ArrayLike
from typing_extensions import Self

from ._shapes import Curve, Face, Mesh, Model, Shape, Shell, Surface
from ._values import Array, Record
"""
ALIASES = """
_Indices: TypeAlias = ArrayLike | Iterable[int]
_Path: TypeAlias = str | os.PathLike[str]
_Shapes: TypeAlias = Shape | Iterable[_Shapes]
_Shells: TypeAlias = Surface | Face | Shell | Model
_S = TypeVar("_S", bound=Shape)
"""
IMPORTED_ALIASES = "from ._functions import _Indices, _Path, _Shapes, _Shells\n"


def python_type(rust: str) -> str:
    """What Python gets for a Rust type, such as `Result<Vec<Shell>, SolidError>`."""
    rust = re.sub(r"\w+::", "", rust)
    if wrapper := re.match(r"(?:Result|Option)<(.*)", rust):
        return python_type(wrapper[1])
    if sequence := re.match(r"(?:Vec<|\[|\((?!\)))(.*)", rust):
        element = python_type(sequence[1])
        return "Array" if element in ("float", "Array") else f"list[{element}]"
    name = re.split(r"[<>,;]", rust)[0]
    return RUST_TYPES.get(name, name)


def variants(form: Form, receiver: str | None) -> list[tuple[str | None, str]]:
    """The type of the shape that decides the result, if one does, with each result."""
    result = RESULTS.get(form.name) or python_type(form.rust_result)
    exact = EXACT_RESULTS.get(form.name, "Shell")
    if result == "Placed" and receiver:
        return [(None, "Self")]
    if result == "Placed":
        return [("_S", "_S"), ("Sequence[_S]", "list[_S]"), ("ArrayLike", "Any")]
    if result == "Shape" and receiver:
        return [(None, "Mesh" if receiver == "Mesh" else exact)]
    if result == "Shape":
        return [("Mesh | Sequence[Mesh]", "Mesh"), ("_Shapes", exact)]
    return [(None, result)]


def definition(form: Form, receiver: str | None, shape: str | None, result: str) -> str:
    def parameter(name: str) -> str:
        kind = SPECIAL.get(f"{form.name}.{name}") or TYPES[name]
        kind = shape if shape and name in ("shape", "shapes") else kind
        is_required = name in form.arguments[: form.required]
        return f"{name}: {kind}" if is_required else f"{name}: {kind} | None = None"

    words = [parameter(name) for name in form.arguments]
    words += ["*", *map(parameter, form.options)] if form.options else []
    words[0] = "self" if receiver else words[0]
    summary = "\n    ".join(textwrap.wrap(form.summary + " ", 84, drop_whitespace=True))
    quoted = f'"""{summary}"""'
    return f"def {form.name.split('::')[-1]}({', '.join(words)}) -> {result}:\n    {quoted}\n"


def function(forms: list[Form], receiver: str | None = None) -> str:
    each = (definition(form, receiver, *it) for form in forms for it in variants(form, receiver))
    definitions = list(dict.fromkeys(each))
    return "".join("@overload\n" * (len(definitions) > 1) + it for it in definitions)


def methods(kind: str) -> str:
    own = ([form for form in forms if kind in form.receivers] for forms in FORMS.values())
    body = "".join(function(forms, kind) for forms in own if forms)
    return f"class {kind}Methods:\n{textwrap.indent(body, '    ')}"


def stubs() -> dict[str, str]:
    plain = [name for name in FORMS if "::" not in name]
    listed = f"__all__ = {EXPORTED}\n"
    overlaps = '# mypy: disable-error-code="overload-overlap"\n'
    functions = "".join(function(FORMS[name]) for name in plain)
    cages = "".join(function(forms) for name, forms in FORMS.items() if name not in plain)
    return {
        "_functions.pyi": overlaps + HEADER + listed + ALIASES + functions,
        "_methods.pyi": HEADER + IMPORTED_ALIASES + "".join(map(methods, CLASSES)),
        "cages.pyi": HEADER + cages,
    }


def tidied(text: str, path: Path) -> str:
    for command in (["check", "--fix-only", "--quiet"], ["format"]):
        words = [sys.executable, "-m", "ruff", *command, "--stdin-filename", str(path)]
        text = subprocess.check_output(words, input=text, encoding="utf-8")
    return text


def main() -> None:
    for name, text in stubs().items():
        path = PACKAGE / name
        if "--check" not in sys.argv:
            path.write_text(tidied(text, path), encoding="utf-8")
        elif tidied(text, path) != path.read_text(encoding="utf-8"):
            sys.exit(f"{path} is out of date; run python/stubs.py")


if __name__ == "__main__":
    main()
