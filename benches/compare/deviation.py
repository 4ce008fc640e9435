"""The distance between surfaces and a triangle mesh, sampled both ways without Batten.

usage: deviation.py SURFACES.obj MESH.obj SAMPLES
"""

import json
import re
import sys
from pathlib import Path

import igl
import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from surfaces import Floats, Surface, read

# A triangle is probed at the middles of its sides and at its centroid.
PROBES = np.array([[3, 3, 0], [0, 3, 3], [3, 0, 3], [2, 2, 2]]) / 6


def project(surface: Surface, uv: Floats, targets: Floats) -> Floats:
    """Distances after damped Gauss–Newton descent from `uv`: upper bounds on the true ones."""
    low, high = (np.array([breaks[i] for breaks in surface.breaks]) for i in (0, -1))
    best: Floats = np.linalg.norm(surface.points(uv) - targets, axis=1)
    damping, active = np.ones(len(uv)), np.arange(len(uv))
    for _ in range(30):
        at = uv[active]
        point, du, dv = surface.frame(at)
        gap = targets[active] - point
        pairs = ((du, du), (du, dv), (dv, dv), (du, gap), (dv, gap))
        e, f, g, a, b = (np.einsum("ij,ij->i", x, y) for x, y in pairs)
        pinned = ((at <= low) & (np.c_[a, b] < 0)) | ((at >= high) & (np.c_[a, b] > 0))
        f = np.where(pinned.any(axis=1), 0, f)
        # At a pole one tangent vanishes.
        floor = 1e-12 * (e + g) + 1e-150
        e, g = e + floor, g + floor
        step = np.c_[g * a - f * b, e * b - f * a] / (e * g - f * f)[:, None]
        trial = np.clip(at + damping[active, None] * step, low, high)
        distance = np.linalg.norm(surface.points(trial) - targets[active], axis=1)
        better = distance < best[active]
        settled = np.abs(distance - best[active]) <= 1e-5 * best[active] + 1e-14
        uv[active[better]], best[active[better]] = trial[better], distance[better]
        damping[active] = np.where(better, 1, damping[active] / 4)
        active = active[~settled]
        if not len(active):
            break
    return best


def read_mesh(path: str) -> tuple[Floats, NDArray[np.int64]]:
    """The vertices and triangles of an OBJ file."""
    lines = Path(path).read_text().splitlines()
    vertices = np.loadtxt([line for line in lines if line.startswith("v ")], usecols=(1, 2, 3))
    faces = re.sub(r"/\S*", "", "\n".join(line for line in lines if line.startswith("f ")))
    return vertices, np.loadtxt(faces.splitlines(), np.int64, usecols=(1, 2, 3), ndmin=2) - 1


def deviation(surfaces: list[Surface], mesh: str, samples: int) -> float:
    vertices, triangles = read_mesh(mesh)
    grids = [surface.grid(int((samples / len(surfaces)) ** 0.5)) for surface in surfaces]
    uv = np.concatenate(grids)
    owner = np.repeat(np.arange(len(surfaces)), [len(grid) for grid in grids])
    cloud = np.concatenate([s.points(grid) for s, grid in zip(surfaces, grids, strict=True)])
    centre = vertices.mean(axis=0)
    squared, _, _ = igl.point_mesh_squared_distance(cloud - centre, vertices - centre, triangles)

    def from_starts(points: Floats, starts: NDArray[np.intp]) -> Floats:
        distance = np.empty(len(points))
        for k in np.unique(owner[starts]):
            mine = owner[starts] == k
            distance[mine] = project(surfaces[k], uv[starts[mine]], points[mine])
        return distance

    chosen = np.random.default_rng(0).permutation(len(triangles))[: samples // 8]
    targets = (PROBES @ vertices[triangles[chosen]]).reshape(-1, 3)
    tree = KDTree(cloud)
    distance = from_starts(targets, tree.query(targets)[1])
    # Near seams, poles and crossings the nearest sample can lead to the wrong sheet, so the worst
    # are tried again from many starts.
    retried = np.zeros(len(targets), bool)
    while not retried[distance.argmax()]:
        worst = np.argsort(np.where(retried, -1, distance))[-100:]
        count = min(600, len(cloud))
        starts = tree.query(targets[worst], k=count)[1][:, np.r_[0:16, 16:count:12]]
        again = from_starts(np.repeat(targets[worst], starts.shape[1], axis=0), starts.ravel())
        distance[worst] = np.minimum(distance[worst], again.reshape(starts.shape).min(axis=1))
        retried[worst] = True
    return float(max(distance.max(), squared.max() ** 0.5))


if __name__ == "__main__":
    print(json.dumps({"deviation": deviation(read(sys.argv[1]), sys.argv[2], int(sys.argv[3]))}))
