//! Controls that the preview and the editor share.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::path::{Path, PathBuf};

use kiss3d::egui::{
    Align, Align2, Button, ComboBox, Context, Id, Key, Label, Layout, Modal, Modifiers, Rect,
    RichText, Sense, Stroke, StrokeKind, TextEdit, TextStyle, Ui, UiBuilder, vec2,
};

use crate::theme;

/// A number to four significant digits, for reading.
pub fn short(value: f64) -> String {
    rounded(value, 4)
}

/// A number for a field: six significant digits, and more where that would leave few decimals.
pub fn typable(value: f64) -> String {
    match value.abs() {
        size @ 1e-4..1e12 => rounded(value, 6 + size.log10().max(0.0) as usize),
        _ => short(value),
    }
}

fn rounded(value: f64, digits: usize) -> String {
    exact(format!("{value:.*e}", digits - 1).parse().unwrap_or(value))
}

/// The shortest text that reads back as `value`.
pub fn exact(value: f64) -> String {
    match value == 0.0 || (1e-4..1e12).contains(&value.abs()) {
        // Adding zero drops the sign of −0.
        true => format!("{}", value + 0.0),
        false => format!("{value:e}"),
    }
}

/// The last part of a path, for a title.
pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

/// Takes a press of Ctrl (or ⌘) and `key`.
pub fn command(ui: &Ui, key: Key) -> bool {
    ui.input_mut(|input| input.consume_key(Modifiers::COMMAND, key))
}

/// Takes a press of `key`, unless it is being typed into a field.
pub fn plain_key(ui: &Ui, key: Key) -> bool {
    !ui.ctx().egui_wants_keyboard_input()
        && ui.input_mut(|input| input.consume_key(Modifiers::NONE, key))
}

/// How much the wheel magnifies in this frame, if it has turned.
pub fn zoom(ui: &Ui) -> Option<f64> {
    /// The scroll, in points, that magnifies e times.
    const SCROLL: f64 = 300.0;
    let scroll = ui.input(|input| input.smooth_scroll_delta.y);
    (scroll != 0.0).then(|| (f64::from(scroll) / SCROLL).exp())
}

pub fn section(ui: &mut Ui, title: &str) {
    ui.add_space(10.0);
    let title = RichText::new(title.to_uppercase()).small().extra_letter_spacing(0.8);
    ui.label(title.color(theme::MUTED));
}

/// A control with its name to the left.
pub fn row<R>(ui: &mut Ui, name: &str, control: impl FnOnce(&mut Ui) -> R) -> R {
    let contents = |ui: &mut Ui| {
        let size = vec2(96.0, ui.spacing().interact_size.y);
        ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
            ui.set_min_size(size);
            ui.add(Label::new(name).truncate());
        });
        control(ui)
    };
    ui.horizontal(contents).inner
}

/// A named figure, on a line lower than a control's.
pub fn figure(ui: &mut Ui, name: &str, value: impl Display) {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 14.0), Sense::hover());
    let font = TextStyle::Body.resolve(ui.style());
    ui.painter().text(rect.left_center(), Align2::LEFT_CENTER, name, font.clone(), theme::MUTED);
    ui.painter().text(rect.right_center(), Align2::RIGHT_CENTER, value, font, theme::INK);
}

/// A named drop-down list.
pub fn choice<T: Clone + PartialEq>(ui: &mut Ui, name: &str, value: &mut T, options: &[(T, &str)]) {
    let current = options.iter().find(|(option, _)| option == value).map_or("", |(_, text)| text);
    row(ui, name, |ui| {
        ComboBox::from_id_salt(name).selected_text(current).height(320.0).show_ui(ui, |ui| {
            for (option, text) in options {
                ui.selectable_value(value, option.clone(), *text);
            }
        })
    });
}

pub fn complain(ui: &mut Ui, message: impl Display) {
    ui.add(Label::new(RichText::new(message.to_string()).color(theme::RED)).wrap());
}

/// What has been typed into an [`entry`] that showed `over`.
#[derive(Clone, Default)]
struct Draft {
    text: String,
    over: String,
    fault: Option<String>,
}

/// A field that offers its text to `accept` at each key, and returns the reason for a refusal.
///
/// Refused text stays, outlined, until it is mended or the value changes by other means.
pub fn entry<E: Display>(
    ui: &mut Ui,
    key: impl Hash + Debug,
    field: impl for<'t> FnOnce(&'t mut String) -> TextEdit<'t>,
    value: String,
    accept: impl FnOnce(&str) -> Result<(), E>,
) -> Option<String> {
    let id = Id::new(key);
    let focused = ui.memory(|memory| memory.has_focus(id));
    let kept = ui.data_mut(|data| data.remove_temp::<Draft>(id));
    let mut draft = kept
        .filter(|draft| focused || (draft.fault.is_some() && draft.over == value))
        .unwrap_or_else(|| Draft { text: value.clone(), ..Draft::default() });
    draft.over = value;
    let response = ui.add(field(&mut draft.text).id(id));
    if response.changed() {
        draft.fault = accept(&draft.text).err().map(|error| error.to_string());
    }
    let fault = draft.fault.clone();
    if fault.is_some() {
        let outline = Stroke::new(1.5, theme::RED);
        ui.painter().rect_stroke(response.rect, 4.0, outline, StrokeKind::Inside);
    }
    if response.has_focus() || fault.is_some() {
        ui.data_mut(|data| data.insert_temp(id, draft));
    }
    fault
}

/// A message across the top of `area`.
pub fn banner(ui: &mut Ui, area: Rect, text: RichText) {
    let frame = theme::panel_frame().corner_radius(6.0).stroke(Stroke::new(1.0, theme::AXIS));
    let mut ui = ui.new_child(UiBuilder::new().max_rect(area.shrink(16.0)));
    frame.show(&mut ui, |ui| ui.add(Label::new(text).wrap()));
}

/// A dialog over the dimmed window. Returns whether Escape or a click beside it dismissed it.
pub fn dialog(context: &Context, title: &str, contents: impl FnOnce(&mut Ui)) -> bool {
    let frame = theme::panel_frame().corner_radius(8.0).inner_margin(18.0);
    let response = Modal::new(Id::new(title)).frame(frame).show(context, |ui| {
        ui.set_width(400.0);
        ui.heading(title);
        ui.add_space(4.0);
        contents(ui);
    });
    response.should_close()
}

/// Asks for the name of a file.
pub struct PathDialog {
    title: &'static str,
    hint: &'static str,
    writes: bool,
    text: String,
    fault: Option<String>,
}

impl PathDialog {
    pub fn open(title: &'static str, hint: &'static str) -> Self {
        Self { title, hint, writes: false, text: String::new(), fault: None }
    }

    pub fn save(title: &'static str, hint: &'static str, path: PathBuf) -> Self {
        Self { writes: true, text: path.display().to_string(), ..Self::open(title, hint) }
    }

    /// Draws the dialog, and returns whether it stays up. It does while `act` fails.
    pub fn show<E: Display>(
        &mut self,
        context: &Context,
        act: impl FnOnce(&Path) -> Result<(), E>,
    ) -> bool {
        let (mut confirmed, mut cancelled) = (false, false);
        let dismissed = dialog(context, self.title, |ui| {
            confirmed = ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Enter));
            let field = ui.add(TextEdit::singleline(&mut self.text).desired_width(f32::INFINITY));
            if ui.memory(|memory| memory.focused().is_none()) {
                field.request_focus();
            }
            if field.changed() {
                self.fault = None;
            }
            let replaces = self.writes && Path::new(self.text.trim()).is_file();
            match &self.fault {
                Some(fault) => complain(ui, fault),
                None if replaces => complain(ui, "There is a file of this name already."),
                None => _ = ui.weak(self.hint),
            }
            ui.add_space(4.0);
            ui.horizontal(|ui| {
                let verb = match (self.writes, replaces) {
                    (false, _) => "Open",
                    (true, false) => "Save",
                    (true, true) => "Replace",
                };
                confirmed |= ui.add(Button::new(verb).selected(true)).clicked();
                cancelled = ui.button("Cancel").clicked();
            });
        });
        if confirmed && !cancelled {
            self.fault = act(Path::new(self.text.trim())).err().map(|error| error.to_string());
            return self.fault.is_some();
        }
        !(dismissed || cancelled)
    }
}
