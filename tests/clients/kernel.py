"""What Open CASCADE finds in a STEP or IGES file. Its lengths are millimetres."""

from OCP.Bnd import Bnd_Box
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Surface
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp
from OCP.GeomAbs import GeomAbs_Plane
from OCP.GProp import GProp_GProps
from OCP.IFSelect import IFSelect_RetDone
from OCP.IGESCAFControl import IGESCAFControl_Reader
from OCP.IGESControl import IGESControl_Reader
from OCP.Quantity import Quantity_Color, Quantity_TOC_sRGB
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.STEPControl import STEPControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_ChildIterator
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE, TopAbs_SHELL, TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS
from OCP.XCAFDoc import XCAFDoc_ColorGen, XCAFDoc_ColorSurf, XCAFDoc_ColorTool, XCAFDoc_DocumentTool

QUADRATURE_ERROR = 1e-9


class Shape:
    def __init__(self, shape):
        self.shape = shape

    @classmethod
    def read(cls, path):
        reader = IGESControl_Reader() if path.suffix == ".igs" else STEPControl_Reader()
        assert reader.ReadFile(str(path)) == IFSelect_RetDone
        assert reader.WS().ModelCheckList().IsEmpty(True), "the file breaks the format's rules"
        assert reader.TransferRoots()
        return cls(reader.OneShape())

    def pieces(self, kind):
        explorer = TopExp_Explorer(self.shape, kind)
        while explorer.More():
            yield explorer.Current()
            explorer.Next()

    def counts(self):
        """Solids, shells and faces."""
        kinds = (TopAbs_SOLID, TopAbs_SHELL, TopAbs_FACE)
        return tuple(len(list(self.pieces(kind))) for kind in kinds)

    def planes(self):
        surfaces = (BRepAdaptor_Surface(TopoDS.Face(face)) for face in self.pieces(TopAbs_FACE))
        return sum(surface.GetType() == GeomAbs_Plane for surface in surfaces)

    def kinds(self):
        """The kinds of the faces and those of the edges, each as words in order."""
        faces = (BRepAdaptor_Surface(TopoDS.Face(face)) for face in self.pieces(TopAbs_FACE))
        edges = map(TopoDS.Edge, self.pieces(TopAbs_EDGE))
        curves = (BRepAdaptor_Curve(edge) for edge in edges if not BRep_Tool.Degenerated_s(edge))
        names = ({item.GetType().name.split("_")[1] for item in items} for items in (faces, curves))
        return tuple(" ".join(sorted(words)) for words in names)

    def is_valid(self):
        return BRepCheck_Analyzer(self.shape).IsValid()

    def widest_gap(self):
        return max(BRep_Tool.Tolerance_s(TopoDS.Edge(edge)) for edge in self.pieces(TopAbs_EDGE))

    def length(self):
        return self._measure(BRepGProp.LinearProperties_s)

    def area(self, error=QUADRATURE_ERROR):
        return self._measure(BRepGProp.SurfaceProperties_s, error)

    def volume(self, error=QUADRATURE_ERROR):
        return self._measure(BRepGProp.VolumeProperties_s, error)

    def size(self):
        box = Bnd_Box()
        BRepBndLib.AddOptimal_s(self.shape, box, False, False)
        return box.CornerMax().XYZ().Subtracted(box.CornerMin().XYZ()).Coord()

    def _measure(self, integrate, *arguments):
        properties = GProp_GProps()
        integrate(self.shape, properties, *arguments)
        return properties.Mass()


def names_and_colours(path):
    """The names of the shapes in a file, and their sRGB colours."""
    document = TDocStd_Document(TCollection_ExtendedString("XCAF"))
    reader = IGESCAFControl_Reader() if path.suffix == ".igs" else STEPCAFControl_Reader()
    assert reader.Perform(str(path), document)
    names, colours = set(), set()
    labels = TDF_ChildIterator(XCAFDoc_DocumentTool.ShapesLabel_s(document.Main()), True)
    while labels.More():
        label, name, colour = labels.Value(), TDataStd_Name(), Quantity_Color()
        if label.IsAttribute(name.ID()) and label.FindAttribute(name.ID(), name):
            names.add(name.Get().ToExtString())
        kinds = (XCAFDoc_ColorGen, XCAFDoc_ColorSurf)
        if any(XCAFDoc_ColorTool.GetColor_s(label, kind, colour) for kind in kinds):
            colours.add(tuple(round(x, 3) for x in colour.Values(Quantity_TOC_sRGB)))
        labels.Next()
    return names, colours
