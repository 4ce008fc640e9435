//! Finds a material file a name under which it destroys nothing.
//!
//! The user names only the OBJ file. The material file of the same name is replaced if it is still
//! as Batten wrote it for that OBJ file, which has its checksum for that reason. Any other may be
//! somebody's work, so the new one gets a number.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use super::Materials;
use crate::atomic::folder_of;
use crate::colour_space::ColourSpace;
use crate::content::Content;
use crate::error::Warnings;
use crate::print::one_line;
use crate::text::quoted;

/// A material file that is about to be written.
pub(crate) struct MaterialFile {
    pub path: PathBuf,
    pub text: String,
    name: String,
}

impl MaterialFile {
    /// The file that goes with the OBJ file at `obj`, if it needs one and is no device or pipe.
    pub fn beside(
        obj: &Path,
        content: &Content,
        space: ColourSpace,
        warnings: &mut Warnings,
    ) -> Option<Self> {
        let materials = Materials::of(content, warnings);
        if !materials.need_a_file() || (obj.exists() && !obj.is_file()) {
            return None;
        }
        let text = materials.text(folder_of(obj), space);
        // In `mtllib`, these would start a comment or name a folder.
        let stem = one_line(&obj.file_stem()?.to_string_lossy()).replace('\\', "_");
        let stem = format!(" {stem}").replace(" #", " _").trim_start().to_owned();
        let (first, old_obj) = (format!("{stem}.mtl"), head(obj));
        let numbered = (2..).map(|number| format!("{stem}-{number}.mtl"));
        let name = [first.clone()].into_iter().chain(numbered).find(|name| {
            let path = obj.with_file_name(name);
            let Ok(found) = path.symlink_metadata() else { return true };
            let old = found.is_file().then(|| fs::read_to_string(&path).ok()).flatten();
            old.is_some_and(|old| old == text || belongs_to(&old_obj, name, &old))
        })?;
        if name != first {
            let (first, name) = (quoted(&first), quoted(&name));
            warnings.add(format!("left {first} as it was, and put the materials in {name}"));
        }
        Some(Self { path: obj.with_file_name(&name), text, name })
    }

    /// The lines by which the OBJ file refers to this one.
    pub fn reference(&self) -> String {
        reference(&self.name, &self.text)
    }
}

fn reference(name: &str, text: &str) -> String {
    format!("# material checksum {:08x}\nmtllib {name}\n", crc32fast::hash(text.as_bytes()))
}

/// Whether a material file is as it was written for the OBJ file that begins with `obj`.
fn belongs_to(obj: &str, name: &str, text: &str) -> bool {
    let Some(rest) = obj.strip_prefix(crate::obj::FIRST_LINE) else { return false };
    // Batten 0.1.0 gave no checksum, and wrote nothing but colours.
    let is_plain = |line: &str| ["newmtl ", "Kd ", "d "].iter().any(|word| line.starts_with(word));
    rest.starts_with(&reference(name, text))
        || (rest.starts_with(&format!("mtllib {name}\n")) && text.lines().all(is_plain))
}

/// The start of a file, long enough for any file name; nothing if it cannot be read.
fn head(path: &Path) -> String {
    let mut bytes = Vec::new();
    let _ = File::open(path).and_then(|file| file.take(1024).read_to_end(&mut bytes));
    String::from_utf8_lossy(&bytes).into_owned()
}
