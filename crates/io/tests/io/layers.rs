//! The crate's modules lie in layers.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

type Imports = BTreeMap<String, BTreeSet<String>>;

/// The code of a file, or of all the files under a folder, without comments.
fn code(path: &Path) -> String {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().map(|entry| code(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    text.lines().flat_map(|line| [line.split("//").next().unwrap(), "\n"]).collect()
}

fn words(code: &str) -> impl Iterator<Item = &str> {
    code.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// For each module, the others that it names, itself or through an export of the crate's root.
fn imports() -> Imports {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let root = code(&source.join("lib.rs"));
    let mut owners = BTreeMap::new();
    for statement in root.split(';') {
        match words(statement).collect::<Vec<_>>()[..] {
            ["mod", module] => owners.extend([(module, module)]),
            ["pub", "use", module, ref names @ ..] => {
                names.iter().for_each(|&name| _ = owners.entry(name).or_insert(module));
            }
            _ => {}
        }
    }
    let mut imports = Imports::new();
    for entry in fs::read_dir(&source).unwrap() {
        let path = entry.unwrap().path();
        let (module, code) = (path.file_stem().unwrap().to_str().unwrap(), code(&path));
        let named = code.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
            Some(list) => words(list.split(';').next().unwrap()).collect(),
            None => Vec::from_iter(words(rest).next()),
        });
        let others = named.filter_map(|name| owners.get(name)).filter(|&&owner| owner != module);
        imports.entry(module.into()).or_default().extend(others.map(|owner| owner.to_string()));
    }
    imports
}

#[test]
fn no_module_imports_itself_by_way_of_others() {
    let mut left = imports();
    assert!(left["read"].contains("obj") && left["obj"].contains("error"), "{left:#?}");
    // A module that imports none of those that are left is on no cycle.
    while let Some(lowest) =
        left.keys().find(|module| left[*module].iter().all(|other| !left.contains_key(other)))
    {
        left.remove(&lowest.clone());
    }
    assert!(left.is_empty(), "these are on a cycle, or import one: {left:#?}");
}
