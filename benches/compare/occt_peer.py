"""Times Open CASCADE's BRepMesh in parallel mode.

usage: occt_peer.py mesh   SURFACES.obj TOLERANCE RUNS OUT.obj    times meshing alone
       occt_peer.py export SURFACES.obj TOLERANCE RUNS OUT.stl    times sewing, meshing and writing
"""

import json
import sys
import time
from collections.abc import Callable
from importlib.metadata import version
from typing import Any

import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace, BRepBuilderAPI_Sewing
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.collections import Array1_double, Array1_int, Array2_double, Array2_gp_Pnt
from OCP.Geom import Geom_BSplineSurface
from OCP.gp import gp_Pnt
from OCP.StlAPI import StlAPI_Writer
from OCP.TopAbs import TopAbs_FACE
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Shape

from surfaces import Surface, read

NAME = "Open CASCADE " + ".".join(version("cadquery-ocp-novtk").split(".")[:3])
NO_ANGLE_LIMIT = 3.0  # radians, which leaves the distance as the only criterion
ENOUGH_SECONDS = 3.0  # a slow case is not repeated


def array(kind: Callable[[int, int], Any], values: list[float]) -> Any:
    result = kind(1, len(values))
    for i, value in enumerate(values, 1):
        result.SetValue(i, value)
    return result


def face(surface: Surface) -> TopoDS_Shape:
    rows, columns, _ = surface.net.shape
    poles, weights = Array2_gp_Pnt(1, rows, 1, columns), Array2_double(1, rows, 1, columns)
    for i, j in np.ndindex(rows, columns):
        poles.SetValue(i + 1, j + 1, gp_Pnt(*surface.net[i, j, :3]))
        weights.SetValue(i + 1, j + 1, surface.net[i, j, 3])
    unique = [np.unique(knots, return_counts=True) for knots in surface.knots]
    knots = [array(Array1_double, values.tolist()) for values, _ in unique]
    counts = [array(Array1_int, counts.tolist()) for _, counts in unique]
    spline = Geom_BSplineSurface(poles, weights, *knots, *counts, *surface.degrees)
    return BRepBuilderAPI_MakeFace(spline, 1e-7).Face()


def sew(faces: list[TopoDS_Shape]) -> TopoDS_Shape:
    sewing = BRepBuilderAPI_Sewing(1e-6)
    for each in faces:
        sewing.Add(each)
    sewing.Perform()
    return sewing.SewedShape()


def write_obj(shape: TopoDS_Shape, path: str) -> int:
    """Returns the number of triangles. Their winding is not kept."""
    explorer, vertices, triangles = TopExp_Explorer(shape, TopAbs_FACE), 0, 0
    with open(path, "w") as file:
        while explorer.More():
            mesh = BRep_Tool.Triangulation_s(TopoDS.Face(explorer.Current()), TopLoc_Location())
            if mesh is None:
                sys.exit("Open CASCADE left a face without a mesh")
            file.writelines(
                "v {} {} {}\n".format(*mesh.Node(i).Coord()) for i in range(1, mesh.NbNodes() + 1)
            )
            for i in range(1, mesh.NbTriangles() + 1):
                a, b, c = mesh.Triangle(i).Get()
                file.write(f"f {vertices + a} {vertices + b} {vertices + c}\n")
            vertices, triangles = vertices + mesh.NbNodes(), triangles + mesh.NbTriangles()
            explorer.Next()
    return triangles


def main(task: str, path: str, tolerance: str, runs: str, out: str) -> None:
    surfaces = read(path)
    times: list[float] = []
    while len(times) < int(runs) and sum(times) < ENOUGH_SECONDS:
        faces = [face(surface) for surface in surfaces]
        start = time.perf_counter()
        shape = sew(faces)
        if task == "mesh":
            start = time.perf_counter()
        BRepMesh_IncrementalMesh(shape, float(tolerance), False, NO_ANGLE_LIMIT, True)
        if task == "export":
            writer = StlAPI_Writer()
            writer.ASCIIMode = False
            if not writer.Write(shape, out):
                sys.exit(f"Open CASCADE could not write {out}")
        times.append(time.perf_counter() - start)
    count = write_obj(shape, out) if task == "mesh" else None
    print(json.dumps({"name": NAME, "seconds": min(times), "faces": count}))


if __name__ == "__main__":
    main(*sys.argv[1:])
