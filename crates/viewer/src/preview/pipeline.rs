//! From a file to a scene in three stages, each redone only when its input has changed.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use batten_io::{Content, ReadOptions, WriteOptions};
use batten_mesh::{Mesh, Progress};
use batten_script::{ErrorKind, Outcome, Parameter, RunOptions, Script};
use batten_subdivision::{Repair, Subdivision, repair_cage, subdivide};
use batten_tessellation::Tolerance;

use super::scene::Scene;
use super::settings::{Meshing, Settings};
use crate::error::{Result, ViewerError};

/// The most triangles that are drawn.
pub const MAX_TRIANGLES: usize = 10_000_000;

#[derive(Clone, Debug)]
pub enum Source {
    File(PathBuf),
    Memory(Arc<Content<'static>>),
}

/// A model as it was read.
pub struct Loaded {
    pub content: Arc<Content<'static>>,
    pub parameters: Vec<Parameter>,
    pub warnings: Vec<String>,
    pub time: Duration,
    /// The parameters that it was asked for with.
    asked: BTreeMap<String, String>,
}

/// A model as polygons and polylines.
pub struct Meshed {
    pub loaded: Arc<Loaded>,
    pub content: Content<'static>,
    /// The polygons of the file after subdivision, if there was any.
    pub subdivided: Option<Mesh>,
    /// What had to be mended for that.
    pub warnings: Vec<String>,
    pub time: Duration,
    meshing: Meshing,
}

/// All that the window needs of one build.
pub struct Built {
    pub meshed: Arc<Meshed>,
    pub scene: Scene,
}

pub struct Pipeline {
    pub source: Source,
    pub read_options: ReadOptions,
    pub run_options: RunOptions,
    /// The other files that the last build read, or failed to.
    pub files_read: Vec<PathBuf>,
    /// Cancelled to stop a build whose result is no longer wanted.
    pub progress: Progress,
    loaded: Option<Arc<Loaded>>,
    meshed: Option<Arc<Meshed>>,
}

impl Pipeline {
    pub fn new(source: Source) -> Self {
        Self {
            source,
            read_options: ReadOptions::new(),
            run_options: RunOptions::new(),
            files_read: Vec::new(),
            progress: Progress::new(),
            loaded: None,
            meshed: None,
        }
    }

    /// Makes the next build read the file again.
    pub fn forget(&mut self) {
        self.loaded = None;
    }

    pub fn build(&mut self, settings: &Settings) -> Result<Built> {
        let loaded = match self.loaded.take().filter(|old| old.asked == settings.parameters) {
            Some(loaded) => loaded,
            None => Arc::new(self.load(&settings.parameters)?),
        };
        self.loaded = Some(loaded.clone());
        self.stage(loaded, settings).map_err(|cause| match &self.source {
            Source::File(path) => ViewerError::Model { path: path.clone(), cause: cause.into() },
            Source::Memory(_) => cause,
        })
    }

    fn stage(&mut self, loaded: Arc<Loaded>, settings: &Settings) -> Result<Built> {
        let holds = |old: &Arc<Meshed>| {
            Arc::ptr_eq(&old.loaded, &loaded) && old.meshing == settings.meshing
        };
        let meshed = match self.meshed.take().filter(holds) {
            Some(meshed) => meshed,
            None => Arc::new(mesh(loaded, settings.meshing, &self.progress)?),
        };
        self.meshed = Some(meshed.clone());
        Ok(Built { scene: Scene::new(&meshed, &settings.look)?, meshed })
    }

    fn load(&mut self, asked: &BTreeMap<String, String>) -> Result<Loaded> {
        let start = Instant::now();
        let (content, parameters, mut warnings) = match self.source.clone() {
            Source::Memory(content) => (content, Vec::new(), Vec::new()),
            Source::File(path)
                if path.extension().is_some_and(|end| end.eq_ignore_ascii_case("rhai")) =>
            {
                let outcome = self.run(&Script::read(&path)?, asked.clone())?;
                let (parameters, warnings) =
                    (outcome.parameters().to_vec(), outcome.warnings().to_vec());
                let exported = outcome.exports().first().filter(|_| outcome.content().is_none());
                let exported = exported.map(|export| export.content().clone());
                let content = exported.or_else(|| outcome.into_content());
                (Arc::new(content.unwrap_or_default()), parameters, warnings)
            }
            Source::File(path) => {
                let options = self.read_options.clone().with_progress(self.progress.clone());
                let content = batten_io::read_with(path, &options)?;
                self.files_read = content.material_files().to_vec();
                (Arc::new(content), Vec::new(), Vec::new())
            }
        };
        warnings.extend_from_slice(content.warnings());
        Ok(Loaded { content, parameters, warnings, time: start.elapsed(), asked: asked.clone() })
    }

    /// An edit of the script may have renamed a parameter that a slider has set, or narrowed its
    /// range. Such settings are dropped, as no slider is left to mend them with.
    fn run(&mut self, script: &Script, mut settings: BTreeMap<String, String>) -> Result<Outcome> {
        loop {
            let options = self.run_options.clone().with_progress(self.progress.clone());
            let options =
                settings.iter().fold(options, |o, (name, value)| o.with_setting(name, value));
            let outcome = script.run(&options);
            self.files_read =
                outcome.as_ref().map_or_else(|e| e.files_read(), |o| o.files_read()).to_vec();
            let before = settings.len();
            if let Err(error) = &outcome
                && error.kind() == ErrorKind::Setting
            {
                settings.retain(|name, value| {
                    error.parameters().iter().any(|p| has_taken(p, name, value))
                });
            }
            if settings.len() == before {
                return Ok(outcome?);
            }
        }
    }
}

/// Whether the script's `parameter` has the name and value of a setting.
pub fn has_taken(parameter: &Parameter, name: &str, value: &str) -> bool {
    parameter.name() == name && parameter.value().to_string() == value
}

impl Meshed {
    /// The model with its surfaces and curves still exact, and the options that mesh it as shown.
    pub fn for_export(&self) -> (Content<'_>, WriteOptions) {
        let content = Content::from(&*self.loaded.content);
        let options = meshing_options(&content, self.meshing.tolerance);
        (self.subdivided.iter().cloned().fold(content, Content::with_mesh), options)
    }
}

fn meshing_options(content: &Content, distance: Option<f64>) -> WriteOptions {
    let tolerance = distance.map_or_else(|| content.default_tolerance(), Tolerance::distance);
    WriteOptions::new().with_tolerance(tolerance.with_max_triangles(MAX_TRIANGLES))
}

fn mesh(loaded: Arc<Loaded>, meshing: Meshing, progress: &Progress) -> Result<Meshed> {
    let start = Instant::now();
    let cage = loaded.content.mesh().filter(|cage| meshing.levels > 0 && !cage.faces().is_empty());
    let (subdivided, warnings) =
        cage.map(|cage| smooth(cage, meshing, progress)).transpose()?.unzip();
    let content = subdivided.iter().cloned().fold((*loaded.content).clone(), Content::with_mesh);
    let options = meshing_options(&loaded.content, meshing.tolerance);
    let content = content.tessellated(&options.with_progress(progress.clone()))?;
    Ok(Meshed {
        content,
        subdivided,
        warnings: warnings.unwrap_or_default(),
        time: start.elapsed(),
        meshing,
        loaded,
    })
}

/// Subdivides a cage, first mending what the scheme would refuse.
fn smooth(cage: &Mesh, meshing: Meshing, progress: &Progress) -> Result<(Mesh, Vec<String>)> {
    let Meshing { scheme, levels, limit, .. } = meshing;
    let repair =
        Repair::new().with_triangulate(scheme.needs_triangles()).with_split_non_manifold(true);
    let (cage, warnings) = repair_cage(cage, scheme, repair)?;
    let options = Subdivision::new(scheme, levels)
        .with_max_faces(MAX_TRIANGLES / 2)
        .with_limit(limit && scheme.has_limit())
        .with_progress(progress.clone());
    Ok((subdivide(&cage, options)?, warnings.iter().map(ToString::to_string).collect()))
}
