//! The preview's window.

use std::path::{Path, PathBuf};
use std::thread::JoinHandle;

use batten_io::Format;
use kiss3d::egui::{
    Align2, Button, CentralPanel, Key, Label, Panel, RichText, ScrollArea, Ui, vec2,
};
use kiss3d::renderer::Renderer3d;

use super::camera::Bearing;
use super::panel;
use super::pipeline::{Built, has_taken};
use super::settings::Settings;
use super::viewport::Viewport;
use super::worker::{News, Worker};
use crate::error::{Result, ViewerError};
use crate::theme;
use crate::widgets::{self, PathDialog};
use crate::window::App;

pub struct PreviewApp {
    /// The file shown, or a name for what came from none.
    path: PathBuf,
    settings: Settings,
    viewport: Viewport,
    has_panel: bool,
    /// `None` while a picture is made.
    worker: Option<Worker>,
    /// The last good model.
    built: Option<Built>,
    /// Why there is no newer one.
    fault: Option<String>,
    busy: bool,
    export: Export,
    closed: bool,
}

#[derive(Default)]
struct Export {
    /// Whether OBJ is to get surfaces and curves, not a mesh.
    exact: bool,
    dialog: Option<PathDialog>,
    running: Option<JoinHandle<std::result::Result<String, String>>>,
    outcome: Option<std::result::Result<String, String>>,
}

impl PreviewApp {
    pub fn new(
        path: PathBuf,
        settings: Settings,
        bearing: Option<Bearing>,
        has_panel: bool,
    ) -> Self {
        Self {
            path,
            settings,
            viewport: Viewport::new(bearing),
            has_panel,
            worker: None,
            built: None,
            fault: None,
            busy: false,
            export: Export::default(),
            closed: false,
        }
    }

    pub fn with_worker(self, worker: Worker) -> Self {
        Self { worker: Some(worker), ..self }
    }

    /// Shows a new model from where the camera is. There must be a window.
    pub fn accept(&mut self, built: Built) -> Result<()> {
        self.viewport.renderer.upload(&built.scene)?;
        self.built = Some(built);
        Ok(())
    }

    fn finish(&mut self, asked: &Settings, outcome: Result<Box<Built>>) {
        // Settings that the script no longer takes were dropped from this build.
        if let Ok(built) = &outcome
            && asked.parameters == self.settings.parameters
        {
            let taken = &built.meshed.loaded.parameters;
            self.settings
                .parameters
                .retain(|name, value| taken.iter().any(|p| has_taken(p, name, value)));
        }
        let accepted = outcome.and_then(|built| self.accept(*built));
        self.fault = accepted.err().map(|error| error.to_string());
        self.busy = false;
    }

    fn panel(&mut self, ui: &mut Ui) {
        ui.add_space(6.0);
        ui.add(Label::new(RichText::new(widgets::file_name(&self.path)).heading()).truncate());
        panel::look(ui, &mut self.settings.look);
        panel::camera(ui, &mut self.viewport);
        let Some(built) = &self.built else { return };
        panel::parameters(ui, &built.meshed.loaded.parameters, &mut self.settings.parameters);
        panel::meshing(ui, built, &mut self.settings.meshing);
        panel::figures(ui, built);
        for warning in built.meshed.loaded.warnings.iter().chain(&built.meshed.warnings) {
            ui.label(RichText::new(warning).small().color(theme::ORANGE));
        }

        ui.add_space(8.0);
        let (content, export) = (&built.meshed.loaded.content, &mut self.export);
        let mut asked = false;
        ui.horizontal(|ui| {
            asked = ui.add_enabled(export.running.is_none(), Button::new("Export…")).clicked();
            if content.model().is_some() || !content.curves().is_empty() {
                ui.checkbox(&mut export.exact, "Exact, not as a mesh");
            }
        });
        match &export.outcome {
            Some(Ok(report)) => _ = ui.weak(report),
            Some(Err(fault)) => widgets::complain(ui, fault),
            None => {}
        }
        if asked {
            self.ask_to_export();
        }
    }

    fn ask_to_export(&mut self) {
        let Some(built) = self.built.as_ref().filter(|_| self.export.running.is_none()) else {
            return;
        };
        let usual = if built.scene.triangles.is_empty() { "obj" } else { "stl" };
        let hint = "The extension picks the format.";
        self.export.dialog =
            Some(PathDialog::save("Export", hint, self.path.with_extension(usual)));
        // The panel says how it went.
        self.has_panel = true;
    }

    fn show_export_dialog(&mut self, ui: &Ui) {
        let (Some(mut dialog), Some(built)) = (self.export.dialog.take(), &self.built) else {
            return;
        };
        let start = |path: &Path| {
            Format::for_output(path)?;
            let (meshed, path, exact) = (built.meshed.clone(), path.to_owned(), self.export.exact);
            self.export.outcome = Some(Ok("Writing…".into()));
            self.export.running = Some(std::thread::spawn(move || {
                let (content, options) = meshed.for_export();
                let written = batten_io::write_with(&path, content, &options.with_exact(exact));
                let warnings = written.map_err(|error| error.to_string())?;
                Ok([vec![format!("Wrote {}", path.display())], warnings].concat().join("\n"))
            }));
            Ok::<_, ViewerError>(())
        };
        if dialog.show(ui.ctx(), start) {
            self.export.dialog = Some(dialog);
        }
    }
}

impl App for PreviewApp {
    fn title(&self) -> String {
        let state = if self.fault.is_some() { " (error)" } else { "" };
        format!("{}{state} - Batten", widgets::file_name(&self.path))
    }

    fn ui(&mut self, ui: &mut Ui) {
        let before = self.settings.clone();
        self.has_panel ^= widgets::plain_key(ui, Key::P);
        if widgets::command(ui, Key::S) {
            self.ask_to_export();
        }
        if self.has_panel {
            let side = Panel::left("controls").resizable(false).exact_size(theme::PANEL_WIDTH);
            side.frame(theme::panel_frame()).show(ui, |ui| {
                ScrollArea::vertical().auto_shrink(false).show(ui, |ui| self.panel(ui))
            });
        }
        CentralPanel::no_frame().show(ui, |ui| {
            let area = ui.max_rect();
            self.viewport.show(ui, self.built.as_ref().map(|built| &built.scene));
            if self.has_panel {
                self.viewport.compass(ui.painter());
            }
            if self.busy {
                let corner = area.right_top() + vec2(-16.0, 12.0);
                ui.painter().text(
                    corner,
                    Align2::RIGHT_TOP,
                    "Building…",
                    theme::small_font(),
                    theme::MUTED,
                );
            }
            if let Some(fault) = &self.fault {
                widgets::banner(ui, area, RichText::new(fault).monospace().color(theme::RED));
            }
        });
        self.show_export_dialog(ui);
        if let Some(worker) = self.worker.as_ref().filter(|_| self.settings != before) {
            worker.build(self.settings.clone());
        }
    }

    fn renderer(&mut self) -> Option<&mut dyn Renderer3d> {
        Some(&mut self.viewport.renderer)
    }

    fn shift(&mut self, pixels: [f32; 2]) {
        self.viewport.renderer.shift = pixels;
    }

    fn poll(&mut self) -> bool {
        let written = self.export.running.take_if(|thread| thread.is_finished());
        let mut changed = written.is_some();
        if let Some(thread) = written {
            self.export.outcome = thread.join().ok();
        }
        while let Some(news) = self.worker.as_ref().and_then(Worker::news) {
            changed = true;
            match news {
                News::Started => self.busy = true,
                News::Finished(asked, outcome) => self.finish(&asked, outcome),
                News::NotWatching(error) => {
                    self.export.outcome = Some(Err(format!("The file cannot be watched: {error}")));
                }
            }
        }
        changed
    }

    fn request_close(&mut self) {
        self.closed = true;
    }

    /// An export is let finish.
    fn is_closed(&self) -> bool {
        self.closed && self.export.running.is_none()
    }
}
