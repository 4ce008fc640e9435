//! The commands, one to a file.

mod completions;
mod convert;
#[cfg(feature = "view")]
mod edit;
mod fit;
mod fit_method;
mod info;
mod named;
#[cfg(not(feature = "view"))]
mod no_viewer;
mod run;
mod subdivide;
mod tessellate;
#[cfg(feature = "view")]
mod view;
#[cfg(feature = "view")]
mod window_flags;

#[cfg(not(feature = "view"))]
use self::no_viewer::{self as edit, self as view};
use crate::job::Job;

#[derive(clap::Subcommand)]
pub enum Command {
    Run(run::Args),
    Tessellate(tessellate::Args),
    Fit(fit::Args),
    Subdivide(subdivide::Args),
    Convert(convert::Args),
    Info(info::Args),
    #[cfg_attr(
        not(feature = "view"),
        command(about = "Show a model in a window (not in this build)")
    )]
    View(view::Args),
    #[cfg_attr(
        not(feature = "view"),
        command(about = "Edit a plane curve in a window (not in this build)")
    )]
    Edit(edit::Args),
    Completions(completions::Args),
}

impl Command {
    pub fn run(self, job: &mut Job) -> anyhow::Result<()> {
        match self {
            Self::Run(args) => run::run(args, job),
            Self::Tessellate(args) => tessellate::run(args, job),
            Self::Fit(args) => fit::run(args, job),
            Self::Subdivide(args) => subdivide::run(args, job),
            Self::Convert(args) => convert::run(args, job),
            Self::Info(args) => info::run(args, job),
            Self::View(args) => view::run(args, job),
            Self::Edit(args) => edit::run(args, job),
            Self::Completions(args) => completions::run(args),
        }
    }
}
