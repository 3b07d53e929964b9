//! The commands that take terms as arguments.

use crate::arguments::{Arguments, Layout, RunOptions, TermCommand, TestOptions};
use crate::check::json;
use crate::diagnostics;
use crate::shared::terminal::{Terminal, UNSURE, printable_lines};
use crate::shared::{Status, count, what_to_try};
use clap::CommandFactory;
use kmt::__private::{Activity, Claim, Relation, Suffix};
use kmt::{
    Catalog, Diagnostic, Error, ErrorKind, Keeping, ParseError, Script, Solver, State, Term, Test,
    Theory, Trace,
};
use kmt_theories::Visitor;
use std::fmt::Display;
use std::io;

pub(crate) enum Task<'a> {
    Classes { texts: &'a [String], by_results: bool },
    One(&'a TermCommand),
}

/// What messages call the arguments.
const TERM: &str = "<term>";
const TEST: &str = "<test>";

fn numbered_term(position: usize) -> String {
    format!("<term {}>", position + 1)
}

impl<'a> Task<'a> {
    /// The name and the text of each term.
    fn inputs(&self) -> Vec<(String, &'a str)> {
        match self {
            Task::Classes { texts, .. } => {
                (0..).map(numbered_term).zip(texts.iter().map(String::as_str)).collect()
            }
            Task::One(
                TermCommand::Wp { term, test, .. }
                | TermCommand::EndStates { term, from: test, .. }
                | TermCommand::DeadBranches { term, from: test, .. },
            ) => {
                vec![(TERM.into(), term), (TEST.into(), test)]
            }
            Task::One(TermCommand::WhereDiffer { p, q, .. }) => {
                vec![(numbered_term(0), p), (numbered_term(1), q)]
            }
            Task::One(
                TermCommand::Normalize { term }
                | TermCommand::Dot { term }
                | TermCommand::Run(RunOptions { term, .. }),
            ) => vec![(TERM.into(), term)],
        }
    }
}

pub(crate) struct Job<'a> {
    task: Task<'a>,
    catalog: Catalog,
    solver: Solver,
    activity: Activity,
    terminal: &'a Terminal,
}

enum Failure {
    /// The mistakes have been reported.
    BadText,
    /// They have been listed.
    DeadBranches,
    Query(Error),
    Output(io::Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Failure::Query(error)
    }
}

impl Visitor for Job<'_> {
    type Output = io::Result<Status>;

    fn visit<T: Theory>(self) -> io::Result<Status> {
        self.announce();
        self.warn(kmt::__private::warnings::<T>);
        self.conclude(self.work::<T>())
    }
}

impl<'a> Job<'a> {
    pub(crate) fn new(
        task: Task<'a>,
        catalog: Catalog,
        solver: Solver,
        terminal: &'a Terminal,
    ) -> Self {
        let activity = Activity::default();
        Self { task, catalog, solver: solver.__watched_by(&activity), activity, terminal }
    }

    fn announce(&self) {
        let what = match self.task {
            Task::Classes { .. } => "comparing the terms",
            Task::One(TermCommand::Normalize { .. }) => "normalizing",
            Task::One(TermCommand::Wp { .. }) => "finding the precondition",
            Task::One(TermCommand::EndStates { .. }) => "finding the end states",
            Task::One(TermCommand::WhereDiffer { .. }) => "finding where they differ",
            Task::One(TermCommand::DeadBranches { .. }) => "finding the dead branches",
            Task::One(TermCommand::Dot { .. }) => "building the automaton",
            Task::One(TermCommand::Run(_)) => "listing traces",
        };
        self.terminal.working_on(what.into(), &self.activity);
    }

    fn conclude(&self, result: Result<(), Failure>) -> io::Result<Status> {
        match result {
            Ok(()) => Ok(Status::Success),
            Err(Failure::BadText) => Ok(Status::BadInput),
            Err(Failure::DeadBranches) => Ok(Status::Failed),
            Err(Failure::Output(error)) => Err(error),
            Err(Failure::Query(error)) if let ErrorKind::Stopped(limit) = error.kind() => {
                let help = what_to_try(limit, error.advice());
                self.terminal.report(format_args!("{UNSURE}unknown{UNSURE:#}: {error}{help}"));
                Ok(Status::Stopped)
            }
            Err(Failure::Query(error)) => {
                self.terminal.error(error);
                Ok(Status::BadInput)
            }
        }
    }

    fn work<T: Theory>(&self) -> Result<(), Failure> {
        let (solver, catalog) = (&self.solver, &self.catalog);
        let term = |text: &str| self.parsed(TERM, text, catalog.parse_term::<T>(text));
        match self.task {
            Task::Classes { texts, by_results } => {
                let parse = |(position, text): (usize, &String)| {
                    self.parsed(&numbered_term(position), text, catalog.parse_term::<T>(text))
                };
                let terms: Vec<_> = texts.iter().enumerate().map(parse).collect();
                if terms[0].is_err() {
                    self.suggest_command(&texts[0]);
                }
                let classes = if by_results { Solver::classes_by_results } else { Solver::classes };
                let terms = terms.into_iter().collect::<Result<Vec<_>, _>>()?;
                let classes = classes(solver, &terms)?;
                let is_meant = |class: &[usize]| class.iter().any(|&it| terms[it] == Term::zero());
                for class in classes.iter().filter(|class| by_results && !is_meant(class)) {
                    let &[first, second, ..] = &class[..] else { continue };
                    let pair = [first, second].map(|position| terms[position].clone());
                    self.warn_of_vacuity(
                        Relation::Same,
                        &pair,
                        &numbered_term(first),
                        &texts[first],
                    );
                }
                self.print_classes(texts, &classes)
            }
            Task::One(TermCommand::Normalize { term: text }) => {
                self.print(&solver.normalize(&term(text)?)?)
            }
            Task::One(TermCommand::Wp { term: text, test, layout }) => {
                let (program, post) =
                    (term(text), self.parsed(TEST, test, catalog.parse_test(test)));
                let (program, post) = (program?, post?);
                let pre = solver.wp(&program, &post)?;
                if *pre == Term::one() {
                    self.warn_of_vacuity(
                        Relation::Hoare,
                        &[Term::one(), program, post.into()],
                        TERM,
                        text,
                    );
                }
                self.print_test(&pre, layout)
            }
            Task::One(TermCommand::EndStates { term: text, from, options }) => {
                let (program, pre) =
                    (term(text), self.parsed(TEST, from, catalog.parse_test(from)));
                let (pre, program) = (pre?, program?);
                let ends = match self.keeping(options) {
                    Some(solver) => solver.sp(&pre, &program),
                    None => solver.sp(&pre, &program),
                };
                self.print_test(&ends?, &options.layout)
            }
            Task::One(TermCommand::WhereDiffer { p, q, options }) => {
                let [p, q] = [(0, p), (1, q)].map(|(position, text)| {
                    self.parsed(&numbered_term(position), text, catalog.parse_term::<T>(text))
                });
                let (p, q) = (p?, q?);
                let starts = match self.keeping(options) {
                    Some(solver) => solver.where_differ(&p, &q),
                    None => solver.where_differ(&p, &q),
                };
                self.print_test(&starts?, &options.layout)
            }
            Task::One(TermCommand::DeadBranches { term: text, from, json }) => {
                term(text).and(self.parsed(TEST, from, catalog.parse_test::<T>(from)))?;
                self.list_dead_branches(text, from, *json)
            }
            Task::One(TermCommand::Dot { term: text }) => {
                self.print(&solver.automaton(&term(text)?)?)
            }
            Task::One(TermCommand::Run(options)) => {
                self.list_traces(&term(&options.term)?, options)
            }
        }
    }

    fn keeping(&self, options: &TestOptions) -> Option<Keeping> {
        (!options.only.is_empty())
            .then(|| self.solver.keeping(options.only.iter().map(|name| name.trim())))
    }

    fn print_test<T: Theory>(&self, test: &Test<T>, layout: &Layout) -> Result<(), Failure> {
        if layout.table { self.print(&self.solver.__table(test)?) } else { self.print(test) }
    }

    fn list_dead_branches(&self, term: &str, from: &str, as_json: bool) -> Result<(), Failure> {
        let script = self.parsed(TERM, "", Script::parse("", &self.catalog))?;
        let dead = script.dead_branches(from, term, &self.solver)?;
        let listing = self.terminal.print(|out| {
            if as_json {
                return dead.iter().try_for_each(|branch| json::write_dead_branch(out, branch));
            }
            dead.iter().try_for_each(|branch| writeln!(out, "{branch}"))?;
            writeln!(out, "[{}]", count(dead.len(), "dead branch", "dead branches"))
        });
        match listing {
            // The status is the same if nobody reads them all.
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Failure::Output(error)),
            _ if dead.is_empty() => Ok(()),
            _ => Err(Failure::DeadBranches),
        }
    }

    fn warn(&self, find: fn(&Catalog, &[&str]) -> Vec<Vec<Diagnostic>>) {
        let inputs = self.task.inputs();
        let texts: Vec<_> = inputs.iter().map(|(_, text)| *text).collect();
        for ((name, text), warnings) in inputs.iter().zip(find(&self.catalog, &texts)) {
            diagnostics::warn(self.terminal, name, text, &warnings);
        }
    }

    /// `text` is that of the program.
    fn warn_of_vacuity<T: Theory>(
        &self,
        relation: Relation,
        terms: &[Term<T>],
        name: &str,
        text: &str,
    ) {
        let claim = Claim { relation, expected: true, suffix: Suffix::None };
        let warning = kmt::__private::vacuity(claim, terms, &[text; 2]).map(|(_, warning)| warning);
        diagnostics::warn(self.terminal, name, text, warning.as_slice());
    }

    fn parsed<P>(
        &self,
        name: &str,
        text: &str,
        result: Result<P, ParseError>,
    ) -> Result<P, Failure> {
        result.map_err(|error| {
            diagnostics::report(self.terminal, name, text, &error);
            Failure::BadText
        })
    }

    fn print(&self, text: &dyn Display) -> Result<(), Failure> {
        self.terminal.print(|out| writeln!(out, "{text}")).map_err(Failure::Output)
    }

    /// A first argument that is no term may be a misspelt command, or a script with no command.
    fn suggest_command(&self, word: &str) {
        let command = Arguments::command();
        let nearest =
            kmt_syntax::nearest(word, command.get_subcommands().map(clap::Command::get_name));
        if let Some(name) = nearest.or(word.ends_with(".kmt").then_some("check")) {
            self.terminal.report(format_args!(
                "help: the arguments were read as terms; did you mean `kmt {name}`?"
            ));
        }
    }

    fn print_classes(&self, texts: &[String], classes: &[Vec<usize>]) -> Result<(), Failure> {
        for (number, class) in classes.iter().enumerate() {
            self.print(&format_args!("class {}:", number + 1))?;
            class.iter().try_for_each(|&position| {
                self.print(&format_args!("  {}", printable_lines(texts[position].trim())))
            })?;
        }
        self.print(&format_args!(
            "[{}]",
            count(classes.len(), "equivalence class", "equivalence classes")
        ))
    }

    fn list_traces<T: Theory>(&self, term: &Term<T>, options: &RunOptions) -> Result<(), Failure> {
        let (history, first) = self.start::<T>(options)?;
        let traces = self.solver.traces(term, &Trace::new(first).after(history), options.length)?;
        self.print_traces(&mut traces.map(|trace| Ok(trace?.to_string())), options)
    }

    fn start<T: Theory>(&self, options: &RunOptions) -> Result<(Vec<State>, State), Failure> {
        let state =
            |name, text: &String| self.parsed(name, text, self.catalog.parse_state::<T>(text));
        let history = options.history.iter().map(|text| state("<history>", text));
        Ok((history.collect::<Result<_, _>>()?, state("<state>", &options.state)?))
    }

    fn print_traces(
        &self,
        traces: &mut dyn Iterator<Item = Result<String, Error>>,
        options: &RunOptions,
    ) -> Result<(), Failure> {
        let mut listed = 0;
        for trace in traces {
            if listed == options.traces {
                return self.print(&format_args!(
                    "[the first {}; `--traces` lists more]",
                    count(listed, "trace", "traces")
                ));
            }
            listed += 1;
            self.print(&format_args!("trace {listed}:\n{}\n", trace?))?;
        }
        let (traces, actions) =
            (count(listed, "trace", "traces"), count(options.length, "action", "actions"));
        self.print(&format_args!("[{traces} of up to {actions}]"))
    }
}
