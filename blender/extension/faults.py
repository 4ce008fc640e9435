"""Errors and warnings as Blender's messages."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import bpy

import batten as bt


def reported(operator: Any, work: Callable[[], str]) -> set[str]:
    """Runs an operator's work, which gives its summary. If that fails, what it made is removed."""
    before = _data_blocks()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            summary = work()
        except Exception as error:  # noqa: BLE001 - whatever it is, the scene must be put back
            bpy.data.batch_remove(_data_blocks() - before)
            operator.report({"ERROR"}, str(error))
            return {"CANCELLED"}
    operator.report({"INFO"}, summary)
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        operator.report({"WARNING"}, message)
    return {"FINISHED"}


@contextmanager
def about(name: str) -> Iterator[None]:
    """Starts each error and warning within with the name of what it concerns."""
    with warnings.catch_warnings(record=True) as caught:
        try:
            yield
        except bt.Error as error:
            raise bt.Error(f"{name}: {error}") from None
    for warning in caught:
        warnings.warn(f"{name}: {warning.message}", stacklevel=1)


def _data_blocks() -> set[Any]:
    return {*bpy.data.objects, *bpy.data.meshes, *bpy.data.materials}
