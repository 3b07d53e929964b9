//! Random `else if` chains, whose meaning a plain loop in Rust gives too. The fuzzer uses this file too.

use fastrand::Rng;
use std::collections::BTreeSet;

/// The values of `a`, `b` and `out`. Tests name those below the last, which stands for the rest.
pub(crate) type Packet = [u8; 3];
pub(crate) const FIELDS: [&str; 3] = ["a", "b", "out"];
const LAST: u8 = 7;

/// Each has its fields' values written in its own way.
pub(crate) const THEORIES: [&str; 2] = ["theory netkat", "theory typed let a, b, out: u8"];

pub(crate) fn packets() -> impl Iterator<Item = Packet> {
    (0..512_u16).map(|code| [6, 3, 0].map(|shift| (code >> shift) as u8 & LAST))
}

/// Each of these fields lies in its range, or else not all do.
#[derive(Clone)]
pub(crate) struct Guard {
    ranges: Vec<(usize, u8, u8)>,
    is_negated: bool,
}

/// Some assignments, or else `0`.
type Body = Option<Vec<(usize, u8)>>;

#[derive(Clone)]
pub(crate) struct Table {
    pub(crate) rules: Vec<(Guard, Body)>,
    otherwise: Body,
}

impl Guard {
    pub(crate) fn random(random: &mut Rng, fields: usize) -> Self {
        let count = random.usize(1..=fields);
        let range = |_| {
            let low = random.u8(..LAST);
            (random.usize(..fields), low, (low + random.u8(..3)).min(LAST - 1))
        };
        Self { ranges: (0..count).map(range).collect(), is_negated: random.usize(..24) == 0 }
    }

    pub(crate) fn holds(&self, packet: Packet) -> bool {
        let is_within =
            |&(field, low, high): &(usize, u8, u8)| (low..=high).contains(&packet[field]);
        self.ranges.iter().all(is_within) != self.is_negated
    }

    pub(crate) fn text(&self) -> String {
        let range = |&(field, low, high): &(usize, u8, u8)| match FIELDS[field] {
            name if low == high => format!("{name} = {low}"),
            name => format!("{name} = {low}..={high}"),
        };
        let all = Vec::from_iter(self.ranges.iter().map(range)).join("; ");
        if self.is_negated { format!("not ({all})") } else { all }
    }
}

fn random_body(random: &mut Rng) -> Body {
    let (out, other) = ((2, random.u8(..3)), (random.usize(..2), random.u8(..2)));
    [
        None,
        Some(vec![]),
        Some(vec![out]),
        Some(vec![out]),
        Some(vec![out, other]),
        Some(vec![other, out]),
    ][random.usize(..6)]
    .clone()
}

impl Table {
    pub(crate) fn random(random: &mut Rng) -> Self {
        let (fields, length) = (random.usize(1..=3), [3, 8, 40][random.usize(..3)]);
        let bodies = [(); 4].map(|()| random_body(random));
        let rule = |_| (Guard::random(random, fields), bodies[random.usize(..4)].clone());
        Self { rules: (0..length).map(rule).collect(), otherwise: random_body(random) }
    }

    pub(crate) fn edited(&self, random: &mut Rng) -> Self {
        let (mut other, [at, to]) =
            (self.clone(), [(); 2].map(|()| random.usize(..self.rules.len())));
        match random.usize(..4) {
            0 => other.rules.swap(at, to),
            1 => drop(other.rules.remove(at)),
            2 => other.rules[at].1 = random_body(random),
            _ => other.rules[at].1.iter_mut().for_each(|body| body.reverse()),
        }
        other
    }

    /// The position of the first rule that applies, or else the number of rules.
    pub(crate) fn first_match(&self, packet: Packet) -> usize {
        self.rules.iter().take_while(|rule| !rule.0.holds(packet)).count()
    }

    fn body(&self, packet: Packet) -> &Body {
        self.rules.get(self.first_match(packet)).map_or(&self.otherwise, |rule| &rule.1)
    }

    pub(crate) fn run(&self, mut packet: Packet) -> Option<Packet> {
        self.body(packet).as_ref()?.iter().for_each(|&(field, value)| packet[field] = value);
        Some(packet)
    }

    /// With each branch on a line of its own.
    pub(crate) fn text(&self, theory: &str) -> String {
        let arrow = if theory.contains("typed") { ":=" } else { "<-" };
        let assignment =
            |&(field, value): &(usize, u8)| format!("; {} {arrow} {value}", FIELDS[field]);
        let body = |body: &Body| match body {
            None => "{ 0 }".into(),
            Some(body) => format!("{{ 1{} }}", String::from_iter(body.iter().map(assignment))),
        };
        let rule =
            |(guard, then): &(Guard, Body)| format!("if {} {}\nelse ", guard.text(), body(then));
        String::from_iter(self.rules.iter().map(rule)) + &body(&self.otherwise)
    }
}

/// Checks that are all true.
pub(crate) fn script(random: &mut Rng, theory: &str) -> String {
    let old = Table::random(random);
    let new = old.edited(random);
    // A compiled term answers only where the ends of a range are the table's own.
    let [pre, post] =
        [(); 2].map(|()| match random.choice(&old.rules).filter(|_| random.usize(..3) > 0) {
            Some(rule) => rule.0.clone(),
            None => Guard::random(random, 3),
        });
    let (from, to) = (pre.text(), post.text());
    let mut reached =
        BTreeSet::from_iter(packets().filter(|&it| pre.holds(it)).filter_map(|it| old.run(it)));
    let arrives_at_once = reached.iter().any(|&it| post.holds(it));
    while let Some(next) =
        reached.iter().filter_map(|&it| new.run(it)).find(|it| !reached.contains(it))
    {
        reached.insert(next);
    }
    let out = |table: &Table, packet| table.run(packet).map(|end| end[2]);
    let claims = [
        ("equiv(old, new)".into(), packets().all(|it| old.body(it) == new.body(it))),
        ("same(old, new)".into(), packets().all(|it| old.run(it) == new.run(it))),
        ("same(old, new) only out".into(), packets().all(|it| out(&old, it) == out(&new, it))),
        (
            "refines(old, new)".into(),
            packets().all(|it| old.run(it).is_none_or(|end| Some(end) == new.run(it))),
        ),
        (
            format!("same({from}; old; {to}, {from}; new; {to})"),
            packets().filter(|&it| pre.holds(it)).all(|it| {
                let [a, b] = [&old, &new].map(|table| table.run(it).filter(|&end| post.holds(end)));
                a == b
            }),
        ),
        (
            "same(new; old, new; new)".into(),
            packets().filter_map(|it| new.run(it)).all(|it| old.run(it) == new.run(it)),
        ),
        (format!("empty({from}; old; {to})"), !arrives_at_once),
        (format!("empty({from}; old; new*; {to})"), !reached.iter().any(|&it| post.holds(it))),
    ];
    let check = |(claim, holds)| format!("check {} {claim}\n", if holds { "" } else { "not" });
    let checks = String::from_iter(claims.map(check));
    format!("{theory}\nlet old = {}\nlet new = {}\n{checks}", old.text(theory), new.text(theory))
}
