"""The functions of scripts, as methods of their first argument."""

from ._binding import methods

CurveMethods = methods("Curve")
SurfaceMethods = methods("Surface")
FaceMethods = methods("Face")
ShellMethods = methods("Shell")
ModelMethods = methods("Model")
MeshMethods = methods("Mesh")
