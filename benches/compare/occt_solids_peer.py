"""Times Open CASCADE on CAD files and on solids, in parallel mode. It prints a result for each.

usage: occt_solids_peer.py files RUNS FILE…          reading, and meshing at 1e-4 of the diagonal
       occt_solids_peer.py solids RUNS EXPRESSION…   as in `src/expression.rs`
"""

import json
import sys
import time
from typing import Any

from OCP import BRepAlgoAPI, BRepPrimAPI
from OCP.Bnd import Bnd_Box
from OCP.BRep import BRep_Tool
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepBuilderAPI import BRepBuilderAPI_Transform
from OCP.BRepFilletAPI import BRepFilletAPI_MakeFillet
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.collections import List_TopoDS_Shape
from OCP.gp import gp_Ax1, gp_Ax2, gp_Dir, gp_Pnt, gp_Trsf, gp_Vec
from OCP.IGESControl import IGESControl_Reader
from OCP.Message import Message
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Shape

from occt_peer import NAME, NO_ANGLE_LIMIT

SHARE_OF_DIAGONAL = 1e-4
PRIMITIVES = {
    "cuboid": lambda size: BRepPrimAPI.BRepPrimAPI_MakeBox(*size),
    "sphere": BRepPrimAPI.BRepPrimAPI_MakeSphere,
    "cylinder": BRepPrimAPI.BRepPrimAPI_MakeCylinder,
    "cone": lambda radius, height: BRepPrimAPI.BRepPrimAPI_MakeCone(radius, 0, height),
    "frustum": BRepPrimAPI.BRepPrimAPI_MakeCone,
    "torus": BRepPrimAPI.BRepPrimAPI_MakeTorus,
}
BOOLEANS = {
    "union": BRepAlgoAPI.BRepAlgoAPI_Fuse,
    "intersection": BRepAlgoAPI.BRepAlgoAPI_Common,
    "difference": BRepAlgoAPI.BRepAlgoAPI_Cut,
}


def members(shape: TopoDS_Shape, kind: Any) -> list[TopoDS_Shape]:
    explorer, found = TopExp_Explorer(shape, kind), []
    while explorer.More():
        found.append(explorer.Current())
        explorer.Next()
    return found


def read_and_mesh(path: str) -> dict[str, float] | None:
    """None if the file has no faces that Open CASCADE reads."""
    start = time.perf_counter()
    is_iges = path.lower().endswith((".igs", ".iges"))
    reader = IGESControl_Reader() if is_iges else STEPControl_Reader()
    reader.ReadFile(path)
    reader.TransferRoots()
    shape, reading = reader.OneShape(), time.perf_counter() - start
    if shape.IsNull() or not members(shape, TopAbs_FACE):
        return None
    box = Bnd_Box()
    BRepBndLib.AddOptimal_s(shape, box, False, False)
    tolerance = SHARE_OF_DIAGONAL * box.SquareExtent() ** 0.5
    start = time.perf_counter()
    BRepMesh_IncrementalMesh(shape, tolerance, False, NO_ANGLE_LIMIT, True)
    meshing = time.perf_counter() - start
    faces = (TopoDS.Face(face) for face in members(shape, TopAbs_FACE))
    meshes = (BRep_Tool.Triangulation_s(face, TopLoc_Location()) for face in faces)
    triangles = sum(mesh.NbTriangles() for mesh in meshes if mesh is not None)
    return {"read": reading, "compute": meshing, "faces": triangles, "tolerance": tolerance}


def listed(shapes: list[TopoDS_Shape]) -> List_TopoDS_Shape:
    result = List_TopoDS_Shape()
    for shape in shapes:
        result.Append(shape)
    return result


def boolean(name: str, shape: TopoDS_Shape, *tools: TopoDS_Shape) -> TopoDS_Shape:
    for batch in [[tool] for tool in tools] if name == "intersection" else [list(tools)]:
        operation = BOOLEANS[name]()
        operation.SetArguments(listed([shape]))
        operation.SetTools(listed(batch))
        operation.SetRunParallel(True)
        operation.Build()
        shape = operation.Shape()
    return shape


def solid(expression: list[Any]) -> TopoDS_Shape:
    name, *arguments = expression
    if name in PRIMITIVES:
        return PRIMITIVES[name](*arguments).Shape()
    if name in BOOLEANS:
        return boolean(name, *map(solid, arguments))
    shape, first, motion = solid(arguments[0]), arguments[1], gp_Trsf()
    if name == "fillet":
        fillet = BRepFilletAPI_MakeFillet(shape)
        for edge in members(shape, TopAbs_EDGE):
            fillet.Add(first, TopoDS.Edge(edge))
        return fillet.Shape()
    if name == "translated":
        motion.SetTranslation(gp_Vec(*first))
    elif name == "rotated":
        motion.SetRotation(gp_Ax1(gp_Pnt(), gp_Dir(*first)), arguments[2])
    elif name == "scaled":
        motion.SetScale(gp_Pnt(), first)
    elif name == "mirrored":
        motion.SetMirror(gp_Ax2(gp_Pnt(), gp_Dir(*first)))
    else:
        raise NotImplementedError(name)
    return BRepBuilderAPI_Transform(shape, motion, True).Shape()


def make_solid(expression: str) -> dict[str, float] | None:
    """None if it has an operation that is not listed here."""
    start = time.perf_counter()
    try:
        solid(json.loads(expression))
    except NotImplementedError:
        return None
    return {"compute": time.perf_counter() - start}


def main(task: str, runs: str, *items: str) -> None:
    Message.DefaultMessenger_s().ChangePrinters().Clear()
    measure, results = read_and_mesh if task == "files" else make_solid, []
    for item in items:
        reports = [report for _ in range(int(runs)) if (report := measure(item))]
        best = {key: min(report[key] for report in reports) for each in reports for key in each}
        results.append(best)
    print(json.dumps({"name": NAME, "results": results}))


if __name__ == "__main__":
    main(*sys.argv[1:])
