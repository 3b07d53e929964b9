//! The protocols, rule lists and networks again, with declared types. Every check is true.

use super::jobs::{access_list, all_pairs, commit, filter_lock, philosophers, prefix_table};
use super::scripts::Family;
use kmt::{FlowGraph, Term, Test};
use kmt_theories::Free;
use std::net::{Ipv4Addr, Ipv6Addr};

pub(crate) const TYPED: [Family; 7] = [
    Family {
        name: "filter-lock-typed",
        script: |n| in_arrays(&filter_lock(n), n, &["pc", "level", "victim"], ""),
        sizes: [3, 4, 5],
    },
    Family {
        name: "philosophers-typed",
        script: |n| in_arrays(&philosophers(n), n, &["fork", "p"], ""),
        sizes: [5, 30, 100],
    },
    Family {
        name: "commit-typed",
        script: |n| {
            in_arrays(&commit(n), n, &["heard", "rm", "ready"], "let tm, commit, abort: u8")
        },
        sizes: [4, 10, 30],
    },
    Family {
        name: "access-list-typed",
        script: |n| with_fields(&access_list(n), "ipv4"),
        sizes: [100, 1_000, 10_000],
    },
    Family {
        name: "access-list-ipv6",
        script: |n| with_fields(&in_ipv6(&access_list(n)), "ipv6"),
        sizes: [100, 1_000, 10_000],
    },
    Family {
        name: "prefix-table-typed",
        script: |n| with_fields(&prefix_table(n), "ipv4"),
        sizes: [1_000, 10_000, 100_000],
    },
    Family {
        name: "all-pairs-typed",
        script: |n| with_fields(&all_pairs(n), "u16"),
        sizes: [4, 8, 14],
    },
];

/// Puts each word of the script through `change`.
fn each_word(script: &str, change: impl Fn(&str) -> Option<String>) -> String {
    let is_separator = |c: char| !c.is_alphanumeric() && !"./".contains(c);
    let pieces = script.split_inclusive(is_separator).map(|piece| {
        let word = piece.trim_end_matches(is_separator);
        change(word).map_or(piece.into(), |changed| changed + &piece[word.len()..])
    });
    pieces.collect()
}

/// `pc3` becomes `pc[3]`.
fn in_arrays(script: &str, length: usize, arrays: &[&str], others: &str) -> String {
    let indexed = each_word(script, |word| {
        let name = word.trim_end_matches(char::is_numeric);
        arrays.contains(&name).then(|| format!("{name}[{}]", &word[name.len()..]))
    });
    indexed.replace(
        "theory nat",
        &format!("theory typed let {}: [u8; {length}] {others}", arrays.join(", ")),
    )
}

fn with_fields(script: &str, address: &str) -> String {
    script.replace(
        "theory netkat",
        &format!("theory typed let src, dst: {address} let proto: u8 let dport, pt, sw: u16"),
    )
}

/// Each prefix moves under `2001:db8::/32`.
fn in_ipv6(script: &str) -> String {
    each_word(script, |word| {
        let (address, length) = word.split_once('/')?;
        let bits =
            0x2001_0db8 << 96 | u128::from(address.parse::<Ipv4Addr>().ok()?.to_bits()) << 64;
        Some(format!("{}/{}", Ipv6Addr::from_bits(bits), 32 + length.parse::<u8>().ok()?))
    })
}

/// Makes a term of a flow graph: loops nested five deep, from each of which a guard can leave any
/// that is around it, or return.
pub(crate) fn term_of_flow_graph(blocks: usize) -> Term<Free> {
    const DEPTH: usize = 5;
    let steps: Vec<Term<Free>> =
        (0..16).map(|number| format!("p{number}").parse().unwrap()).collect();
    let guards: Vec<Test<Free>> =
        (0..7).map(|number| format!("a{number}?").parse().unwrap()).collect();
    let mut graph = FlowGraph::new();
    let (entry, exit) = (graph.block(), graph.block());
    let mut at = entry;
    for nest in 0..blocks / (4 * DEPTH) {
        let loops = [(); DEPTH].map(|()| [(); 4].map(|()| graph.block()));
        graph.edge(at, steps[0].clone(), loops[0][0]);
        for (depth, &[head, body, latch, after]) in loops.iter().enumerate() {
            let (number, inner) = (nest + depth, loops.get(depth + 1));
            let (goes_on, leaves) = (&guards[number % 7], &guards[(number + 3) % 7]);
            graph.edge(head, goes_on * &steps[number % 16], body);
            graph.edge(head, !goes_on, after);
            graph.edge(
                body,
                leaves.clone(),
                if number % 4 == 0 { exit } else { loops[number % (depth + 1)][3] },
            );
            graph.edge(body, !leaves, inner.map_or(latch, |inner| inner[0]));
            graph.edge(latch, steps[(number + 5) % 16].clone(), head);
            inner.into_iter().for_each(|inner| graph.edge(inner[3], Term::one(), latch));
        }
        at = loops[0][3];
    }
    graph.edge(at, Term::one(), exit);
    graph.term(entry, exit).unwrap()
}
