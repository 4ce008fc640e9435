//! `batten view` and `batten edit` in a build without the feature `view`.

use std::ffi::OsString;

use anyhow::bail;

use crate::job::Job;

const ADVICE: &str = "\
this batten was built without its viewer; to get it, run this in the source folder:
  cargo install --path crates/cli --features view";

#[derive(clap::Args)]
#[command(after_help = ADVICE)]
pub struct Args {
    #[arg(hide = true, allow_hyphen_values = true)]
    _ignored: Vec<OsString>,
}

pub fn run(_: Args, _: &mut Job) -> anyhow::Result<()> {
    bail!(ADVICE)
}
