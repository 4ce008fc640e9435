//! What `batten view` and `batten edit` share.

use std::path::PathBuf;

use anyhow::anyhow;
use batten::viewer::{MAX_SIDE, ViewerError};

#[derive(clap::Args)]
#[command(next_help_heading = "Window")]
pub struct WindowFlags {
    /// Write a picture (.png or .jpg) and exit; this needs no display
    #[arg(long, value_name = "OUT")]
    pub screenshot: Option<PathBuf>,
    /// The size of the window or picture
    #[arg(long, value_name = "WIDTHxHEIGHT", default_value = "1280x800", value_parser = size)]
    pub size: (u32, u32),
}

fn size(text: &str) -> Result<(u32, u32), String> {
    let side = |text: &str| text.trim().parse().ok().filter(|side| (1..=MAX_SIDE).contains(side));
    let sides = text.split_once(['x', 'X', '×']).and_then(|(w, h)| side(w).zip(side(h)));
    sides.ok_or(format!("expected two numbers from 1 to {MAX_SIDE}, as in 1280x800"))
}

/// Adds the flag that gets past an error.
pub fn with_advice(error: ViewerError) -> anyhow::Error {
    match error {
        ViewerError::NoDisplay { .. } => {
            anyhow!("{error}\n  --screenshot OUT.png needs no display")
        }
        _ => error.into(),
    }
}
