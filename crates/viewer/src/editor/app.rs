//! The editor's window: its toolbar, its dialogs and the place of each part.

use std::path::Path;

use batten_io::{Plot, ReadOptions};
use kiss3d::egui::{
    Align, Align2, Button, CentralPanel, Context, FontId, Id, Key, Layout, Modifiers, Panel,
    RichText, Sense, Ui,
};

use super::canvas::{Canvas, Overlays};
use super::document::{Document, EditError, Mode};
use super::session::Session;
use super::shape::Shape;
use super::{basis, drawing, panel};
use crate::theme;
use crate::widgets::{self, PathDialog, command};
use crate::window::App;

const BASIS_HEIGHT: f32 = 180.0;

const HINT: &str = "Click to add a point, drag to move it, right-click to delete it.\n\
                    Scroll to zoom, and drag with the right button to pan.";

/// What would lose unsaved changes.
#[derive(Clone, Copy)]
enum Leave {
    New,
    Open,
    Close,
}

enum Dialog {
    Discard(Leave),
    Open(PathDialog),
    SavePoints(PathDialog),
    /// With what to do once the curve is saved.
    SaveCurve(PathDialog, Option<Leave>),
}

pub struct EditorApp {
    session: Session,
    options: ReadOptions,
    canvas: Canvas,
    shape: Result<Shape, EditError>,
    /// The document that `shape` was made from.
    shaped: Document,
    /// Why the last edit was refused, until another is made.
    refusal: Option<EditError>,
    dialog: Option<Dialog>,
    /// The field that had the keyboard in the last frame.
    focused: Option<Id>,
    needs_framing: bool,
    closed: bool,
}

impl EditorApp {
    pub fn new(session: Session, options: ReadOptions, overlays: Overlays) -> Self {
        let mut canvas = Canvas::default();
        canvas.overlays = overlays;
        Self {
            shape: Shape::of(&session.document),
            shaped: session.document.clone(),
            session,
            options,
            canvas,
            refusal: None,
            dialog: None,
            focused: None,
            needs_framing: true,
            closed: false,
        }
    }

    fn reshape(&mut self) {
        if self.shaped != self.session.document {
            self.shaped = self.session.document.clone();
            self.shape = Shape::of(&self.shaped);
            self.refusal = None;
        }
    }

    fn ask_to_leave(&mut self, how: Leave) {
        match self.session.is_changed() {
            true => self.dialog = Some(Dialog::Discard(how)),
            false => self.leave(how),
        }
    }

    fn leave(&mut self, how: Leave) {
        match how {
            Leave::New => (self.session, self.needs_framing) = (Session::default(), true),
            Leave::Open => {
                let hint = "A table of points, or a curve saved as .obj.";
                self.dialog = Some(Dialog::Open(PathDialog::open("Open", hint)));
            }
            Leave::Close => self.closed = true,
        }
    }

    fn save_dialog(&self, title: &'static str, hint: &'static str, extension: &str) -> PathDialog {
        let path = self.session.path().unwrap_or(Path::new("curve"));
        PathDialog::save(title, hint, path.with_extension(extension))
    }

    fn ask_to_save_curve(&mut self, then: Option<Leave>) {
        let hint = "The exact curve as .obj, points on it as .csv, or a plot as .svg.";
        self.dialog =
            Some(Dialog::SaveCurve(self.save_dialog("Save the curve", hint, "obj"), then));
    }

    fn toolbar(&mut self, ui: &mut Ui) {
        let modes = [
            (Mode::Nurbs, "NURBS"),
            (Mode::Interpolation, "Interpolation"),
            (Mode::LeastSquares, "Least squares"),
            (Mode::Spline, "Splines"),
        ];
        for (mode, name) in modes {
            ui.selectable_value(&mut self.session.document.mode, mode, name);
        }
        let keys = self.dialog.is_none();
        // A field that is being typed in has its own undo.
        let history = keys && !ui.ctx().egui_wants_keyboard_input();
        let shifted = Modifiers::COMMAND | Modifiers::SHIFT;
        let redo = history
            && (ui.input_mut(|input| input.consume_key(shifted, Key::Z)) || command(ui, Key::Y));
        let undo = history && command(ui, Key::Z);
        let [new, open, save] = [Key::N, Key::O, Key::S].map(|key| keys && command(ui, key));
        let has_points = !self.session.document.points().is_empty();
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let button = |ui: &mut Ui, name, enabled, key: bool| {
                ui.add_enabled(enabled, Button::new(name)).clicked() || (enabled && key)
            };
            if button(ui, "Save curve…", self.shape.is_ok(), save) {
                self.ask_to_save_curve(None);
            }
            if button(ui, "Save points…", has_points, false) {
                let hint = "A table as .csv, or a polyline as .obj.";
                self.dialog =
                    Some(Dialog::SavePoints(self.save_dialog("Save the points", hint, "csv")));
            }
            if button(ui, "Open…", true, open) {
                self.ask_to_leave(Leave::Open);
            }
            if button(ui, "New", true, new) {
                self.ask_to_leave(Leave::New);
            }
            ui.add_space(16.0);
            let frame = keys && widgets::plain_key(ui, Key::F);
            self.needs_framing |= button(ui, "Frame", true, frame);
            if button(ui, "Clear", has_points, false) {
                self.session.document.clear();
            }
            if button(ui, "Redo", self.session.can_redo(), redo) {
                self.session.redo();
            }
            if button(ui, "Undo", self.session.can_undo(), undo) {
                self.session.undo();
            }
        });
    }

    fn canvas(&mut self, ui: &mut Ui) {
        let (response, painter) = ui.allocate_painter(ui.available_size(), Sense::click_and_drag());
        let area = response.rect;
        self.canvas.plane.area = area;
        if self.dialog.is_none() {
            let (document, shape) = (&mut self.session.document, self.shape.as_ref().ok());
            if let Err(refusal) = self.canvas.interact(ui, &response, document, shape) {
                self.refusal = Some(refusal);
            }
        }
        self.reshape();
        let (document, shape) = (&self.session.document, self.shape.as_ref().ok());
        if std::mem::take(&mut self.needs_framing) {
            let controls = shape.map_or(&[][..], |shape| shape.curve.points());
            self.canvas.plane.frame(document.points().iter().chain(controls).copied());
        }
        drawing::draw(&painter, &self.canvas, document, shape);
        if document.points().is_empty() {
            painter.text(
                area.center(),
                Align2::CENTER_CENTER,
                HINT,
                FontId::proportional(15.0),
                theme::MUTED,
            );
        }
        let fault = self.shape.as_ref().err().filter(|_| document.points().len() > 1);
        if let Some(fault) = self.refusal.as_ref().or(fault) {
            widgets::banner(ui, area, RichText::new(fault.to_string()).color(theme::RED));
        }
    }

    fn show_dialog(&mut self, context: &Context) {
        let Some(mut dialog) = self.dialog.take() else { return };
        let stays = match &mut dialog {
            Dialog::Discard(how) => self.ask_about_changes(context, *how),
            Dialog::Open(dialog) => dialog.show(context, |path| {
                let session = Session::open(path, &self.options);
                session.map(|session| (self.session, self.needs_framing) = (session, true))
            }),
            Dialog::SavePoints(dialog) => {
                dialog.show(context, |path| self.session.save_points(path))
            }
            Dialog::SaveCurve(dialog, then) => dialog.show(context, |path| {
                let shape = self.shape.as_ref().map_err(ToString::to_string)?;
                let plot = Plot::new().with_comb(self.canvas.overlays.comb);
                self.session
                    .save_curve(path, &shape.curve, plot)
                    .map_err(|error| error.to_string())?;
                then.iter().for_each(|&how| self.ask_to_leave(how));
                Ok::<_, String>(())
            }),
        };
        if stays {
            self.dialog = Some(dialog);
        }
    }

    /// Returns whether the question stays up.
    fn ask_about_changes(&mut self, context: &Context, how: Leave) -> bool {
        let mut answers = [false; 3];
        let dismissed = widgets::dialog(context, "Discard the changes?", |ui| {
            ui.label("They have not been saved in a form that can be opened again.");
            ui.add_space(4.0);
            ui.horizontal(|ui| {
                let save = Button::new("Save curve…").selected(true);
                answers[0] = ui.add_enabled(self.shape.is_ok(), save).clicked();
                answers[1] = ui.button("Discard").clicked();
                answers[2] = ui.button("Cancel").clicked();
            });
        });
        match answers {
            [true, ..] => self.ask_to_save_curve(Some(how)),
            [_, true, _] => self.leave(how),
            [.., cancelled] => return !(cancelled || dismissed),
        }
        false
    }
}

impl App for EditorApp {
    fn title(&self) -> String {
        let name = self.session.path().map_or("Untitled".into(), widgets::file_name);
        format!("{name}{} - Batten curve editor", if self.session.is_changed() { "*" } else { "" })
    }

    fn ui(&mut self, ui: &mut Ui) {
        let frame = theme::panel_frame();
        Panel::top("toolbar").frame(frame).show(ui, |ui| ui.horizontal(|ui| self.toolbar(ui)));
        self.reshape();
        let side = Panel::left("settings").resizable(false).exact_size(theme::PANEL_WIDTH);
        side.frame(frame).show(ui, |ui| {
            let (document, shape) = (&mut self.session.document, self.shape.as_ref().ok());
            if let Err(refusal) = panel::show(ui, document, &mut self.canvas, shape) {
                self.refusal = Some(refusal);
            }
        });
        let below = Panel::bottom("basis").resizable(false).exact_size(BASIS_HEIGHT);
        below.frame(frame.fill(theme::BACKGROUND)).show(ui, |ui| {
            ui.add_space(-8.0);
            widgets::section(ui, "Basis functions");
            let shape = self.shape.as_ref().ok();
            let one_each =
                self.shaped.mode == Mode::Nurbs || shape.is_some_and(Shape::is_subdivided);
            let stressed = self.canvas.selected.filter(|_| one_each);
            basis::plot(ui, &mut self.canvas, shape, stressed);
        });
        CentralPanel::no_frame().show(ui, |ui| self.canvas(ui));
        self.show_dialog(ui.ctx());
        // A whole drag, or all that is typed into one field, is one step to undo.
        let focused = ui.memory(|memory| memory.focused());
        let typing = std::mem::replace(&mut self.focused, focused) == focused && focused.is_some();
        if !typing && !ui.input(|input| input.pointer.any_down()) {
            self.session.checkpoint();
        }
    }

    fn request_close(&mut self) {
        self.ask_to_leave(Leave::Close);
    }

    fn is_closed(&self) -> bool {
        self.closed
    }
}
