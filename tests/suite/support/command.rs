//! Runs the `kmt` binary.

use std::io::Write;
use std::process::{Command, Stdio};

#[derive(Debug, PartialEq)]
pub(crate) struct Output {
    pub(crate) status: i32,
    pub(crate) out: String,
    pub(crate) err: String,
}

pub(crate) fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_kmt"));
    command.args(arguments).env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub(crate) fn finish(command: &mut Command, input: &[u8]) -> Output {
    let mut child = command.spawn().unwrap();
    // A command that refuses its arguments reads no input.
    let _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    // A slow machine may show progress anywhere.
    let err = text(output.stderr)
        .split_inclusive('\n')
        .filter(|line| !line.starts_with("still working"))
        .collect();
    Output { status: output.status.code().unwrap(), out: text(output.stdout), err }
}

pub(crate) fn kmt(arguments: &[&str]) -> Output {
    finish(&mut command(arguments), b"")
}

/// `kmt check -` on a script.
pub(crate) fn check(options: &[&str], script: impl AsRef<[u8]>) -> Output {
    finish(&mut command(&[&["check", "-"], options].concat()), script.as_ref())
}
