//! DXF's pairs of a group code and a value, and the tables that AutoCAD needs around the entities.

use std::io::{self, Write};

use crate::print::{Print, Sink};
use crate::units::Units;

// The handles of the objects that others refer to.
const NOTHING: usize = 0;
const MODEL_SPACE: usize = 1;
const PAPER_SPACE: usize = 2;
const ROOT: usize = 3;
const GROUPS: usize = 4;
const PLOT_STYLES: usize = 5;
const PLOT_STYLE: usize = 6;

const SPACES: [(&str, usize); 2] = [("*Model_Space", MODEL_SPACE), ("*Paper_Space", PAPER_SPACE)];

/// Each table's name, the class of its records, and the records that every drawing has.
const TABLES: [(&str, &str, &[&str]); 9] = [
    ("VPORT", "AcDbViewportTableRecord", &[]),
    ("LTYPE", "AcDbLinetypeTableRecord", &["ByBlock", "ByLayer", "Continuous"]),
    ("LAYER", "AcDbLayerTableRecord", &["0"]),
    ("STYLE", "AcDbTextStyleTableRecord", &["Standard"]),
    ("VIEW", "AcDbViewTableRecord", &[]),
    ("UCS", "AcDbUCSTableRecord", &[]),
    ("APPID", "AcDbRegAppTableRecord", &["ACAD"]),
    ("DIMSTYLE", "AcDbDimStyleTableRecord", &["Standard"]),
    ("BLOCK_RECORD", "AcDbBlockTableRecord", &[SPACES[0].0, SPACES[1].0]),
];

/// A drawing whose entities are being added.
pub(super) struct Drawing {
    text: Vec<u8>,
    last_handle: usize,
}

impl Drawing {
    pub fn new() -> Self {
        let mut drawing = Self { text: Vec::new(), last_handle: PLOT_STYLE };
        drawing.section("CLASSES").text(0, "ENDSEC").section("TABLES");
        TABLES.into_iter().for_each(|(name, class, records)| drawing.table(name, class, records));
        drawing.text(0, "ENDSEC").section("BLOCKS");
        for (name, space) in SPACES {
            drawing.entity_in(space, "BLOCK").text(100, "AcDbBlockBegin").text(2, name);
            drawing.integer(70, 0).point(10, &[0.0; 3]).text(3, name).text(1, "");
            drawing.entity_in(space, "ENDBLK").text(100, "AcDbBlockEnd");
        }
        drawing.text(0, "ENDSEC").section("ENTITIES");
        drawing
    }

    /// Begins an entity in model space.
    pub fn entity(&mut self, kind: &str) -> &mut Self {
        self.entity_in(MODEL_SPACE, kind)
    }

    pub fn text(&mut self, code: usize, value: &str) -> &mut Self {
        self.code(code).text(value).text("\n");
        self
    }

    pub fn integer(&mut self, code: usize, value: usize) -> &mut Self {
        self.code(code).integer(value).text("\n");
        self
    }

    pub fn number(&mut self, code: usize, value: f64) -> &mut Self {
        self.code(code).number(value).text("\n");
        self
    }

    /// The codes of y and z are 10 and 20 above that of x.
    pub fn point(&mut self, code: usize, coordinates: &[f64]) -> &mut Self {
        (code..).step_by(10).zip(coordinates).fold(self, |this, (code, &x)| this.number(code, x))
    }

    pub fn write(mut self, out: &mut Sink, units: Units) -> io::Result<()> {
        self.text(0, "ENDSEC").section("OBJECTS");
        let entries = [("ACAD_GROUP", GROUPS), ("ACAD_PLOTSTYLENAME", PLOT_STYLES)];
        self.dictionary("DICTIONARY", ROOT, NOTHING, &entries);
        self.dictionary("DICTIONARY", GROUPS, ROOT, &[]);
        self.dictionary("ACDBDICTIONARYWDFLT", PLOT_STYLES, ROOT, &[("Normal", PLOT_STYLE)]);
        self.text(100, "AcDbDictionaryWithDefault").handle(340, PLOT_STYLE);
        self.object("ACDBPLACEHOLDER", PLOT_STYLE, PLOT_STYLES).text(0, "ENDSEC").text(0, "EOF");

        // The header comes first but is made last, since it gives the first unused handle.
        let (body, unused) = (std::mem::take(&mut self.text), self.next_handle());
        let (code, is_metric) = match units {
            Units::Inches => (1, false),
            Units::Feet => (2, false),
            Units::Millimetres => (4, true),
            Units::Centimetres => (5, true),
            Units::Metres => (6, true),
            Units::Micrometres => (13, true),
        };
        self.section("HEADER").text(9, "$ACADVER").text(1, "AC1015");
        self.text(9, "$HANDSEED").handle(5, unused).text(9, "$INSUNITS").integer(70, code);
        self.text(9, "$MEASUREMENT").integer(70, usize::from(is_metric)).text(0, "ENDSEC");
        out.write_all(&self.text)?;
        out.write_all(&body)
    }

    fn code(&mut self, code: usize) -> &mut Vec<u8> {
        let padding = ["  ", " ", ""][usize::from(code >= 10) + usize::from(code >= 100)];
        self.text.text(padding).integer(code).text("\n")
    }

    fn handle(&mut self, code: usize, handle: usize) -> &mut Self {
        self.text(code, &format!("{handle:X}"))
    }

    fn next_handle(&mut self) -> usize {
        self.last_handle += 1;
        self.last_handle
    }

    fn section(&mut self, name: &str) -> &mut Self {
        self.text(0, "SECTION").text(2, name)
    }

    fn object(&mut self, kind: &str, handle: usize, owner: usize) -> &mut Self {
        // In a dimension style, code 5 has another meaning.
        let code = if kind == "DIMSTYLE" { 105 } else { 5 };
        self.text(0, kind).handle(code, handle).handle(330, owner)
    }

    fn entity_in(&mut self, space: usize, kind: &str) -> &mut Self {
        let handle = self.next_handle();
        self.object(kind, handle, space).text(100, "AcDbEntity").text(8, "0")
    }

    fn table(&mut self, name: &str, class: &str, records: &[&str]) {
        let table = self.next_handle();
        self.text(0, "TABLE").text(2, name).handle(5, table).handle(330, NOTHING);
        self.text(100, "AcDbSymbolTable").integer(70, records.len());
        if name == "DIMSTYLE" {
            self.text(100, "AcDbDimStyleTable");
        }
        for &record in records {
            let space = SPACES.iter().find(|space| space.0 == record);
            let handle = space.map_or_else(|| self.next_handle(), |space| space.1);
            self.object(name, handle, table).text(100, "AcDbSymbolTableRecord").text(100, class);
            self.text(2, record);
            match name {
                "BLOCK_RECORD" => continue,
                "LTYPE" => self.integer(70, 0).text(3, "").integer(72, 65).integer(73, 0),
                "LAYER" => {
                    self.integer(70, 0).integer(62, 7).text(6, "Continuous").handle(390, PLOT_STYLE)
                }
                "STYLE" => self.integer(70, 0).number(40, 0.0).number(41, 1.0).text(3, "txt"),
                _ => self.integer(70, 0),
            };
        }
        self.text(0, "ENDTAB");
    }

    fn dictionary(&mut self, kind: &str, handle: usize, owner: usize, entries: &[(&str, usize)]) {
        self.object(kind, handle, owner).text(100, "AcDbDictionary").integer(281, 1);
        entries.iter().for_each(|&(name, entry)| _ = self.text(3, name).handle(350, entry));
    }
}
