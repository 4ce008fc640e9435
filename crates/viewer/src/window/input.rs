//! Passes the mouse and keyboard to egui.
//!
//! kiss3d would give each event the pointer position and modifiers of the end of the frame. When
//! frames are slow, as on a software driver, that puts clicks in the wrong place.

use std::collections::VecDeque;

use kiss3d::egui::{self, Context, Event, MouseWheelUnit, Plugin, PointerButton, Pos2, RawInput};
use kiss3d::event::{Action, Key, Modifiers, MouseButton, WindowEvent};

/// Events on their way to egui.
pub struct Input {
    context: Context,
    queue: VecDeque<Event>,
    pointer: Pos2,
    held: Modifiers,
}

/// The events of the next frame.
struct Batch(Vec<Event>);

impl Plugin for Batch {
    fn debug_name(&self) -> &'static str {
        "batten input"
    }

    fn input_hook(&mut self, _: &Context, input: &mut RawInput) {
        input.events.append(&mut self.0);
    }
}

impl Input {
    pub fn attach(context: &Context) -> Self {
        context.add_plugin(Batch(Vec::new()));
        context.options_mut(|options| options.input_options.max_click_duration = f64::INFINITY);
        Self {
            context: context.clone(),
            queue: VecDeque::new(),
            pointer: Pos2::ZERO,
            held: Modifiers::empty(),
        }
    }

    /// Queues an event of a window that has `scale` pixels to a point.
    pub fn push(&mut self, event: WindowEvent, scale: f64) {
        if let WindowEvent::CursorPos(.., held)
        | WindowEvent::MouseButton(.., held)
        | WindowEvent::Key(.., held) = event
            && std::mem::replace(&mut self.held, held) != held
        {
            self.queue.push_back(Event::ModifiersChanged(modifiers(held)));
        }
        // A shortcut's letter is not text. Ctrl with Alt is AltGr, which does type.
        let held = modifiers(self.held);
        if !(matches!(event, WindowEvent::Char(_)) && held.command && !held.alt) {
            let event = self.translate(event, scale);
            self.queue.extend(event);
        }
    }

    /// Hands over the events of one frame, and says whether there were any. A button or a key
    /// gets a frame to itself, as egui acts on the state that a frame ends in.
    pub fn deliver(&mut self) -> bool {
        let is_step = |event: &Event| {
            matches!(event, Event::PointerButton { .. } | Event::Key { pressed: true, .. })
        };
        let count = self.queue.iter().position(is_step).map_or(self.queue.len(), |at| at.max(1));
        self.context.with_plugin(|batch: &mut Batch| batch.0.extend(self.queue.drain(..count)));
        count > 0
    }

    fn translate(&mut self, event: WindowEvent, scale: f64) -> Option<Event> {
        Some(match event {
            WindowEvent::CursorPos(x, y, _) => {
                self.pointer = Pos2::new((x / scale) as f32, (y / scale) as f32);
                Event::PointerMoved(self.pointer)
            }
            WindowEvent::MouseButton(button, action, held) => {
                let modifiers = modifiers(held);
                let button = match button {
                    MouseButton::Button1 => PointerButton::Primary,
                    MouseButton::Button2 => PointerButton::Secondary,
                    MouseButton::Button3 => PointerButton::Middle,
                    _ => return None,
                };
                let pressed = action == Action::Press;
                Event::PointerButton { pos: self.pointer, button, pressed, modifiers }
            }
            WindowEvent::Scroll(x, y, held) => Event::MouseWheel {
                // kiss3d counts ten to a notch.
                unit: MouseWheelUnit::Line,
                delta: egui::vec2(x as f32, y as f32) / 10.0,
                phase: egui::TouchPhase::Move,
                modifiers: modifiers(held),
            },
            WindowEvent::Char(letter) if !letter.is_control() => Event::Text(letter.into()),
            WindowEvent::Key(key, action, held) => Event::Key {
                key: match key {
                    Key::Back => egui::Key::Backspace,
                    Key::NumpadEnter => egui::Key::Enter,
                    key => egui::Key::from_name(&format!("{key:?}"))?,
                },
                physical_key: None,
                pressed: action == Action::Press,
                repeat: false,
                modifiers: modifiers(held),
            },
            _ => return None,
        })
    }
}

fn modifiers(held: Modifiers) -> egui::Modifiers {
    let ctrl = held.contains(Modifiers::Control);
    let mac_cmd = cfg!(target_os = "macos") && held.contains(Modifiers::Super);
    egui::Modifiers {
        alt: held.contains(Modifiers::Alt),
        shift: held.contains(Modifiers::Shift),
        command: if cfg!(target_os = "macos") { mac_cmd } else { ctrl },
        ctrl,
        mac_cmd,
    }
}
