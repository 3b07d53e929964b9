//! A test as a table: a row for each case, and a column for each variable.

use super::{Engine, Query};
use crate::base::{Arrange, Budget, Error, HashMap, List, Stop, Work};
use crate::language::{AnyTerm, Layer};
use crate::logic::as_cases;
use crate::state::Var;
use kmt_syntax::deep;

/// A choice among more values than this gets a row for each.
const MOST_CHOICES: usize = 4;
/// The heading for tests that relate variables.
const OTHERS: &str = "(and)";

/// Literals, and short sums of literals on one variable.
type Case<'t> = List<&'t dyn AnyTerm>;

impl Query<'_> {
    pub(crate) fn table(self, test: &dyn AnyTerm) -> Result<String, Error> {
        let (sum, _) = self.compute(
            [test],
            Engine::Automata,
            |logic, _, _| {
                let formula = logic.intern_test(test)?;
                let diagram = logic.diagram(formula)?;
                as_cases(logic, diagram)
            },
            |formula, quoter| quoter.test(formula),
        )?;
        let cases = cases(&*sum, &self.budget).map_err(Stop::into_error)?;
        match &cases[..] {
            [] => Ok("(no rows)".into()),
            [only] if only.is_empty() => Ok("(every state)".into()),
            _ => laid_out(&cases, &self.budget).map_err(Stop::into_error),
        }
    }
}

/// The variable of a literal, if it has just one.
fn subject(literal: &dyn AnyTerm) -> Option<Var> {
    match literal.layer() {
        Layer::Not(inner) => subject(inner),
        Layer::Primitive(test) => {
            let mentions = test.variables().mentions;
            let first = &mentions.first()?.var;
            mentions.iter().all(|it| it.var == *first).then(|| first.clone())
        }
        _ => None,
    }
}

fn is_short_choice(term: &dyn AnyTerm) -> bool {
    matches!(term.layer(), Layer::Sum(..=MOST_CHOICES))
        && subject(term.part(0))
            .is_some_and(|var| term.parts().all(|it| subject(it).as_ref() == Some(&var)))
}

fn cases<'t>(test: &'t dyn AnyTerm, budget: &Budget) -> Work<List<Case<'t>>> {
    let alone = |test| List::from(vec![List::from(vec![test])]);
    let mut all = List::new();
    match test.layer() {
        Layer::Zero | Layer::Sum(_) => {
            for part in test.parts() {
                all.extend(deep(|| cases(part, budget))?);
            }
        }
        Layer::One | Layer::Seq(_) => {
            all.push(Case::new());
            for part in test.parts() {
                let own =
                    if is_short_choice(part) { alone(part) } else { deep(|| cases(part, budget))? };
                for earlier in std::mem::take(&mut all) {
                    for later in &own {
                        budget.ticks(1 + earlier.len() + later.len())?;
                        all.push(earlier.iter().chain(later).copied().collect());
                    }
                }
            }
        }
        _ => all = alone(test),
    }
    Ok(all)
}

/// A test without the variable that heads its column, and without `=`.
fn entry(test: &dyn AnyTerm, heading: &str) -> String {
    if let Layer::Sum(_) = test.layer() {
        // `!= 1 or 2` would read as "neither", so the plain values come first.
        let mut choices = Vec::from_iter(test.parts().map(|part| entry(part, heading)));
        choices.arrange_by(|choice| choice.contains(' '));
        return choices.join(" or ");
    }
    let text = test.to_string();
    let rest = text
        .strip_prefix(heading)
        .and_then(|rest| rest.strip_prefix(" = ").or(rest.strip_prefix(' ')));
    rest.unwrap_or(&text).into()
}

fn laid_out(cases: &[Case<'_>], budget: &Budget) -> Work<String> {
    let (mut rows, mut columns) = (vec![Vec::<String>::new(); 1 + cases.len()], HashMap::default());
    for (row, case) in (1..).zip(cases) {
        for &test in case {
            let heading = subject(test.parts().next().unwrap_or(test))
                .map_or(OTHERS.into(), |var| var.to_string());
            let (text, count) = (entry(test, &heading), columns.len());
            let column = *columns.entry(heading.clone()).or_insert(count);
            rows[0].extend((column == count).then_some(heading));
            rows[row].resize(columns.len(), String::new());
            let cell = &mut rows[row][column];
            cell.extend([if cell.is_empty() { "" } else { ", " }, &text]);
            budget.charge(3 * text.len() + size_of::<String>() * columns.len() / case.len());
            budget.ticks(text.len())?;
        }
    }
    let cell = |row: usize, column: usize| {
        rows[row].get(column).filter(|it| !it.is_empty()).map_or("*", String::as_str)
    };
    let mut widths = Vec::from_iter((0..columns.len()).map(|column| (column, 0)));
    for row in &rows {
        budget.ticks(columns.len())?;
        for (text, (_, width)) in row.iter().zip(&mut widths) {
            *width = text.chars().count().max(*width);
        }
    }
    widths.arrange_by(|&(column, _)| cell(0, column) == OTHERS);
    budget.make_room(rows.len() * widths.iter().map(|(_, width)| width + 2).sum::<usize>())?;
    let line = |row| {
        budget.ticks(widths.len())?;
        let padded = widths.iter().map(|&(column, width)| (cell(row, column), width));
        let padded = padded
            .map(|(text, width)| text.to_owned() + &" ".repeat(width + 2 - text.chars().count()));
        Ok(String::from_iter(padded).trim_end().to_owned())
    };
    Ok((0..rows.len()).map(line).collect::<Work<Vec<_>>>()?.join("\n"))
}
