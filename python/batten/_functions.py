"""The functions of scripts."""

from ._binding import define_functions
from ._catalogue import EXPORTED

define_functions(globals())
__all__ = list(EXPORTED)
