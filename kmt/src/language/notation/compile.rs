//! What the compiler evaluates for each primitive of a macro. A panic here is the compile error.
//!
//! The arrays are passed by value, since the compiler would evaluate each borrowed one separately.

use super::fit::same;
use super::typing::check_in_macro;
use super::{FormId, Given, Hole, Reading, Resolved, Table, Use};

/// A primitive's key, head and text, and why it must be a test: empty if it need not.
type Words = (u64, &'static str, &'static str, &'static str);

/// The form of a primitive, whose arguments have `K` pieces.
#[track_caller]
pub const fn resolve<const S: usize, const N: usize, const K: usize>(
    table: &Table,
    (key, head, text, test_rule): Words,
    sides: [&str; S],
    arguments: [Given<'_>; N],
    _: [(); K],
) -> Resolved {
    let written = Use { key, head, text, test_rule, sides: &sides, arguments: &arguments };
    match written.try_resolve(table) {
        Ok(resolved)
            if table.is_typed
                && let Some(message) =
                    check_in_macro::<K>(table.form(resolved.form).holes, &arguments, text) =>
        {
            panic!("{}", message.as_str())
        }
        Ok(resolved) => resolved,
        Err(mistake) => panic!("{}", written.explain(table, mistake).as_str()),
    }
}

/// Whether each `a[i]` in a primitive is one argument, since no form takes the two apart.
pub const fn folds<const S: usize, const N: usize>(
    table: &Table,
    (key, head, text, test_rule): Words,
    sides: [&str; S],
    arguments: [Given<'_>; N],
) -> bool {
    table.is_typed
        && !Use { key, head, text, test_rule, sides: &sides, arguments: &arguments }.fits(table)
}

/// Whether the argument at `position` is read that way. A primitive with a mistake is not read.
pub const fn reads<const S: usize, const N: usize>(
    table: &Table,
    (key, head, text, test_rule): Words,
    sides: [&str; S],
    arguments: [Given<'_>; N],
    position: usize,
    reading: Reading,
) -> bool {
    let written = Use { key, head, text, test_rule, sides: &sides, arguments: &arguments };
    match written.try_resolve(table) {
        Ok(resolved) => {
            let given = match arguments[position] {
                Given::Bound(word) => Given::Word(word),
                given => given,
            };
            table.form(resolved.form).holes[position].reads(given, reading)
        }
        Err(_) => false,
    }
}

/// Whether a call takes an interval or an expression at `position`, where a test could stand too.
pub const fn takes_operand(table: &Table, head: &str, position: usize) -> bool {
    let mut index = 0;
    while index < table.len {
        let form = table.form(FormId(index));
        if position < form.holes.len()
            && matches!(form.holes[position], Hole::Interval | Hole::Expression(_) | Hole::Typed(_))
            && same(form.head, head)
        {
            return true;
        }
        index += 1;
    }
    false
}

/// Whether a form whose pattern has this key takes a test at `position`.
pub const fn takes_test(table: &Table, key: u64, position: usize) -> bool {
    let mut index = 0;
    while index < table.len {
        let form = table.form(FormId(index));
        if form.key == key && matches!(form.holes[position], Hole::Test) {
            return true;
        }
        index += 1;
    }
    false
}

/// Refuses a primitive that takes a test at `position`.
#[track_caller]
pub const fn no_test_at(
    table: &Table,
    resolved: Resolved,
    position: usize,
    message: &str,
) -> Resolved {
    assert!(!matches!(table.form(resolved.form).holes[position], Hole::Test), "{}", message);
    resolved
}

/// An argument that is a test, unless the call [takes it as an operand](takes_operand).
pub const fn either<'a>(
    table: &Table,
    head: &str,
    position: usize,
    operand: Given<'a>,
) -> Given<'a> {
    if takes_operand(table, head, position) { operand } else { Given::Test }
}

/// Refuses a primitive that takes an expression on the side where arithmetic lacks its parentheses.
#[track_caller]
pub const fn bracketed<const N: usize>(
    table: &Table,
    resolved: Resolved,
    (is_last, neighbours): (bool, [Given<'_>; N]),
    message: &str,
) -> Resolved {
    let (mut is_slip, mut index) = (table.form(resolved.form).has_expression_at(is_last), 0);
    while is_slip && index < N {
        (is_slip, index) = (!Use::is_primitive(neighbours[index], table), index + 1);
    }
    assert!(!is_slip, "{}", message);
    resolved
}

/// Whether the theory has a test or an action that is this word alone.
pub const fn has_word(table: &Table, word: &str) -> bool {
    Use::is_primitive(Given::Word(word), table)
}
