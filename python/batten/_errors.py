"""What the package raises, and how it warns."""

import sys
import warnings
from types import FrameType


class Error(ValueError):
    """The input is bad, or the operation cannot be done right. A file's fault may be an OSError."""

    __module__ = "batten"


class CallError(Error, TypeError):
    """The number or the names of the arguments fit no form of the function."""

    __module__ = "batten"


class BattenWarning(UserWarning):
    """Something was passed over or mended, or looks mistaken."""

    __module__ = "batten"


def warn(message: str) -> None:
    """Warns at the line that called the package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, BattenWarning, stacklevel=level)
