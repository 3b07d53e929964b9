//! The library's modules import downwards only.

use crate::support::in_project;
use std::fs;
use std::path::{Path, PathBuf};

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

#[test]
fn each_layer_imports_only_from_those_below() {
    let source = in_project("kmt/src");
    let root = fs::read_to_string(source.join("lib.rs")).unwrap();
    let declared = root.lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';'));
    let layers: Vec<_> = declared.chain(["private"]).collect();
    assert_eq!(fs::read_dir(&source).unwrap().count(), layers.len() + 1, "a file is in no layer");
    for (height, layer) in layers.iter().enumerate() {
        for file in files_under(&source.join(layer)) {
            let text = fs::read_to_string(&file).unwrap();
            for line in text.lines().filter(|line| !line.trim_start().starts_with("//")) {
                // `$crate` is the user's path to the library, and a macro can only live at the root.
                for path in line.replace("$crate::", "").split("crate::").skip(1) {
                    let is_below = |lower: &&str| path.starts_with(&format!("{lower}::"));
                    let is_allowed =
                        layers[..=height].iter().any(is_below) || path.starts_with("__needs_");
                    assert!(is_allowed, "{}: {line}", file.display());
                }
            }
        }
    }
}
