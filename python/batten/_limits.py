"""The limits on the size of work."""

import operator
import sys

from . import _native
from ._errors import Error


def set_limits(
    *,
    triangles: int | None = None,
    faces: int | None = None,
    bytes: int | None = None,
    degree: int | None = None,
    control_points: int | None = None,
    instances: int | None = None,
) -> None:
    """Sets these limits for the whole process, and puts the others back to their defaults.

    They are those of the command line's `--max-` flags: the triangles of a tessellation, the faces
    of a subdivision, and the size, degree, control points and instances of a file that is read.
    """
    limits = (triangles, faces, bytes, degree, control_points, instances)
    for limit in limits:
        is_whole = hasattr(limit, "__index__")
        if limit is not None and not (is_whole and 0 <= operator.index(limit) <= sys.maxsize):
            raise Error(f"set_limits: expected a whole number from 0 up, found {limit!r}")
    _native.set_limits(*limits)
