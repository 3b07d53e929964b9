//! Stands between cargo and the compiler.
//!
//! Every crate gets its checks and keeps its bitcode. A test program that has proofs is then compiled a
//! second time: as a library, so that the test harness stays out, and with all that it links as one module.

use kmt_proof::__private::MARK_OF_ANY_VERSION;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs, io};

/// Set for cargo, and so for what cargo runs.
pub(crate) const VARIABLE: &str = "KMT_WRAPS_RUSTC";

/// These come last, and so win over a profile's settings for one package, and over `RUSTFLAGS`.
const FOR_EVERY_CRATE: [&str; 5] = [
    "-Coverflow-checks=on",
    "-Cdebug-assertions=on",
    "-Cembed-bitcode=yes",
    "-Cno-vectorize-loops",
    "-Cno-vectorize-slp",
];

/// The whole program is put together only if it is to be linked. Static addresses keep tables of pointers
/// from becoming tables of distances.
const FOR_THE_MODULE: [&str; 12] = [
    "--cfg=test",
    "--crate-type=staticlib",
    "--emit=llvm-ir,link",
    "--cap-lints=allow",
    "-Copt-level=2",
    "-Clto=fat",
    "-Ccodegen-units=1",
    "-Cdebuginfo=line-tables-only",
    "-Crelocation-model=static",
    "-Cprefer-dynamic=no",
    "-Cextra-filename=",
    "--out-dir",
];

pub(crate) fn is_wanted() -> bool {
    env::var_os(VARIABLE).is_some()
}

/// The module of a test program. The file is empty if that has no proof.
pub(crate) fn program_path(executable: &Path) -> PathBuf {
    executable.with_extension("kmt.ll")
}

pub(crate) fn run() -> ExitCode {
    match compile(Invocation(env::args_os().skip(1).collect())) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: cargo kmt cannot compile this crate: {error}");
            ExitCode::FAILURE
        }
    }
}

/// The compiler and its arguments.
struct Invocation(Vec<OsString>);

/// Whether the compiler succeeds.
fn compile(given: Invocation) -> io::Result<bool> {
    let given = given.unpacked()?;
    if !given.command(|_| true)?.args(FOR_EVERY_CRATE).status()?.success() {
        return Ok(false);
    }
    let Some((name, executable)) = given.test_program() else { return Ok(true) };
    let module = program_path(&executable);
    if !given.has("--test")
        || memchr::memmem::find(&fs::read(&executable)?, MARK_OF_ANY_VERSION.as_bytes()).is_none()
    {
        return fs::write(module, "").map(|()| true);
    }
    let scratch = executable.with_extension("kmt");
    fs::create_dir_all(&scratch)?;
    let is_kept = |word: &OsStr| {
        word != "--test" && !word.as_encoded_bytes().starts_with(b"--emit") && word != "--out-dir"
    };
    let has_compiled = given
        .command(is_kept)?
        .args(FOR_EVERY_CRATE)
        .args(FOR_THE_MODULE)
        .arg(&scratch)
        .output()?;
    if has_compiled.status.success() {
        fs::rename(scratch.join(name).with_extension("ll"), module)?;
    } else {
        io::Write::write_all(&mut io::stderr(), &has_compiled.stderr)?;
    }
    fs::remove_dir_all(scratch).map(|()| has_compiled.status.success())
}

impl Invocation {
    /// Cargo puts a long list of arguments in a file.
    fn unpacked(self) -> io::Result<Self> {
        match &self.0[..] {
            [only] if let Some(path) = only.to_str().and_then(|word| word.strip_prefix('@')) => {
                Ok(Self(fs::read_to_string(path)?.lines().map(OsString::from).collect()))
            }
            _ => Ok(self),
        }
    }

    /// With the words that are kept. A dropped `--out-dir` takes its value along.
    fn command(&self, is_kept: impl Fn(&OsStr) -> bool) -> io::Result<Command> {
        let mut command =
            Command::new(self.0.first().ok_or_else(|| io::Error::other("no compiler is named"))?);
        let kept = self
            .0
            .windows(2)
            .filter(|pair| is_kept(&pair[1]) && (pair[0] != "--out-dir" || is_kept(&pair[0])));
        command.args(kept.map(|pair| &pair[1]));
        Ok(command)
    }

    fn has(&self, word: &str) -> bool {
        self.0.iter().any(|own| own == word)
    }

    fn value(&self, flag: &str) -> Option<&OsStr> {
        self.0.windows(2).find(|pair| pair[0] == flag).map(|pair| &*pair[1])
    }

    /// The crate's name and the file that it makes, if it is a test program with or without the harness.
    fn test_program(&self) -> Option<(&OsStr, PathBuf)> {
        let is_test = self.has("--test")
            || self.0.windows(2).any(|pair| pair[0] == "--cfg" && pair[1] == "test");
        let suffix = self
            .0
            .iter()
            .find_map(|word| word.to_str()?.strip_prefix("extra-filename="))
            .filter(|_| is_test)?;
        let (name, folder) = (self.value("--crate-name")?, self.value("--out-dir")?);
        let file = format!("{}{suffix}{}", name.to_str()?, env::consts::EXE_SUFFIX);
        Some((name, Path::new(folder).join(file)))
    }
}
