//! The colours and spacing that the preview and the editor share.

use kiss3d::egui::epaint::text::{FontInsert, FontPriority, InsertFontFamily};
use kiss3d::egui::{
    Color32, Context, CornerRadius, FontDefinitions, FontFamily, FontId, Frame, TextStyle, Theme,
    vec2,
};

pub const BACKGROUND: Color32 = Color32::from_rgb(250, 250, 248);
pub const PANEL: Color32 = Color32::from_rgb(240, 240, 237);
pub const INK: Color32 = Color32::from_rgb(34, 39, 46);
pub const MUTED: Color32 = Color32::from_rgb(108, 114, 122);
pub const RULE: Color32 = Color32::from_rgb(230, 231, 229);
pub const AXIS: Color32 = Color32::from_rgb(196, 199, 201);

// As in the SVG plots.
pub const BLUE: Color32 = Color32::from_rgb(11, 92, 173);
pub const ORANGE: Color32 = Color32::from_rgb(217, 115, 13);
pub const GREEN: Color32 = Color32::from_rgb(42, 157, 111);
pub const PURPLE: Color32 = Color32::from_rgb(154, 79, 181);
pub const RED: Color32 = Color32::from_rgb(194, 48, 74);

/// The width of the side panel, in points.
pub const PANEL_WIDTH: f32 = 300.0;

/// The colour of control point `index`, and of its basis function.
pub fn series(index: usize) -> Color32 {
    [BLUE, ORANGE, GREEN, PURPLE, RED][index % 5]
}

pub fn small_font() -> FontId {
    FontId::proportional(11.0)
}

pub fn panel_frame() -> Frame {
    Frame::new().fill(PANEL).inner_margin(vec2(14.0, 8.0))
}

pub fn apply(context: &Context) {
    // kiss3d has put its proportional font first in this family too, which would misplace the caret
    // under a script's error.
    if let Some(font) = FontDefinitions::default().font_data.remove("Hack") {
        let first =
            InsertFontFamily { family: FontFamily::Monospace, priority: FontPriority::Highest };
        context.add_font(FontInsert::new("code", (*font).clone(), vec![first]));
    }
    context.set_theme(Theme::Light);
    context.style_mut_of(Theme::Light, |style| {
        style.animation_time = 0.0;
        style.interaction.selectable_labels = false;
        style.spacing.item_spacing = vec2(6.0, 6.0);
        style.spacing.button_padding = vec2(8.0, 3.0);
        style.spacing.interact_size.y = 21.0;
        style.spacing.slider_width = 96.0;
        style.spacing.slider_rail_height = 4.0;
        style.spacing.combo_width = 160.0;
        style.text_styles.insert(TextStyle::Small, small_font());
        style.text_styles.insert(TextStyle::Heading, FontId::proportional(17.0));

        let visuals = &mut style.visuals;
        visuals.window_fill = BACKGROUND;
        visuals.error_fg_color = RED;
        visuals.weak_text_color = Some(MUTED);
        visuals.slider_trailing_fill = true;
        visuals.text_cursor.blink = false;
        visuals.selection.bg_fill = Color32::from_rgb(190, 213, 238);
        visuals.selection.stroke.color = Color32::from_rgb(8, 62, 120);
        let widgets = &mut visuals.widgets;
        widgets.inactive.bg_fill = Color32::from_rgb(217, 218, 216);
        widgets.inactive.weak_bg_fill = Color32::from_rgb(225, 226, 223);
        widgets.noninteractive.bg_stroke.color = Color32::from_rgb(214, 215, 213);
        widgets.noninteractive.fg_stroke.color = INK;
        widgets.inactive.fg_stroke.color = INK;
        for widget in [&mut widgets.inactive, &mut widgets.hovered, &mut widgets.active] {
            widget.corner_radius = CornerRadius::same(4);
        }
    });
}
