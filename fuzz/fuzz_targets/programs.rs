//! Each strategy alone, on loops over words and on tables. The bytes steer their generators.
#![no_main]
#![allow(dead_code)]

#[path = "../../tests/suite/support/generate.rs"]
mod generate;
#[path = "../../tests/suite/support/oracle.rs"]
mod oracle;
#[path = "../../tests/suite/support/programs.rs"]
mod programs;
#[path = "../../tests/suite/support/results.rs"]
mod results;
#[path = "../../tests/suite/support/tables.rs"]
mod tables;

use kmt::{Catalog, I4, Script, Solver, U4};
use kmt_theories::{NetKat, Word};
use programs::Programs;

fn assert_no_strategy_is_wrong(text: &str) {
    let script = Script::parse(text, &Catalog::new::<NetKat>().with::<NetKat>("netkat")).unwrap();
    for (name, solver) in Solver::new().__each_decider() {
        for check in script
            .checks()
            .iter()
            .filter(|_| ["compiled term", "rule lists", "concrete states"].contains(&name))
        {
            let holds = check.holds(&check.decide(&solver).unwrap());
            assert_ne!(holds, Some(false), "{name}: {}\n{text}", &text[check.span()]);
        }
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut choices = bytes.iter().map(|&byte| usize::from(byte));
    let mut choose = move |bound: usize| choices.next().unwrap_or(0) % bound;
    match choose(5) {
        0 | 1 => drop(Programs(&mut choose).assert_strategies_agree::<Word<U4>>("u4")),
        2 | 3 => drop(Programs(&mut choose).assert_strategies_agree::<Word<I4>>("i4")),
        _ => {
            let seed = (0..4).fold(0, |high, _| high << 8 | choose(256) as u64);
            assert_no_strategy_is_wrong(&tables::script(
                &mut fastrand::Rng::with_seed(seed),
                tables::THEORIES[0],
            ));
        }
    }
});
