//! Has cargo build the tests, with this program between it and the compiler.

use crate::arguments::Arguments;
use crate::wrapper;
use kmt_proof::__private::MARK_OF_ANY_VERSION;
use serde_json::Value;
use std::collections::BTreeSet;
use std::ffi::OsString;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fmt, fs, io};

/// A profile of its own has a folder of its own, so no other build is disturbed. Dependencies are optimized
/// a little, which is quick and brings in no SIMD.
const PROFILE: &str = "kmt";
const SETTINGS: [&str; 6] = [
    "inherits='test'",
    "opt-level=1",
    "debug='line-tables-only'",
    "incremental=false",
    "lto=false",
    "strip=false",
];

const LIBRARY_PATH: &str = if cfg!(windows) {
    "PATH"
} else if cfg!(target_os = "macos") {
    "DYLD_FALLBACK_LIBRARY_PATH"
} else {
    "LD_LIBRARY_PATH"
};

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
    /// Those of its proofs, going by the program itself.
    pub(crate) proofs: BTreeSet<String>,
    /// All of it as LLVM IR.
    pub(crate) module: String,
    pub(crate) environment: Vec<(&'static str, OsString)>,
    /// The checks that its own profile turns off.
    unchecked: Vec<&'static str>,
}

pub(crate) enum Failure {
    /// Cargo has said what is wrong.
    Reported,
    Other(String),
}

pub(crate) fn targets(arguments: &Arguments) -> Result<Vec<Target>, Failure> {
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
        .args(arguments.cargo.all_flags())
        .args(arguments.jobs.map(|jobs| format!("--jobs={jobs}")))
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
    let messages: Vec<Value> =
        lines.filter_map(|line| serde_json::from_slice(&line).ok()).collect();
    if !cargo.wait().map_err(cannot_run)?.success() {
        return Err(Failure::Reported);
    }
    let mut targets: Vec<_> = messages.iter().filter_map(Target::announced).collect();
    targets.iter_mut().try_for_each(|target| target.load(&messages)).map_err(Failure::Other)?;
    targets.retain(|target| !target.proofs.is_empty());
    targets.sort_by_key(|target| {
        (target.package.clone(), target.kind != "lib", target.kind.clone(), target.name.clone())
    });
    Ok(targets)
}

/// From the labels in a compiled crate.
pub(crate) fn proof_paths(program: &[u8], crate_name: &str) -> BTreeSet<String> {
    let path = |start: usize| {
        let path = program[start + MARK_OF_ANY_VERSION.len()..].split(|&byte| byte == 0).nth(1)?;
        Some(
            str::from_utf8(path)
                .ok()?
                .trim_start_matches("r#")
                .strip_prefix(crate_name)?
                .strip_prefix("::")?
                .into(),
        )
    };
    memchr::memmem::find_iter(program, MARK_OF_ANY_VERSION).filter_map(path).collect()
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
            proofs: BTreeSet::new(),
            module: String::new(),
            environment: Vec::new(),
            unchecked: ["overflow-checks", "debug-assertions"]
                .into_iter()
                .filter(|check| message["profile"][check.replace('-', "_")] == false)
                .collect(),
        })
    }

    fn load(&mut self, messages: &[Value]) -> Result<(), String> {
        let program = fs::read(&self.executable)
            .map_err(|error| format!("cannot read {}: {error}", self.executable.display()))?;
        self.proofs = proof_paths(&program, &self.name.replace('-', "_"));
        let Some(first) = self.proofs.first() else { return Ok(()) };
        self.module = fs::read_to_string(wrapper::module_path(&self.executable)).map_err(|error| match error.kind() {
   io::ErrorKind::NotFound => format!("{self} has the proof `{first}`, which needs the test harness; remove `harness = false`"),
   _ => format!("cannot read the compiler's output for {self}: {error}"),
 })?;
        // A build script may have made a library that the program loads.
        let linked = messages
            .iter()
            .filter_map(|message| message["linked_paths"].as_array())
            .flatten()
            .filter_map(Value::as_str);
        let made =
            linked.map(|path| PathBuf::from(path.split_once('=').map_or(path, |(_, path)| path)));
        let own = self.executable.parent().map(PathBuf::from);
        let inherited = env::var_os(LIBRARY_PATH)
            .map_or(Vec::new(), |paths| env::split_paths(&paths).collect());
        let is_built = |path: &PathBuf| {
            self.executable.ancestors().nth(2).is_some_and(|profile| path.starts_with(profile))
        };
        let paths = env::join_paths(made.filter(is_built).chain(own).chain(inherited)).ok();
        self.environment = vec![
            ("CARGO_MANIFEST_DIR", self.folder.clone().into()),
            ("CARGO_PKG_NAME", self.package.clone().into()),
        ];
        self.environment.extend(paths.map(|paths| (LIBRARY_PATH, paths)));
        Ok(())
    }

    /// What has `cargo test` choose it, and check it as a proof is checked.
    pub(crate) fn flags(&self) -> Vec<String> {
        [format!("--{}", self.kind)]
            .into_iter()
            .chain((self.kind != "lib").then(|| self.name.clone()))
            .chain(self.unchecked.iter().map(|check| format!("--config=profile.test.{check}=true")))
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
