from typing import Any, SupportsIndex, final

from ._shapes import Shape
from ._values import Array

__all__ = [
    "VERSION",
    "Handle",
    "call",
    "command",
    "evaluate",
    "from_bytes",
    "manual",
    "mesh_array",
    "set_limits",
    "signatures",
    "to_bytes",
    "tree",
]

VERSION: str

@final
class Handle:
    def kind(self) -> str: ...

def call(name: str, arguments: list[Any]) -> tuple[Any, list[str], float | None]: ...
def command(words: list[str]) -> int: ...
def evaluate(name: str, shape: Handle, parameters: Array) -> Array: ...
def from_bytes(data: bytes) -> Shape: ...
def manual() -> str: ...
def mesh_array(mesh: Handle, name: str) -> Any: ...
def set_limits(
    triangles: SupportsIndex | None,
    faces: SupportsIndex | None,
    bytes: SupportsIndex | None,
    degree: SupportsIndex | None,
    control_points: SupportsIndex | None,
    instances: SupportsIndex | None,
) -> None: ...
def signatures() -> list[tuple[str, str]]: ...
def to_bytes(shape: Handle) -> bytes: ...
def tree(model: Handle) -> list[Any]: ...
