"""Makes Python functions and methods of the catalogue."""

from collections.abc import Callable, Sequence
from inspect import Parameter, Signature
from typing import Any

import numpy as np

from . import _native
from ._catalogue import FORMS, Form
from ._errors import CallError, Error, warn
from ._values import Record, reals

# The measures that take arrays of parameters, with the axes of one result, by the kind of shape.
_MEASURES: dict[str, dict[str, tuple[int, ...]]] = {
    "a curve": {
        **dict.fromkeys(["point", "derivative", "tangent", "principal_normal"], (3,)),
        **dict.fromkeys(["curvature", "torsion"], ()),
    },
    "a surface": {"point": (3,), "normal": (3,), "curvature": (10,)},
}


def define_functions(namespace: dict[str, Any], module: str = "") -> None:
    """Puts the functions of one of the library's modules, or of none, in a Python module."""
    for name, forms in FORMS.items():
        prefix, _, bare = name.rpartition("::")
        if prefix == module:
            namespace[bare] = _function(forms, bare, is_method=False)
            namespace[bare].__module__ = ".".join(filter(None, ["batten", module]))


def methods(kind: str) -> type:
    """A class with the functions whose first argument may be of this kind."""
    members = {}
    for name, forms in FORMS.items():
        if own := [form for form in forms if kind in form.receivers]:
            members[name] = _function(own, f"{kind}.{name}", is_method=True)
    return type(f"{kind}Methods", (), {**members, "__module__": "batten._methods"})


def _function(forms: Sequence[Form], qualified_name: str, is_method: bool) -> Callable[..., Any]:
    def function(*arguments: object, **keywords: object) -> Any:
        for form in forms:
            if (values := _arranged(form, arguments, keywords)) is not None:
                return _call(form.name, values)
        raise CallError(_usage(forms, keywords))

    function.__name__, function.__qualname__ = qualified_name.split(".")[-1], qualified_name
    function.__module__ = "batten"
    function.__doc__ = docstring(forms)
    if len(forms) == 1:
        function.__dict__["__signature__"] = _signature(forms[0], is_method)
    return function


def docstring(forms: Sequence[Form]) -> str:
    """What a function gives, for each of its forms."""
    if len(forms) == 1:
        return forms[0].summary
    return "\n\n".join(dict.fromkeys(f"{form}\n    {form.summary}" for form in forms))


def _signature(form: Form, is_method: bool) -> Signature:
    names = ("self", *form.arguments[1:]) if is_method else form.arguments
    kind = Parameter.POSITIONAL_OR_KEYWORD
    parameters = [Parameter(name, kind) for name in names[: form.required]]
    parameters += [Parameter(name, kind, default=None) for name in names[form.required :]]
    parameters += [Parameter(name, Parameter.KEYWORD_ONLY, default=None) for name in form.options]
    return Signature(parameters)


def _arranged(
    form: Form, arguments: tuple[object, ...], keywords: dict[str, object]
) -> list[object] | None:
    """The values in a script's order, if the call has this form."""
    rest = form.arguments[len(arguments) :]
    missing = form.arguments[len(arguments) : form.required]
    if (
        len(arguments) > len(form.arguments)
        or any(name not in keywords for name in missing)
        or any(name not in rest and name not in form.options for name in keywords)
    ):
        return None
    values = [*arguments, *(keywords.get(name) for name in rest)]
    if options := {k: v for k, v in keywords.items() if k in form.options and v is not None}:
        return [*values, options]
    while len(values) > form.required and values[-1] is None:
        values.pop()
    return values


def _usage(forms: Sequence[Form], keywords: dict[str, object]) -> str:
    known = {name for form in forms for name in form.arguments + form.options}
    strays = "".join(f"there is no argument `{name}`; " for name in keywords if name not in known)
    return f"{strays}`{forms[0].name}` is called as {' or '.join(dict.fromkeys(map(str, forms)))}"


def _call(name: str, values: list[Any]) -> Any:
    if isinstance(handle := getattr(values[0], "_handle", None), _native.Handle):
        kind = handle.kind()
        if name in _MEASURES.get(kind, ()) and len(values) == (2 if kind == "a curve" else 3):
            return _measure(name, handle, values[1:], _MEASURES[kind][name])
        if (name, kind) == ("positions", "a mesh"):
            return _native.mesh_array(handle, name)
    value, warnings, limit_distance = _native.call(name, values)
    if limit_distance is not None:
        value.limit_distance = limit_distance
    for message in warnings:
        warn(message)
    return value


def _measure(
    name: str, handle: _native.Handle, parameters: list[object], axes: tuple[int, ...]
) -> Any:
    arrays = [reals(parameter, name) for parameter in parameters]
    try:
        size = np.broadcast(*arrays).shape
    except ValueError as error:
        raise Error(f"{name}: {error}") from None
    places = np.empty((*size, len(arrays)))
    for index, array in enumerate(arrays):
        places[..., index] = array
    values = _native.evaluate(name, handle, places.ravel()).reshape(size + axes)
    if name == "curvature" and axes:
        return Record(
            gaussian=values[..., 0][()],
            mean=values[..., 1][()],
            principal=values[..., 2:4],
            directions=values[..., 4:].reshape(*size, 2, 3),
        )
    return values if values.ndim else float(values)
