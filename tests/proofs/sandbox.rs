//! A crate of a user's.

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{env, fs};

/// They share a target folder, so that the macros are built once.
static TURN: Mutex<()> = Mutex::new(());

pub(crate) struct Sandbox {
    pub(crate) folder: PathBuf,
    _turn: MutexGuard<'static, ()>,
}

#[derive(Debug)]
pub(crate) struct Output {
    pub(crate) status: Option<i32>,
    pub(crate) out: String,
    pub(crate) err: String,
}

pub(crate) fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Each compiler has its own.
pub(crate) fn target_folder() -> PathBuf {
    let name = if env::var_os("KMT_TEST_TOOLCHAIN").is_some() { "other-target" } else { "target" };
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("proofs").join(name)
}

/// `more` goes among its dev-dependencies.
pub(crate) fn manifest(name: &str, more: &str) -> String {
    let library = in_project("cli/proof");
    format!(
        "[package]\nname = {name:?}\nedition = \"2024\"\n\n[dev-dependencies]\nkmt-proof.path = {library:?}\n{more}\n"
    )
}

impl Sandbox {
    pub(crate) fn new(name: &str, more: &str) -> Self {
        let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        let sandbox = Self { folder: target_folder().with_file_name(name), _turn };
        let _ = fs::remove_dir_all(&sandbox.folder);
        sandbox.write("Cargo.toml", &(manifest(name, more) + "\n[workspace]\n"));
        sandbox.write("Cargo.lock", &fs::read_to_string(in_project("Cargo.lock")).unwrap());
        sandbox.write("src/lib.rs", "");
        sandbox
    }

    pub(crate) fn write(&self, path: &str, text: &str) {
        let path = self.folder.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    /// In a shell that has both commands. `KMT_TEST_TOOLCHAIN` may name a folder with another cargo and rustc.
    pub(crate) fn run(&self, line: &str) -> Output {
        let own = Path::new(env!("CARGO_BIN_EXE_cargo-kmt")).parent().map(PathBuf::from);
        let (toolchain, path) =
            (env::var_os("KMT_TEST_TOOLCHAIN").map(PathBuf::from), env::var_os("PATH").unwrap());
        // Cargo looks in its own folder first, unless that is on the path.
        let home = env::var_os("CARGO_HOME").map(|home| Path::new(&home).join("bin"));
        let path = env::join_paths(
            own.into_iter().chain(toolchain).chain(env::split_paths(&path)).chain(home),
        )
        .unwrap();
        let mut shell = Command::new("sh");
        shell
            .args(["-c", line])
            .current_dir(&self.folder)
            .env("PATH", path)
            .env("CARGO_TARGET_DIR", target_folder());
        let output = shell
            .env_remove("CARGO")
            .env_remove("RUST_BACKTRACE")
            .env("CARGO_TERM_COLOR", "never")
            .output()
            .unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Output { status: output.status.code(), out, err }
    }

    /// The JSON for each proof.
    pub(crate) fn prove(&self, flags: &str) -> Vec<Value> {
        let output = self.run(&format!("cargo kmt --json {flags}"));
        assert!(matches!(output.status, Some(0 | 1 | 3)), "{}", output.err);
        output.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

pub(crate) fn named<'a>(proofs: &'a [Value], path: &str) -> &'a Value {
    proofs
        .iter()
        .find(|proof| proof["proof"] == path)
        .unwrap_or_else(|| panic!("{path} is missing"))
}
