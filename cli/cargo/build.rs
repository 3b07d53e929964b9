//! Has cargo build the tests, with this program between it and the compiler.

use crate::arguments::CargoOptions;
use crate::wrapper;
use serde_json::Value;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fmt, fs, io};

/// A profile of its own has a folder of its own, so no other build is disturbed. Dependencies are optimized
/// a little, which is quick and brings in no SIMD.
const PROFILE: &str = "kmt";
const SETTINGS: [&str; 8] = [
    "inherits='test'",
    "opt-level=1",
    "debug='line-tables-only'",
    "debug-assertions=true",
    "overflow-checks=true",
    "incremental=false",
    "lto=false",
    "strip=false",
];

/// A test program that has proofs.
pub(crate) struct Target {
    pub(crate) package: String,
    /// As cargo's flag for it: `lib`, `bin`, `test`, `example` or `bench`.
    kind: String,
    pub(crate) name: String,
    /// That of its package, in which tests run.
    pub(crate) folder: PathBuf,
    source: PathBuf,
    pub(crate) executable: PathBuf,
    /// All of it as LLVM IR.
    pub(crate) program: String,
}

pub(crate) enum Failure {
    /// Cargo has said what is wrong.
    Reported,
    Other(String),
}

pub(crate) fn targets(options: &CargoOptions) -> Result<Vec<Target>, Failure> {
    let cannot_run = |error: io::Error| Failure::Other(format!("cannot run cargo: {error}"));
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
        .args([
            "test",
            "--no-run",
            "--message-format=json-render-diagnostics",
            "--profile",
            PROFILE,
        ])
        .args(SETTINGS.map(|setting| format!("--config=profile.{PROFILE}.{setting}")))
        .args(options.all_flags())
        .env("RUSTC_WRAPPER", env::current_exe().map_err(cannot_run)?)
        .env(wrapper::VARIABLE, "1")
        .stdout(Stdio::piped())
        .spawn()
        .map_err(cannot_run)?;
    // A procedural macro may print lines of its own.
    let lines = cargo
        .stdout
        .take()
        .into_iter()
        .flat_map(|out| BufReader::new(out).split(b'\n').map_while(Result::ok));
    let mut targets: Vec<_> =
        lines.filter_map(|line| Target::announced(&serde_json::from_slice(&line).ok()?)).collect();
    if !cargo.wait().map_err(cannot_run)?.success() {
        return Err(Failure::Reported);
    }
    for target in &mut targets {
        let path = wrapper::program_path(&target.executable);
        target.program = fs::read_to_string(&path).map_err(|error| {
            let folder = path.parent().and_then(Path::parent).unwrap_or(&path).display();
            Failure::Other(format!(
                "cannot read {}: {error}; remove {folder} and try again",
                path.display()
            ))
        })?;
    }
    targets.retain(|target| !target.program.is_empty());
    targets.sort_by_key(|target| {
        (target.package.clone(), target.kind != "lib", target.kind.clone(), target.name.clone())
    });
    Ok(targets)
}

impl Target {
    fn announced(message: &Value) -> Option<Self> {
        let (target, id) = (&message["target"], message["package_id"].as_str()?);
        let kind = target["kind"][0].as_str().filter(|_| message["profile"]["test"] == true)?;
        // The name is left out where it is that of the folder.
        let (place, version) = id.rsplit_once('#')?;
        Some(Self {
            package: version
                .split_once('@')
                .map_or(place.rsplit('/').next()?, |(name, _)| name)
                .into(),
            kind: if ["bin", "test", "example", "bench"].contains(&kind) { kind } else { "lib" }
                .into(),
            name: target["name"].as_str()?.into(),
            folder: Path::new(message["manifest_path"].as_str()?).parent()?.into(),
            source: target["src_path"].as_str()?.into(),
            executable: message["executable"].as_str()?.into(),
            program: String::new(),
        })
    }

    /// What chooses it for cargo.
    pub(crate) fn flags(&self) -> Vec<String> {
        [format!("--{}", self.kind)]
            .into_iter()
            .chain((self.kind != "lib").then(|| self.name.clone()))
            .collect()
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} ({})",
            self.source.strip_prefix(&self.folder).unwrap_or(&self.source).display(),
            self.package
        )
    }
}
