//! The command line's grammar.

use crate::shared::seconds;
use clap::{ArgAction, Args, Parser};
use std::num::NonZero;
use std::time::Duration;

const EXAMPLE: &str = "\
A proof goes among a crate's tests, with `kmt-proof` as a dev-dependency:
  #[kmt_proof::proof]
  fn halving_never_grows(value: u32) {
      assert!(value / 2 <= value);
  }

Exit status:
  0  every proof holds
  1  a proof fails
  2  bad usage, no proof, or the crate does not build
  3  no proof fails, but one is unknown";

/// Decides the proofs among a crate's tests
#[derive(Parser)]
#[command(name = "cargo-kmt", bin_name = "cargo kmt", version, after_help = EXAMPLE)]
pub(crate) struct Arguments {
    /// Only the proofs with one of these in their path
    #[arg(value_name = "FILTER")]
    pub(crate) filters: Vec<String>,

    /// A filter is a whole path
    #[arg(long)]
    exact: bool,

    /// Decide those with #[ignore] too
    #[arg(long)]
    pub(crate) include_ignored: bool,

    /// Give up on a proof after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "60")]
    pub(crate) timeout: Duration,

    /// Give up on a proof that needs more memory than this [default: 2048]
    #[arg(long, value_name = "MIB")]
    pub(crate) memory: Option<NonZero<u64>>,

    /// How many crates to build, and proofs to decide, at once [default: one for each core]
    #[arg(long, short, value_name = "N")]
    pub(crate) jobs: Option<NonZero<usize>>,

    /// Print a line of JSON for each proof
    #[arg(long, group = "output")]
    pub(crate) json: bool,

    /// Print the paths of the proofs, and decide none
    #[arg(long, group = "output")]
    pub(crate) list: bool,

    /// Print one proof as a script for `kmt check`
    #[arg(long, group = "output")]
    pub(crate) script: bool,

    #[command(flatten)]
    pub(crate) cargo: CargoOptions,
}

#[derive(Args)]
#[command(next_help_heading = "As for `cargo test`")]
pub(crate) struct CargoOptions {
    /// This package
    #[arg(long, short, value_name = "SPEC")]
    package: Vec<String>,

    /// All the packages of the workspace
    #[arg(long, alias = "all")]
    workspace: bool,

    /// But not this one
    #[arg(long, value_name = "SPEC")]
    exclude: Vec<String>,

    /// The library's unit tests
    #[arg(long)]
    lib: bool,

    /// This program's unit tests
    #[arg(long, value_name = "NAME")]
    bin: Vec<String>,

    /// Those of all programs
    #[arg(long)]
    bins: bool,

    /// This integration test
    #[arg(long, value_name = "NAME")]
    test: Vec<String>,

    /// All targets that have `test = true`, which is the default
    #[arg(long)]
    tests: bool,

    /// This example's unit tests
    #[arg(long, value_name = "NAME")]
    example: Vec<String>,

    /// Those of all examples
    #[arg(long)]
    examples: bool,

    /// This benchmark's unit tests
    #[arg(long, value_name = "NAME")]
    bench: Vec<String>,

    /// Those of all benchmarks
    #[arg(long)]
    benches: bool,

    /// All targets
    #[arg(long)]
    all_targets: bool,

    /// Turn these features on
    #[arg(long, short = 'F', value_name = "FEATURES")]
    features: Vec<String>,

    /// Turn all features on
    #[arg(long)]
    all_features: bool,

    /// Leave the default features off
    #[arg(long)]
    no_default_features: bool,

    /// The package's Cargo.toml
    #[arg(long, value_name = "PATH")]
    manifest_path: Option<String>,

    /// Build for this target, which this machine must be able to run
    #[arg(long, value_name = "TRIPLE")]
    target: Option<String>,

    /// Build in a folder `kmt` under this one
    #[arg(long, value_name = "DIRECTORY")]
    target_dir: Option<String>,

    /// Override a setting of cargo's
    #[arg(long, value_name = "KEY=VALUE")]
    config: Vec<String>,

    /// Keep Cargo.lock as it is
    #[arg(long)]
    locked: bool,

    /// Use no network
    #[arg(long)]
    offline: bool,

    /// Both --locked and --offline
    #[arg(long)]
    frozen: bool,

    /// When to use colour
    #[arg(long, value_name = "WHEN", value_parser = ["auto", "always", "never"], env = "CARGO_TERM_COLOR", hide_env = true)]
    color: Option<String>,

    /// Print less
    #[arg(long, short)]
    pub(crate) quiet: bool,

    /// Have cargo print more
    #[arg(long, short, action = ArgAction::Count)]
    verbose: u8,
}

/// Flags as cargo takes them: those that are set, and those that have values.
fn flags(switches: &[(&str, bool)], settings: &[(&str, &[String])]) -> Vec<String> {
    let set = switches.iter().filter(|switch| switch.1).map(|(name, _)| format!("--{name}"));
    let valued = settings
        .iter()
        .flat_map(|(name, values)| values.iter().map(move |value| format!("--{name}={value}")));
    set.chain(valued).collect()
}

impl Arguments {
    /// Ends the process on bad usage, or after the help.
    pub(crate) fn of_process() -> Self {
        // Cargo passes on the name of the command.
        let words = std::env::args_os()
            .enumerate()
            .filter(|(position, word)| *position != 1 || word != "kmt");
        let arguments = Self::parse_from(words.map(|(_, word)| word));
        match arguments.cargo.color.as_deref() {
            Some("always") => anstream::ColorChoice::Always.write_global(),
            Some("never") => anstream::ColorChoice::Never.write_global(),
            _ => {}
        }
        arguments
    }

    pub(crate) fn selects(&self, path: &str) -> bool {
        let matches =
            |filter: &String| if self.exact { path == filter } else { path.contains(filter) };
        self.filters.is_empty() || self.filters.iter().any(matches)
    }
}

impl CargoOptions {
    /// Those that choose the packages and what is compiled in them.
    pub(crate) fn package_flags(&self) -> Vec<String> {
        flags(
            &[
                ("workspace", self.workspace),
                ("all-features", self.all_features),
                ("no-default-features", self.no_default_features),
            ],
            &[
                ("package", &self.package),
                ("exclude", &self.exclude),
                ("features", &self.features),
                ("manifest-path", self.manifest_path.as_slice()),
                ("target", self.target.as_slice()),
                ("config", &self.config),
            ],
        )
    }

    pub(crate) fn all_flags(&self) -> Vec<String> {
        let mut targets = flags(
            &[
                ("lib", self.lib),
                ("bins", self.bins),
                ("tests", self.tests),
                ("examples", self.examples),
                ("benches", self.benches),
                ("all-targets", self.all_targets),
            ],
            &[
                ("bin", &self.bin),
                ("test", &self.test),
                ("example", &self.example),
                ("bench", &self.bench),
            ],
        );
        if targets.is_empty() {
            targets.push("--tests".into());
        }
        let manner = flags(
            &[
                ("locked", self.locked),
                ("offline", self.offline),
                ("frozen", self.frozen),
                ("quiet", self.quiet),
                ("verbose", self.verbose > 0),
                ("verbose", self.verbose > 1),
            ],
            &[("target-dir", self.target_dir.as_slice()), ("color", self.color.as_slice())],
        );
        [self.package_flags(), targets, manner].concat()
    }
}
