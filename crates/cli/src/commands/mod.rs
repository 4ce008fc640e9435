//! The commands, one to a file.

mod completions;
mod convert;
mod fit;
mod fit_method;
mod info;
mod run;
mod subdivide;
mod tessellate;

use crate::job::Job;

#[derive(clap::Subcommand)]
pub enum Command {
    Run(run::Args),
    Tessellate(tessellate::Args),
    Fit(fit::Args),
    Subdivide(subdivide::Args),
    Convert(convert::Args),
    Info(info::Args),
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
            Self::Completions(args) => completions::run(args),
        }
    }
}
