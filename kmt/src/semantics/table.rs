//! A trace as a table of what changes.

use super::Trace;
use crate::base::{OrderedSet, excerpt};
use crate::state::{Nat, State, Value, Var};

use std::fmt;

/// The rows shown at each end of a long trace or history.
const ROWS_AT_EACH_END: usize = 10;
/// The changes shown in one row.
const MAX_CHANGES: usize = 200;
/// A wider natural is shown by its width: nobody reads the digits, and they take long to find.
const WIDEST_SHOWN: usize = 4096;

/// The step, its place if there are places, its actions, and the state.
type Row = [String; 4];

/// What a witness's table knows beyond its trace.
pub(crate) struct Layout<'a> {
    /// How many actions each step has. If this is empty, each has one.
    pub(crate) steps: &'a [u8],
    /// The place of the action at a position, or nothing.
    pub(crate) place: &'a dyn Fn(usize) -> String,
    /// The variables that are left out.
    pub(crate) idle: &'a OrderedSet<Var>,
}

impl Layout<'_> {
    pub(crate) fn part_of(&self, state: &State) -> State {
        let shown = state.iter().filter(|(var, _)| !self.idle.contains(var));
        shown.map(|(var, value)| (var.clone(), value.clone())).collect()
    }
}

impl<A: fmt::Display> fmt::Display for Trace<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.table(&Layout {
            steps: &[],
            place: &|_| String::new(),
            idle: &OrderedSet::new(),
        }))
    }
}

impl<A: fmt::Display> Trace<A> {
    /// An abridged trace must have the plainest layout.
    pub(crate) fn table(&self, layout: &Layout<'_>) -> String {
        let mut rows = first_rows(self.history(), &layout.part_of(self.first()));
        self.add_steps(&mut rows, &0.into(), layout);
        if let Some(ending) = self.ending() {
            let listed = [self, ending].map(|part| part.actions().len() as u64);
            let resumed = add_gap(&mut rows, &self.length(), listed, ending.first());
            ending.add_steps(&mut rows, &resumed, layout);
        }
        aligned(rows)
    }

    fn add_steps(&self, rows: &mut Vec<Row>, earlier: &Nat, layout: &Layout<'_>) {
        let mut steps = self.steps();
        let mut take_step = |state: &mut State| {
            let step = steps.next()?;
            self.take(step, state);
            Some(step.0 as &dyn fmt::Display)
        };
        let length =
            if layout.steps.is_empty() { self.actions().len() } else { layout.steps.len() };
        add_steps(rows, self.first().clone(), (earlier, length), layout, &mut take_step);
    }
}

/// A row with no place.
fn row(step: impl ToString, action: impl ToString, state: String) -> Row {
    [step.to_string(), String::new(), action.to_string(), state]
}

/// Returns the number of the step that ends in `state`, the last that is left out.
fn add_gap(rows: &mut Vec<Row>, length: &Nat, [before, after]: [u64; 2], state: &State) -> Nat {
    let [omitted, resumed] =
        [before + after, after].map(|listed| length.undo_affine(1, listed).unwrap_or(0.into()));
    rows.push(row("...", format!("({omitted} steps are left out)"), String::new()));
    rows.push(row(&resumed, "(after them)", described(state)));
    resumed
}

fn first_rows(history: &[State], first: &State) -> Vec<Row> {
    let mut rows = vec![row("step", "action", "state".into())];
    for (position, state) in history.iter().enumerate() {
        add_row(&mut rows, position, history.len(), || {
            row(format!("-{}", history.len() - position), "(history)", described(state))
        });
    }
    rows.push(row(0, "(start)", described(first)));
    rows
}

fn add_steps<'a>(
    rows: &mut Vec<Row>,
    mut state: State,
    (earlier, length): (&Nat, usize),
    layout: &Layout<'_>,
    take_step: &mut dyn FnMut(&mut State) -> Option<&'a dyn fmt::Display>,
) {
    let (mut taken, mut actions) = (0, Vec::new());
    for position in 0..length {
        let before = if is_shown(position, length) { state.clone() } else { State::new() };
        actions.clear();
        actions.extend(
            (0..*layout.steps.get(position).unwrap_or(&1)).map_while(|_| take_step(&mut state)),
        );
        add_row(rows, position, length, || {
            let number = earlier.clone() + (position as u64 + 1);
            let actions = Vec::from_iter(actions.iter().map(|&action| excerpt(action))).join("; ");
            [
                number.to_string(),
                (layout.place)(taken),
                actions,
                changes(&before, &layout.part_of(&state)),
            ]
        });
        taken += actions.len();
    }
}

/// A whole state, as its row in a table would show it.
pub(crate) fn described(state: &State) -> String {
    changes(&State::new(), state)
}

fn aligned(mut rows: Vec<Row>) -> String {
    if rows.iter().any(|row| !row[1].is_empty()) {
        rows[0][1] = "from".into();
    }
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let (steps, places, actions) = (width(0), width(1), width(2));
    let places = if places > 0 { places + 2 } else { 0 };
    let line = |[step, place, action, state]: &Row| {
        format!("  {step:>steps$}  {place:places$}{action:actions$}  {state}")
    };
    rows.iter().map(|row| line(row).trim_end().to_owned()).collect::<Vec<_>>().join("\n")
}

fn is_shown(position: usize, length: usize) -> bool {
    let from_end = position.min(length - 1 - position);
    from_end < ROWS_AT_EACH_END || length <= 2 * ROWS_AT_EACH_END + 1
}

fn add_row(rows: &mut Vec<Row>, position: usize, length: usize, make: impl FnOnce() -> Row) {
    if is_shown(position, length) {
        rows.push(make());
    } else if position == ROWS_AT_EACH_END {
        rows.push(row(
            "...",
            format!("({} more steps)", length - 2 * ROWS_AT_EACH_END),
            String::new(),
        ));
    }
}

/// The most values of an array that a row shows.
const MOST_ELEMENTS: usize = 256;

fn changes(before: &State, after: &State) -> String {
    let mut changes = after.iter().flat_map(|(var, value)| describe(var, before.value(var), value));
    let mut shown: Vec<_> = changes.by_ref().take(MAX_CHANGES).collect();
    match changes.count() {
        0 => {}
        more => shown.push(format!("and {more} more")),
    }
    shown.join(", ")
}

/// The change to one variable, as tests that hold afterwards.
fn describe(var: &dyn fmt::Display, before: Option<&Value>, after: &Value) -> Vec<String> {
    match (before, after) {
        (Some(before), _) if before == after => Vec::new(),
        (Some(Value::Array(before)), Value::Array(after)) => {
            let elements =
                before.iter().zip(after).enumerate().filter(|(_, (old, new))| old != new);
            elements
                .flat_map(|(index, (old, new))| {
                    describe(&format_args!("{var}[{index}]"), Some(old), new)
                })
                .collect()
        }
        (None, Value::Array(elements)) if after.count() > MOST_ELEMENTS + 1 => {
            let shown = MOST_ELEMENTS / elements[0].count();
            let listed = elements.iter().take(shown).map(|element| format!("{element}, "));
            vec![format!(
                "{var} = [{}... {} more]",
                listed.collect::<String>(),
                elements.len() - shown
            )]
        }
        (Some(Value::Set(before)), Value::Set(after)) => {
            let added = after.difference(before).map(|member| format!("in({var}, {member})"));
            added
                .chain(before.difference(after).map(|member| format!("not in({var}, {member})")))
                .collect()
        }
        (Some(Value::Map(before)), Value::Map(after)) => {
            let stored = after.iter().filter(|&(key, value)| before.get(key) != Some(value));
            let cleared = before.iter().filter(|(key, _)| !after.contains_key(key)).map(
                |(key, old)| match old {
                    Value::Bool(_) => format!("{var}[{key}] = F"),
                    Value::Nat(_) => format!("{var}[{key}] = 0"),
                    _ => format!("{var}[{key}] != {old}"),
                },
            );
            stored.map(|(key, value)| format!("{var}[{key}] = {value}")).chain(cleared).collect()
        }
        (_, Value::Nat(number)) if number.width() > WIDEST_SHOWN => {
            vec![format!("{var} = (a number of {} bits)", number.width())]
        }
        _ => vec![format!("{var} = {after}")],
    }
}
