//! Repairs for the habits of other languages. One is offered only if the theory accepts it.

use super::Table;
use super::reader::Reader;
use kmt_syntax::{Builder, Operator, Parser, Primitive, Span, TestRole, is_word};

const MIRRORED: [(&str, &str); 7] =
    [("<=", ">="), (">=", "<="), ("==", "="), ("!=", "!="), ("<", ">"), (">", "<"), ("=", "=")];

/// What was probably meant by `primitive`, which `following` follows.
pub(super) fn repair(table: &'static Table, primitive: &str, following: &str) -> Option<String> {
    let next: Vec<_> =
        following.split([';', ',', ')', '}', '\n']).next()?.split_whitespace().take(2).collect();
    guesses(primitive, &next).into_iter().find(|guess| fits(table, guess))
}

/// The assignment that a printed test such as `x = 1` looks like.
pub(crate) fn assignment_like(table: &'static Table, test: &str) -> Option<String> {
    let (target, value) = test.split_once(" = ").filter(|(target, _)| !target.contains('('))?;
    assignments(target, value).into_iter().find(|guess| fits(table, guess))
}

fn assignments(target: &str, value: &str) -> [String; 2] {
    [":=", "<-"].map(|symbol| format!("{target} {symbol} {value}"))
}

fn fits(table: &'static Table, guess: &str) -> bool {
    let mut trial = Trial { reader: Reader::without_advice(guess, table), fits: true };
    Parser::new(guess).and_then(|parser| parser.whole_term(&mut trial)).is_ok() && trial.fits
}

fn guesses(primitive: &str, next: &[&str]) -> Vec<String> {
    let around = |symbol| {
        primitive.split_once(symbol).map(|(left, right): (&str, &str)| (left.trim(), right.trim()))
    };
    let mut guesses = Vec::new();
    if is_word(primitive) {
        guesses.extend(
            next.strip_prefix(&["in"])
                .and_then(<[_]>::first)
                .map(|range| format!("{primitive} = {range}")),
        );
        guesses.extend(
            [format!("{primitive} = T"), format!("{primitive}?")]
                .into_iter()
                .filter(|_| next.first() != Some(&"in")),
        );
    }
    for (symbol, name) in [("++", "inc"), ("--", "dec")] {
        guesses.extend(around(symbol).map(|(before, after)| format!("{name}({before}{after})")));
    }
    for (symbol, joint) in [("&&", ";"), ("||", " +")] {
        guesses.extend(around(symbol).map(|(a, b)| format!("{a} = T{joint} {b} = T")));
    }
    if let Some((target, value)) = [":=", "<-", "="].into_iter().find_map(around) {
        if let (true, [operator @ ("+" | "-" | "*"), operand]) = (target == value, next) {
            guesses.push(format!("{target} {operator}= {operand}"));
        } else if !primitive.contains(" = ") {
            guesses.extend(assignments(target, value));
        }
    }
    let mirror = |(symbol, mirrored)| {
        around(symbol).map(|(left, right)| format!("{right} {mirrored} {left}"))
    };
    guesses.extend(
        MIRRORED
            .into_iter()
            .find_map(mirror)
            .filter(|_| primitive.starts_with(|first: char| first.is_ascii_digit())),
    );
    guesses
}

/// Finds out whether the theory has each primitive of a text.
struct Trial<'a> {
    reader: Reader<'a>,
    fits: bool,
}

impl<'a> Builder<'a> for Trial<'a> {
    fn primitive(&mut self, primitive: &Primitive<'a, '_>) {
        self.fits &= self
            .reader
            .resolve(primitive, &Vec::from_iter(primitive.arguments()), &|_| false)
            .is_ok();
    }

    fn constant(&mut self, _: bool) {}
    fn combine(&mut self, _: Operator, _: Span) {}
    fn require_test(&mut self, _: TestRole) {}
    fn bind(&mut self, _: &str, _: Span) {}
    fn unbind(&mut self, _: usize) {}
}
