"""The library's own list of its functions, which scripts share, and the manual's words for each."""

import builtins
import keyword
import re
from dataclasses import dataclass

from . import _native

# What a function's first argument is called, and the classes that have it as a method.
_SHELLS = ("Surface", "Face", "Shell", "Model")
_RECEIVERS = {
    "curve": ("Curve",),
    "outer": ("Curve",),
    "surface": ("Surface",),
    "face": ("Surface", "Face"),
    "shell": _SHELLS,
    "model": _SHELLS,
    "profile": ("Curve", *_SHELLS),
    "mesh": ("Mesh",),
    "cage": ("Mesh",),
    "shape": ("Curve", *_SHELLS, "Mesh"),
    "shapes": ("Curve", *_SHELLS, "Mesh"),
}


@dataclass(frozen=True)
class Form:
    """One way to call a function."""

    name: str
    arguments: tuple[str, ...]
    required: int
    options: tuple[str, ...]
    rust_result: str
    summary: str

    @property
    def receivers(self) -> tuple[str, ...]:
        """The classes that have it as a method."""
        # `mesh.positions` is the array itself.
        return () if self.name == "positions" else _RECEIVERS.get(self.arguments[0], ())

    def __str__(self) -> str:
        words = [*self.arguments[: self.required]]
        words += [f"{name}=None" for name in self.arguments[self.required :]]
        words += ["*", *(f"{name}=None" for name in self.options)] if self.options else []
        return f"{self.name.replace('::', '.')}({', '.join(words)})"


def _summaries() -> dict[str, str]:
    """The last cell of each row of the manual's tables, by each signature in the first."""
    summaries: dict[str, str] = {}
    for signatures, words in re.findall(
        r"^\| (`.*`) \| (.*) \|\r?$", _native.manual(), re.MULTILINE
    ):
        words = re.sub(r"\[([^]]*)\]\([^)]*\)", r"\1", words)
        words = re.sub(r"(?:An array of )?`#\{ (.*?) \}`", _as_record, words)
        summaries |= dict.fromkeys(signatures.split("`")[1::2], words + ".")
    return summaries


def _as_record(match: re.Match[str]) -> str:
    lead = "A list of records" if match[0].startswith("An") else "A record"
    return f"{lead if match.start() == 0 else 'records'} ({match[1]})"


def _form(signature: str, rust_result: str, summary: str) -> Form:
    name, listed = signature.removesuffix(")").split("(")
    listed, _, options = listed.partition("#{")
    words = re.findall(r"(\w+)(\??)", listed)
    arguments = tuple(word + "_" * keyword.iskeyword(word) for word, _ in words)
    required = sum(not mark for _, mark in words)
    return Form(name, arguments, required, tuple(re.findall(r"\w+", options)), rust_result, summary)


def _catalogue() -> dict[str, list[Form]]:
    summaries, forms = _summaries(), dict[str, list[Form]]()
    for signature, rust_result in _native.signatures():
        form = _form(signature, rust_result, summaries[signature])
        forms.setdefault(form.name, []).append(form)
    return forms


FORMS = _catalogue()
# The names that Python has too, and those that are safe to import all at once.
BUILT_IN = [name for name in FORMS if hasattr(builtins, name)]
EXPORTED = [name for name in FORMS if "::" not in name and name not in BUILT_IN]
