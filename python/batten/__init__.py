"""Surface modelling and subdivision with mesh export.

>>> import batten as bt
>>> bead = bt.sphere(2) - bt.cylinder(0.5, 6).translated([0, 0, -3])
>>> bt.tessellate(bead, tolerance=0.01).is_closed()
True

The functions are those of Batten's scripts, and each that takes a shape first is a method too.
No function changes a shape. Angles are radians.
"""

import math as _math
from typing import TYPE_CHECKING as _TYPE_CHECKING

from . import _catalogue, _functions, _native, _values
from . import cages as cages
from ._errors import BattenWarning as BattenWarning
from ._errors import CallError as CallError
from ._errors import Error as Error
from ._functions import *
from ._limits import set_limits as set_limits
from ._shapes import Curve as Curve
from ._shapes import Face as Face
from ._shapes import Mesh as Mesh
from ._shapes import Model as Model
from ._shapes import Node as Node
from ._shapes import Shape as Shape
from ._shapes import Shell as Shell
from ._shapes import Surface as Surface
from ._shapes import from_bytes as from_bytes
from ._values import Record as Record

__version__: str = _native.VERSION

PI = _math.pi
TAU = _math.tau
X = _values.constant([1, 0, 0])
Y = _values.constant([0, 1, 0])
Z = _values.constant([0, 0, 1])

# `from batten import *` must not hide Python's own `range` and `reversed`.
if _TYPE_CHECKING:
    from ._functions import range as range
    from ._functions import reversed as reversed
else:

    def __getattr__(name: str) -> object:
        if name in _catalogue.BUILT_IN:
            return getattr(_functions, name)
        raise AttributeError(f"module 'batten' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*globals(), *_catalogue.BUILT_IN]
