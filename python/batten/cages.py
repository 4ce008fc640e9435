"""Simple cages to start from."""

from ._binding import define_functions as _define_functions

_define_functions(globals(), "cages")
