"""Arrays, records, and the arguments that the native module does not know by itself."""

import numbers
import os
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import Error

Array: TypeAlias = NDArray[np.float64]

# An endless iterator must not fill the memory.
_LONGEST_ITERABLE = 1 << 24
_REAL_KINDS = "iuf"


class Record(dict[str, Any]):
    """Several results by name, as `found.point` or `found["point"]`."""

    __module__ = "batten"

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(f"the record has {', '.join(self)}, but no {name}") from None


def constant(values: ArrayLike) -> Array:
    """The values as an array that cannot be written to."""
    return frozen(np.array(values, dtype=np.float64))


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    """The same array, made read-only."""
    array.flags.writeable = False
    return array


def reals(value: object, what: str) -> Array:
    """A number or an array of any real kind, as doubles."""
    try:
        array = np.asarray(value)
        if array.dtype.kind in _REAL_KINDS + "O" and value is not None:
            return array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError):
        pass
    raise Error(f"{what}: expected a number or an array of them, found {_kind(value)}")


def plain(value: Any) -> object:
    """What an argument stands for, as a kind that the native module takes."""
    if hasattr(value, "_handle"):
        return value._handle
    if isinstance(value, os.PathLike | bytes):
        return os.fsdecode(value)
    if isinstance(value, np.bool_):
        return bool(value)
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real):
        return float(value)
    if hasattr(value, "__array__") and not isinstance(value, np.generic):
        if isinstance(value, np.ma.MaskedArray) and np.any(value.mask):
            raise Error("an array has masked elements")
        array = np.asarray(value)
        if array.dtype.kind in _REAL_KINDS:
            return np.array(array, dtype=np.float64, order="C")
        return array.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, Iterable):
        elements = list(islice(value, _LONGEST_ITERABLE + 1))
        if len(elements) > _LONGEST_ITERABLE:
            raise Error(f"an iterable has over {_LONGEST_ITERABLE} elements")
        return elements
    raise Error(f"expected a number, a string, a shape or a list of them, found {_kind(value)}")


def _kind(value: object) -> str:
    return f"an array of {value.dtype}" if isinstance(value, np.ndarray) else type(value).__name__
