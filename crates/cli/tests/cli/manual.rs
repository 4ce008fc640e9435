//! Runs the commands that the manual shows.

use std::fs;
use std::path::Path;
use std::process::Command;

const PROJECT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &to.join(entry.file_name()));
        } else {
            fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}

/// Goes through a page in order, in a folder with the sample files. A script whose first line is a
/// comment with a file's name is saved under it. Returns the number of commands run.
fn follow(page: &Path) -> usize {
    let folder = tempfile::tempdir().unwrap();
    for samples in ["data", "examples"] {
        copy_folder(&Path::new(PROJECT).join(samples), &folder.path().join(samples));
    }
    let mut count = 0;
    for block in fs::read_to_string(page).unwrap().split("```").skip(1).step_by(2) {
        let (language, text) = block.split_once('\n').unwrap();
        let name = text.lines().next().and_then(|line| line.strip_prefix("// "));
        if let ("rhai", Some(name)) = (language, name.filter(|name| name.ends_with(".rhai"))) {
            fs::write(folder.path().join(name), text).unwrap();
        }
        for line in text.replace("\\\n", "").lines().filter(|_| language == "sh") {
            let line = line.replace("cargo run --release -- ", "batten ");
            // The viewer's own tests have the display and the feature that these need.
            if !line.starts_with("batten ")
                || line.starts_with("batten view")
                || line.starts_with("batten edit")
            {
                continue;
            }
            let script = format!("batten() {{ \"$0\" \"$@\"; }}; {line}");
            let mut shell = Command::new("sh");
            shell.args(["-ec", &script, env!("CARGO_BIN_EXE_batten")]).current_dir(&folder);
            let output = shell.output().unwrap();
            let complaint = String::from_utf8_lossy(&output.stderr);
            assert!(output.status.success(), "{}: {line}\n{complaint}", page.display());
            count += 1;
        }
    }
    count
}

#[test]
fn every_command_in_the_manual_succeeds() {
    let pages =
        fs::read_dir(Path::new(PROJECT).join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|page| page.extension().is_some_and(|extension| extension == "md"));
    assert!(follow(&Path::new(PROJECT).join("README.md")) > 0);
    assert!(pages.map(|page| follow(&page)).sum::<usize>() > 10);
}
