"""Untrimmed NURBS surfaces from the OBJ that Batten writes, evaluated by SciPy."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import NdBSpline

Floats = NDArray[np.float64]


@dataclass
class Surface:
    degrees: tuple[int, ...]
    knots: tuple[Floats, Floats]
    net: Floats  # [u index, v index] -> x, y, z and the weight

    @cached_property
    def breaks(self) -> list[Floats]:
        """The distinct knots of the domain, in u and in v."""
        return [np.unique(t[p:-p]) for t, p in zip(self.knots, self.degrees, strict=True)]

    @cached_property
    def homogeneous(self) -> NdBSpline:
        weight = self.net[..., 3:]
        net = np.concatenate([self.net[..., :3] * weight, weight], axis=-1)
        return NdBSpline(self.knots, net, self.degrees)

    def points(self, uv: Floats) -> Floats:
        h = self.homogeneous(uv)
        return np.asarray(h[:, :3] / h[:, 3:])

    def frame(self, uv: Floats) -> tuple[Floats, Floats, Floats]:
        """Points and both first derivatives."""
        h, hu, hv = (self.homogeneous(uv, nu=nu) for nu in ((0, 0), (1, 0), (0, 1)))
        point = h[:, :3] / h[:, 3:]
        du, dv = ((d[:, :3] - point * d[:, 3:]) / h[:, 3:] for d in (hu, hv))
        return point, du, dv

    def grid(self, per_side: int) -> Floats:
        """Parameters about `per_side` steps a side, and at least 6 in every span."""
        axes = []
        for breaks in self.breaks:
            steps = max(6, per_side // (len(breaks) - 1))
            axes.append(np.unique(np.linspace(breaks[:-1], breaks[1:], steps + 1)))
        return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, 2)


def read(path: str) -> list[Surface]:
    vertices, surfaces = [], []
    indices: list[int] = []
    knots: dict[str, Floats] = {}
    for keyword, *words in map(str.split, Path(path).read_text().splitlines()):
        if keyword == "v":
            vertices.append([*map(float, words), 1.0][:4])
        elif keyword == "deg":
            degrees = tuple(map(int, words))
        elif keyword == "surf":
            indices = [int(word) - 1 for word in words[4:]]
        elif keyword == "parm":
            knots[words[0]] = np.array(words[1:], float)
        elif keyword in ("trim", "hole"):
            raise SystemExit(f"{path}: the peers' drivers take no trimmed surfaces")
        elif keyword == "end" and indices:
            net = np.array([vertices[i] for i in indices])
            net = net.reshape(-1, len(knots["u"]) - degrees[0] - 1, 4).transpose(1, 0, 2)
            surfaces.append(Surface(degrees, (knots["u"], knots["v"]), net))
            indices = []
    return surfaces
