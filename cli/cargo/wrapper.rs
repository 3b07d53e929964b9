//! Stands between cargo and the compiler.
//!
//! Every crate gets its checks and keeps its bitcode. A test program that has proofs is then compiled a
//! second time, with all that it links as one module. Cargo does not notice when these flags change, so
//! the profile then needs a new name.

use crate::build::proof_paths;
use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs};

/// Set for cargo, and so for what cargo runs.
pub(crate) const VARIABLE: &str = "KMT_WRAPS_RUSTC";

/// These come last, and so win over any profile, and over `RUSTFLAGS`.
const FOR_EVERY_CRATE: [&str; 5] = [
    "-Coverflow-checks=on",
    "-Cdebug-assertions=on",
    "-Cembed-bitcode=yes",
    "-Cno-vectorize-loops",
    "-Cno-vectorize-slp",
];

/// The tests of a procedural macro would need the standard library to be found at run time.
const FOR_TESTS: &str = "-Cprefer-dynamic=no";

/// The whole program is put together only if it is to be linked. Static addresses keep tables of pointers
/// from becoming tables of distances.
const FOR_THE_MODULE: [&str; 8] = [
    "--emit=llvm-ir,link",
    "--cap-lints=allow",
    "-Copt-level=2",
    "-Clto=fat",
    "-Ccodegen-units=1",
    "-Cdebuginfo=line-tables-only",
    "-Crelocation-model=static",
    "-Cextra-filename=",
];

/// As a library it has no test harness, and takes a third of the time. But it also has no `#[test]`
/// function, which other code may call.
const FORMS: [&[&str]; 2] = [&["--cfg=test", "--crate-type=staticlib"], &["--test"]];

pub(crate) fn is_wanted() -> bool {
    env::var_os(VARIABLE).is_some()
}

/// The module of a test program that has proofs.
pub(crate) fn module_path(executable: &Path) -> PathBuf {
    executable.with_extension("kmt.ll")
}

pub(crate) fn run() -> ExitCode {
    match Invocation::of_process().and_then(|given| given.compile()) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: cargo kmt cannot compile this crate: {error}");
            ExitCode::FAILURE
        }
    }
}

struct Invocation {
    /// The compiler and its arguments.
    words: Vec<OsString>,
    /// The same, with each file of arguments read.
    unpacked: Vec<OsString>,
    /// Another wrapper may come before the compiler.
    programs: usize,
}

impl Invocation {
    fn of_process() -> io::Result<Self> {
        let (words, mut unpacked): (Vec<_>, Vec<_>) =
            (env::args_os().skip(1).collect(), Vec::new());
        for word in &words {
            match word.to_str().and_then(|word| word.strip_prefix('@')) {
                Some(path) => {
                    unpacked.extend(fs::read_to_string(path)?.lines().map(OsString::from))
                }
                None => unpacked.push(word.clone()),
            }
        }
        let programs =
            unpacked.iter().take_while(|word| !word.as_encoded_bytes().starts_with(b"-")).count();
        Ok(Self { words, unpacked, programs })
    }

    /// Whether the compiler succeeds.
    fn compile(&self) -> io::Result<bool> {
        let test = self.test_program();
        if let Some(stale) =
            test.as_ref().map(|(_, executable)| module_path(executable)).filter(|it| it.exists())
        {
            fs::remove_file(stale)?;
        }
        let has_compiled = command(&self.words)?
            .args(FOR_EVERY_CRATE)
            .args(test.as_ref().map(|_| FOR_TESTS))
            .status()?
            .success();
        let Some((name, executable)) = test.filter(|_| has_compiled) else {
            return Ok(has_compiled);
        };
        if proof_paths(&fs::read(&executable)?, name).is_empty() {
            return Ok(true);
        }
        let scratch = executable.with_extension("kmt");
        fs::create_dir_all(&scratch)?;
        let has_compiled = self.compile_module(&scratch)?;
        if has_compiled {
            fs::rename(scratch.join(name).with_extension("ll"), module_path(&executable))?;
        }
        fs::remove_dir_all(scratch).map(|()| has_compiled)
    }

    fn compile_module(&self, folder: &Path) -> io::Result<bool> {
        let (programs, arguments) = self.unpacked.split_at(self.programs);
        let (mut lines, mut words) = (Vec::new(), arguments.iter());
        while let Some(word) = words.next() {
            match word.to_str() {
                Some("--emit" | "--out-dir") => _ = words.next(),
                Some(word) if word == "--test" || word.starts_with("--emit=") => {}
                _ => lines.extend([word.as_encoded_bytes(), b"\n"].concat()),
            }
        }
        // They may be too many for a command line.
        let (file, mut flag, mut errors) =
            (folder.join("arguments"), OsString::from("@"), Vec::new());
        fs::write(&file, lines)?;
        flag.push(file);
        for form in FORMS {
            let mut compiler = command(programs)?;
            compiler
                .arg(&flag)
                .args(FOR_EVERY_CRATE)
                .arg(FOR_TESTS)
                .args(FOR_THE_MODULE)
                .args(form);
            let output = compiler.arg("--out-dir").arg(folder).output()?;
            if output.status.success() {
                return Ok(true);
            }
            errors = output.stderr;
        }
        io::stderr().write_all(&errors).map(|()| false)
    }

    fn value(&self, flag: &str) -> Option<&OsString> {
        self.unpacked.windows(2).find(|pair| pair[0] == flag).map(|pair| &pair[1])
    }

    /// The crate's name and the file that it makes, if it is built with the test harness.
    fn test_program(&self) -> Option<(&str, PathBuf)> {
        self.unpacked.iter().find(|word| *word == "--test")?;
        let suffix =
            self.unpacked.iter().find_map(|word| word.to_str()?.strip_prefix("extra-filename="))?;
        let (name, folder) =
            (self.value("--crate-name")?.to_str()?, Path::new(self.value("--out-dir")?));
        Some((name, folder.join(format!("{name}{suffix}{}", env::consts::EXE_SUFFIX))))
    }
}

fn command(words: &[OsString]) -> io::Result<Command> {
    let (program, arguments) =
        words.split_first().ok_or_else(|| io::Error::other("no compiler is named"))?;
    let mut command = Command::new(program);
    command.args(arguments);
    Ok(command)
}
