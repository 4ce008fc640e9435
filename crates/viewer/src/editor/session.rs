//! A document with its history and its file.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use batten_curves::NurbsCurve;
use batten_io::{Content, Format, Plot, Polyline, ReadOptions, WriteOptions};
use nalgebra::Point3;

use super::document::{Document, Knots, MAX_POINTS, Mode};
use crate::error::{Result, ViewerError};

/// How many steps can be undone.
const MAX_STEPS: usize = 500;

#[derive(Debug, Default)]
pub struct Session {
    /// Changed freely; [`Session::checkpoint`] makes one step of the changes so far.
    pub document: Document,
    settled: Document,
    past: VecDeque<Document>,
    future: Vec<Document>,
    saved: Document,
    path: Option<PathBuf>,
}

impl Session {
    pub fn new(document: Document) -> Self {
        Self { settled: document.clone(), saved: document.clone(), document, ..Self::default() }
    }

    /// Reads one curve, or one list of points, in the plane z = 0.
    pub fn open(path: &Path, options: &ReadOptions) -> Result<Self> {
        let document = document_of(&batten_io::read_with(path, options)?)
            .map_err(|reason| ViewerError::NotEditable { path: path.into(), reason })?;
        Ok(Self { path: Some(path.into()), ..Self::new(document) })
    }

    /// Starts in another mode, which is not a change.
    pub fn with_mode(self, mode: Mode) -> Self {
        let mut document = self.document;
        document.mode = mode;
        Self { path: self.path, ..Self::new(document) }
    }

    /// The file last opened or saved.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// Whether closing would lose work.
    pub fn is_changed(&self) -> bool {
        self.document != self.saved && !self.document.points().is_empty()
    }

    pub fn checkpoint(&mut self) {
        if self.document != self.settled {
            if self.past.len() == MAX_STEPS {
                self.past.pop_front();
            }
            self.past.push_back(std::mem::replace(&mut self.settled, self.document.clone()));
            self.future.clear();
        }
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty() || self.document != self.settled
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    pub fn undo(&mut self) {
        self.checkpoint();
        if let Some(earlier) = self.past.pop_back() {
            self.future.push(std::mem::replace(&mut self.document, earlier.clone()));
            self.settled = earlier;
        }
    }

    pub fn redo(&mut self) {
        self.checkpoint();
        if let Some(later) = self.future.pop() {
            self.past.push_back(std::mem::replace(&mut self.document, later.clone()));
            self.settled = later;
        }
    }

    /// Writes the points as a table or a polyline. The work counts as saved unless it has weights
    /// or knots of its own, which those do not hold.
    pub fn save_points(&mut self, path: &Path) -> Result<()> {
        let document = &self.document;
        batten_io::write(path, Polyline::new(self.points_in_space(), false))?;
        let plain = !matches!(document.knots, Knots::Given(_))
            && document.weights().iter().all(|&weight| weight == 1.0);
        if (plain || document.mode != Mode::Nurbs) && can_be_read_back(path, Format::Csv) {
            self.mark_saved(path);
        }
        Ok(())
    }

    /// Writes the curve as `batten fit` does. The work counts as saved if it can be opened again.
    pub fn save_curve(&mut self, path: &Path, curve: &NurbsCurve<2>, plot: Plot) -> Result<()> {
        let plot = plot.with_points(self.points_in_space());
        batten_io::write_with(path, curve, &WriteOptions::new().with_exact(true).with_plot(plot))?;
        if can_be_read_back(path, Format::Obj) {
            self.mark_saved(path);
        }
        Ok(())
    }

    fn points_in_space(&self) -> Vec<Point3<f64>> {
        self.document.points().iter().map(|p| Point3::new(p.x, p.y, 0.0)).collect()
    }

    fn mark_saved(&mut self, path: &Path) {
        self.saved = self.document.clone();
        self.path = Some(path.into());
    }
}

/// OBJ holds both points and curves exactly; `also` is another format that will do.
fn can_be_read_back(path: &Path, also: Format) -> bool {
    Format::from_path(path).is_some_and(|format| format == Format::Obj || format == also)
}

fn document_of(content: &Content) -> std::result::Result<Document, String> {
    let cloud = content.mesh().filter(|mesh| mesh.faces().is_empty());
    let points = match (content.curves(), content.polylines(), cloud) {
        ([curve], ..) => curve.points().to_vec(),
        // A repeated first point stays, as at an airfoil's sharp tail.
        ([], [line], _) => {
            let again = line.points().first().filter(|_| line.is_closed());
            line.points().iter().chain(again).copied().collect()
        }
        ([], [], Some(cloud)) => cloud.positions().to_vec(),
        (curves, lines, _) => {
            let count = curves.len() + lines.len();
            return Err(format!("one curve or list of points is needed, but there are {count}"));
        }
    };
    if points.len() > MAX_POINTS {
        return Err(format!(
            "there are {} points, and the editor holds {MAX_POINTS}",
            points.len()
        ));
    }
    if let Some(index) = points.iter().position(|point| point.z != 0.0) {
        return Err(format!("point {} is not in the plane z = 0", index + 1));
    }
    let mut document = Document::through(points.iter().map(|point| point.xy()).collect());
    if let [curve] = content.curves() {
        document.adopt(&curve.mapped(|point| point.xy()).map_err(|error| error.to_string())?);
    }
    Ok(document)
}
