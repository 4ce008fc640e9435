//! Runs an application in a kiss3d window, or draws it once with no display.

mod input;
mod picture;
mod startup;

use std::panic::resume_unwind;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use image::RgbImage;
use kiss3d::color::Color;
use kiss3d::egui::{Id, Key, LayerId, Ui, UiBuilder};
use kiss3d::event::WindowEvent;
use kiss3d::pollster::block_on;
use kiss3d::post_processing::Tonemap;
use kiss3d::renderer::Renderer3d;
use kiss3d::window::{CanvasSetup, Window};

use self::input::Input;
pub use self::picture::PictureFile;
use crate::error::{Result, ViewerError};
use crate::{theme, widgets};

/// The most pixels along a side of a window or picture.
pub const MAX_SIDE: u32 = 8192;

/// The size of a window or picture unless another is asked for.
pub const DEFAULT_SIZE: [u32; 2] = [1280, 800];

/// egui measures in one frame what it places in the next, so a change takes this many to settle.
const SETTLING_FRAMES: u32 = 3;

/// How long an idle window sleeps between looks at its events.
const NAP: Duration = Duration::from_millis(8);

/// kiss3d does not say when a window is uncovered, so an idle one is redrawn this often.
const REFRESH: Duration = Duration::from_secs(1);

/// What a window shows.
pub trait App {
    fn title(&self) -> String;

    /// Draws the controls, and acts on the input.
    fn ui(&mut self, ui: &mut Ui);

    /// What draws beneath the controls.
    fn renderer(&mut self) -> Option<&mut dyn Renderer3d> {
        None
    }

    /// Moves what the renderer draws by a part of a pixel.
    fn shift(&mut self, _pixels: [f32; 2]) {}

    /// Takes in the results of other threads, and says whether there were any.
    fn poll(&mut self) -> bool {
        false
    }

    /// The user wants to leave.
    fn request_close(&mut self);

    fn is_closed(&self) -> bool;
}

/// Shows `app` until it is closed. Frames are drawn only when something has happened.
pub fn run(app: &mut impl App, size: [u32; 2]) -> Result<()> {
    static OPENED: AtomicBool = AtomicBool::new(false);
    let [width, height] = checked(size)?;
    if OPENED.swap(true, Ordering::Relaxed) {
        return Err(ViewerError::SecondWindow);
    }
    let mut title = app.title();
    let mut window = startup::guarded(|| block_on(Window::new_with_size(&title, width, height)))?;
    prepare(&mut window);
    let mut input = Input::attach(window.egui_context());
    let (mut owed, mut drawn) = (SETTLING_FRAMES, Instant::now());
    while !app.is_closed() {
        window.canvas_mut().poll_events();
        for mut event in window.events().iter() {
            event.inhibited = true;
            owed = SETTLING_FRAMES;
            match event.value {
                WindowEvent::Close => app.request_close(),
                event => input.push(event, window.scale_factor()),
            }
        }
        if app.poll() | input.deliver() {
            owed = SETTLING_FRAMES;
        }
        if owed == 0 && !window.egui_context().has_requested_repaint() && drawn.elapsed() < REFRESH
        {
            std::thread::sleep(NAP);
            continue;
        }
        draw(&mut window, app);
        (owed, drawn) = (owed.saturating_sub(1), Instant::now());
        if title != app.title() {
            title = app.title();
            window.set_title(&title);
        }
    }
    Ok(())
}

/// A window that needs no display.
pub struct Offscreen(Window);

impl Offscreen {
    /// Lends one to `work`, on a new thread: kiss3d cannot start twice on the same.
    pub fn with<T: Send>(
        size: [u32; 2],
        work: impl FnOnce(&mut Self) -> Result<T> + Send,
    ) -> Result<T> {
        let [width, height] = checked(size)?;
        let draw = || {
            let open = Window::new_headless_with_setup(width, height, CanvasSetup::default());
            let mut window = startup::guarded(|| block_on(open))?;
            prepare(&mut window);
            work(&mut Self(window))
        };
        std::thread::scope(|scope| scope.spawn(draw).join())
            .unwrap_or_else(|panic| resume_unwind(panic))
    }

    /// The mean of four frames, each shifted a little, which has smoother edges than any one.
    pub fn picture(&mut self, app: &mut impl App) -> RgbImage {
        /// In pixels. They put the four samples of a pixel on sixteen rows and sixteen columns.
        const SHIFTS: [[f32; 2]; 4] = [[-0.03, -0.09], [0.09, -0.03], [-0.09, 0.03], [0.03, 0.09]];
        for _ in 1..SETTLING_FRAMES {
            draw(&mut self.0, app);
        }
        let [mut mean, b, c, d] = SHIFTS.map(|shift| {
            app.shift(shift);
            draw(&mut self.0, app);
            self.0.snap_image()
        });
        for (a, ((&b, &c), &d)) in mean.iter_mut().zip(b.iter().zip(&*c).zip(&*d)) {
            *a = (([*a, b, c, d].map(u16::from).iter().sum::<u16>() + 2) / 4) as u8;
        }
        mean
    }
}

pub fn checked(size @ [width, height]: [u32; 2]) -> Result<[u32; 2]> {
    match size.iter().all(|side| (1..=MAX_SIDE).contains(side)) {
        true => Ok(size),
        false => Err(ViewerError::Size { width, height }),
    }
}

fn prepare(window: &mut Window) {
    // Undoing kiss3d's gamma lets colours be drawn, and blended, in sRGB as egui's are. Dark edges
    // blended in linear light look ragged on a pale ground.
    window.hdr_settings_mut().color_grading.gamma = 2.2;
    let [r, g, b, _] = theme::BACKGROUND.to_normalized_gamma_f32();
    window.set_background_color(Color::new(r, g, b, 1.0));
    window.set_tonemap(Tonemap::None);
    window.set_shadows_enabled(false);
    theme::apply(window.egui_context());
    // egui's first frame has a made-up size, to which nothing should be fitted.
    window.draw_ui(|_| {});
    block_on(window.render(None, None, None, None, None, None));
}

fn draw(window: &mut Window, app: &mut impl App) {
    window.draw_ui(|context| {
        let whole = UiBuilder::new().layer_id(LayerId::background());
        let whole = whole.max_rect(context.viewport_rect());
        let mut ui = Ui::new(context.clone(), Id::new("window"), whole);
        if widgets::command(&ui, Key::Q) {
            app.request_close();
        }
        app.ui(&mut ui);
    });
    block_on(window.render(None, None, None, None, app.renderer(), None));
}
