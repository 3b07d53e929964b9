//! The command line's grammar.

use crate::shared::{memory_limit, seconds};
use clap::{Args, Parser, Subcommand, ValueEnum};
use kmt::{Engine, Solver};
use kmt_syntax::printable;
use kmt_theories::Builtin;
use std::num::NonZero;
use std::path::PathBuf;
use std::time::Duration;

const EXAMPLES: &str = "\
Examples:
  kmt 'inc(x); x > 0' 'inc(x)' 'x += 2'
  kmt --same 'inc(x); inc(x)' 'x += 2'
  kmt check laws.kmt
  kmt normalize 'inc(x)*; x > 2'
  kmt wp 'while i < 100 { i += 1; j += 2 }' 'i = 100'
  kmt end-states 'while i < 100 { inc(i) }' --from 'i < 50'
  kmt where-differ --with firewall.kmt old new --table
  kmt dead-branches --with firewall.kmt new
  kmt run 'inc(x)*; x > 4' --state 'x = 3' --length 3
  kmt dot --theory free '(a?; p + q)*; not a?'

Exit status:
  0  every check holds
  1  a check fails, or a branch is dead
  2  bad input or usage
  3  no check fails, but a limit stopped one";

const SCRIPT_EXAMPLE: &str = "\
A script:
  theory nat
  let count = while i < 100 { i += 1; j += 2 }
  check hoare(i < 50, count, j > 100)
  check not equiv(count, 1)

The relations:
  same(p, q), refines(p, q)     compare what p and q compute
  equiv(p, q), included(p, q)   compare every step that they take
  empty(p), hoare(pre, p, post)";

/// Decides whether small programs are equivalent, in Kleene algebra modulo theories
#[derive(Parser)]
#[command(name = "kmt", version, arg_required_else_help = true, after_help = EXAMPLES)]
#[command(override_usage = "kmt [OPTIONS] <TERM>...\n       kmt [OPTIONS] <COMMAND>")]
pub(crate) struct Arguments {
    /// Terms to sort into equivalence classes
    #[arg(value_name = "TERM")]
    pub(crate) terms: Vec<String>,

    /// Sort the terms by what they compute, whatever steps they take
    #[arg(long, requires = "terms")]
    pub(crate) same: bool,

    /// First read this script's `theory` and `let` statements; repeat it for more
    #[arg(long, global = true, value_name = "FILE", display_order = 99)]
    pub(crate) with: Vec<PathBuf>,

    #[command(subcommand)]
    pub(crate) command: Option<Command>,

    #[command(flatten)]
    pub(crate) limits: SolverOptions,

    #[command(flatten)]
    pub(crate) theory: TheoryOptions,
}

impl Arguments {
    /// Ends the process on bad usage, or after the help.
    pub(crate) fn of_process() -> Self {
        Self::try_parse().unwrap_or_else(|error| {
            // The error quotes an argument as it stands, so it is made again from printable ones.
            let shown =
                std::env::args_os().map(|word| printable(&word.to_string_lossy()).into_owned());
            Self::try_parse_from(shown).err().unwrap_or(error).exit()
        })
    }
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Run the checks in scripts
    #[command(after_help = SCRIPT_EXAMPLE)]
    Check(CheckOptions),

    #[command(flatten)]
    Term(TermCommand),

    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Subcommand)]
pub(crate) enum TermCommand {
    /// Print a term's normal form, which has all its tests at the front
    Normalize { term: String },

    /// Print the weakest test from which every trace of TERM ends in TEST
    Wp {
        term: String,
        test: String,

        #[command(flatten)]
        layout: Layout,
    },

    /// Print the test that says where a trace of TERM can end
    EndStates {
        term: String,

        /// Where the traces start
        #[arg(long, value_name = "TEST", default_value = "true")]
        from: String,

        #[command(flatten)]
        options: TestOptions,
    },

    /// Print the test that says from which starts P and Q have different results
    WhereDiffer {
        p: String,
        q: String,

        #[command(flatten)]
        options: TestOptions,
    },

    /// List the branches of TERM that no run enters
    DeadBranches {
        term: String,

        /// Where the runs start
        #[arg(long, value_name = "TEST", default_value = "true")]
        from: String,

        /// Print a line of JSON for each
        #[arg(long)]
        json: bool,
    },

    /// List a term's traces from a given state, shortest first
    Run(RunOptions),

    /// Print a term's automaton for Graphviz
    Dot { term: String },
}

#[derive(Args)]
pub(crate) struct TestOptions {
    /// Forget the other variables: the test holds where some values of those would do
    #[arg(long, value_name = "VARIABLES", value_delimiter = ',')]
    pub(crate) only: Vec<String>,

    #[command(flatten)]
    pub(crate) layout: Layout,
}

#[derive(Args)]
pub(crate) struct Layout {
    /// Print the test as rows, with a column for each variable
    #[arg(long)]
    pub(crate) table: bool,
}

#[derive(Args)]
pub(crate) struct CheckOptions {
    /// Scripts; `-` is standard input
    #[arg(value_name = "FILE", required = true)]
    pub(crate) files: Vec<PathBuf>,

    /// Print a line of JSON for each check
    #[arg(long)]
    pub(crate) json: bool,

    /// How many checks to run at once [default: one for each core]
    #[arg(long, short, value_name = "N")]
    pub(crate) jobs: Option<NonZero<usize>>,
}

#[derive(Args)]
pub(crate) struct RunOptions {
    pub(crate) term: String,

    /// The first state, such as 'x = 3, b = T, S = {1, 2}, m = {1: T}'; the rest is 0, F or empty
    #[arg(long, default_value = "", hide_default_value = true)]
    pub(crate) state: String,

    /// A state before the first, for temporal tests; repeat it, the earliest first
    #[arg(long, value_name = "STATE")]
    pub(crate) history: Vec<String>,

    /// The most actions in a trace
    #[arg(long, value_name = "N", default_value_t = 10)]
    pub(crate) length: usize,

    /// The most traces to list
    #[arg(long, value_name = "N", default_value_t = 100)]
    pub(crate) traces: usize,
}

#[derive(Args)]
pub(crate) struct SolverOptions {
    /// The decision procedure: automata or normalize
    #[arg(long, global = true, value_enum, default_value_t = EngineName::Automata, hide_possible_values = true, display_order = 100)]
    engine: EngineName,

    /// Give up on a check after this long
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds, display_order = 101)]
    timeout: Option<Duration>,

    /// Give up on a check that needs more memory than this [default: 2048]
    #[arg(long, global = true, value_name = "MIB", display_order = 102)]
    memory: Option<NonZero<u64>>,
}

#[derive(Clone, Copy, ValueEnum)]
enum EngineName {
    Automata,
    Normalize,
}

impl SolverOptions {
    pub(crate) fn solver(&self) -> Solver {
        self.after(&self.untimed(self.memory_limit()), Duration::ZERO)
    }

    pub(crate) fn memory_limit(&self) -> u64 {
        memory_limit(self.memory)
    }

    /// A solver with this much memory. Its clones share their work.
    pub(crate) fn untimed(&self, memory: u64) -> Solver {
        let engine = match self.engine {
            EngineName::Automata => Engine::Automata,
            EngineName::Normalize => Engine::Normalize,
        };
        Solver::new().engine(engine).memory_limit(memory)
    }

    /// What a check that has used some of its time has left.
    pub(crate) fn time_left(&self, spent: Duration) -> Duration {
        self.timeout.map_or(Duration::MAX, |timeout| timeout.saturating_sub(spent))
    }

    pub(crate) fn after(&self, solver: &Solver, spent: Duration) -> Solver {
        self.timeout
            .into_iter()
            .fold(solver.clone(), |solver, _| solver.timeout(self.time_left(spent)))
    }
}

#[derive(Args)]
#[group(multiple = false)]
#[command(next_help_heading = "Theory (a script's own `theory` statement overrides it)")]
pub(crate) struct TheoryOptions {
    /// typed, bool, nat, product (the default), netkat, set, map, free, u4 to u64, i4 to i64, or ltlf(NAME)
    #[arg(long, global = true, value_name = "NAME")]
    theory: Option<Builtin>,

    /// The same as --theory bool
    #[arg(long, global = true)]
    boolean: bool,

    /// The same as --theory nat
    #[arg(long, global = true, visible_alias = "addition")]
    incnat: bool,

    /// The same as --theory netkat
    #[arg(long, global = true)]
    network: bool,

    /// The same as --theory product
    #[arg(long, global = true, visible_alias = "product-addition")]
    product: bool,
}

impl TheoryOptions {
    pub(crate) fn chosen(&self) -> Builtin {
        let flags = [
            (self.boolean, "bool"),
            (self.incnat, "nat"),
            (self.network, "netkat"),
            (self.product, "product"),
        ];
        let flagged =
            flags.into_iter().find(|(is_set, _)| *is_set).and_then(|(_, name)| name.parse().ok());
        self.theory.or(flagged).unwrap_or_default()
    }
}
