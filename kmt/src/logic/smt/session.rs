//! Speaks SMT-LIB. Every variable is a natural number there: a boolean is 0 or 1, and a variant of
//! an enum is its position.

use super::process::{Process, failure};
use crate::base::{Arrange, Budget, Error, HashSet, Work};
use crate::language::encoding::{Formula, Syntax};
use crate::language::{VarId, VariableTable};
use crate::state::{Nat, Sort, SortKind, State, Value};
use std::ffi::OsString;

/// A solver that keeps to the standard answers every command with `success` until told not to.
const PREAMBLE: &str =
    "(set-option :print-success false)\n(set-option :produce-models true)\n(set-logic ALL)\n";

/// The conversation of one query. The process starts at the first question.
pub(crate) struct Session<'a> {
    command: &'a [OsString],
    process: Option<Process>,
    declared: HashSet<VarId>,
}

impl<'a> Session<'a> {
    pub(crate) fn new(command: &'a [OsString]) -> Self {
        Self { command, process: None, declared: HashSet::default() }
    }

    /// A state in which each formula, over its variables, has the given value.
    pub(crate) fn satisfy(
        &mut self,
        literals: &[(&Formula, &[VarId], bool)],
        variables: &VariableTable,
        budget: &Budget,
    ) -> Work<Option<State>> {
        // A conversation that is cut short cannot be resumed, so the process goes with it.
        let (mut process, mut script) = match self.process.take() {
            Some(process) => (process, String::from("(pop 1)\n")),
            None => {
                self.declared = HashSet::default();
                (Process::start(self.command)?, String::from(PREAMBLE))
            }
        };
        let mut vars: Vec<_> = literals.iter().flat_map(|literal| literal.1).copied().collect();
        vars.arrange();
        vars.dedup();
        for &var in vars.iter().filter(|&&var| self.declared.insert(var)) {
            script += &declaration(var, variables)?;
        }
        script += "(push 1)\n";
        for &(formula, _, holds) in literals {
            let formula = render(&formula.0, variables)?;
            script += &if holds {
                format!("(assert {formula})\n")
            } else {
                format!("(assert (not {formula}))\n")
            };
        }
        let state = match &*process.ask(script + "(check-sat)\n", budget)? {
            "unsat" => None,
            "sat" => Some(model(&mut process, &vars, variables, budget)?),
            other => {
                return Err(failure(format!(
                    "the SMT solver answered `{other}`, so there is no verdict"
                ))
                .into());
            }
        };
        self.process = Some(process);
        Ok(state)
    }
}

fn symbol(var: VarId) -> String {
    format!("v{}", var.index())
}

fn is_numeric(sort: Sort) -> bool {
    matches!(sort.kind(), SortKind::Naturals | SortKind::UpTo(_))
}

fn declaration(var: VarId, variables: &VariableTable) -> Result<String, Error> {
    let (symbol, variable) = (symbol(var), variables.get(var));
    let upper = match (variable.sort.kind(), variable.sort.size()) {
        (SortKind::Naturals, _) => String::new(),
        (SortKind::UpTo(max), _) => format!("(assert (<= {symbol} {max}))\n"),
        (_, Some(size)) if variable.sort.least().is_none() => {
            format!("(assert (< {symbol} {size}))\n")
        }
        _ => {
            return Err(failure(format!(
                "`{}` is {}, which has no SMT encoding",
                variable.name, variable.sort
            )));
        }
    };
    Ok(format!("(declare-const {symbol} Int)\n(assert (>= {symbol} 0))\n{upper}"))
}

fn render(expression: &Syntax, variables: &VariableTable) -> Result<String, Error> {
    let find = |name| {
        variables.find(name).ok_or_else(|| {
            failure(format!("an encoding uses `{name}`, which is not in its test's footprint"))
        })
    };
    Ok(match expression {
        Syntax::Var(name) => symbol(find(name)?),
        Syntax::Number(number) => number.to_string(),
        Syntax::Is(name, value) => {
            let (var, sort) = find(name).map(|var| (var, variables.get(var).sort))?;
            let code = match value {
                Value::Nat(number) if is_numeric(sort) => Some(number.clone()),
                _ if is_numeric(sort) => None,
                _ => sort.index_of(value).map(Nat::from),
            };
            code.map_or("false".into(), |code| format!("(= {} {code})", symbol(var)))
        }
        Syntax::Apply(operator, operands) => {
            let operands =
                operands.iter().map(|operand| kmt_syntax::deep(|| render(operand, variables)));
            format!("({operator} {})", operands.collect::<Result<Vec<_>, _>>()?.join(" "))
        }
    })
}

fn model(
    process: &mut Process,
    vars: &[VarId],
    variables: &VariableTable,
    budget: &Budget,
) -> Work<State> {
    if vars.is_empty() {
        return Ok(State::new());
    }
    let symbols: Vec<_> = vars.iter().copied().map(symbol).collect();
    let reply = process.ask(format!("(get-value ({}))\n", symbols.join(" ")), budget)?;
    let mut words = reply.split(['(', ')', ' ']).filter(|word| !word.is_empty());
    let read = |(&var, symbol): (&VarId, &String)| {
        let variable = variables.get(var);
        let number = words
            .next()
            .filter(|word| word == symbol)
            .and(words.next())
            .and_then(Nat::from_digits)?;
        let value = match variable.sort.size() {
            Some(size) => variable.sort.nth(number.to_u64().filter(|&index| index < size)?),
            None => Value::Nat(number),
        };
        Some((variable.name.clone(), value))
    };
    let state = vars.iter().zip(&symbols).map(read).collect::<Option<State>>();
    Ok(state.ok_or_else(|| failure(format!("cannot read the SMT solver's model: {reply}")))?)
}
