//! The benchmarks' scripts are true at small sizes.

#[path = "../../benches/decide/jobs.rs"]
mod jobs;
#[path = "../../benches/decide/scripts.rs"]
mod scripts;
#[path = "../../benches/decide/typed.rs"]
mod typed;

use crate::support::assert_script;
use kmt::{Engine, Solver};

#[test]
fn the_papers_table_holds_under_both_engines() {
    for row in scripts::TABLE {
        assert_script(&Solver::new(), row);
        assert_script(&Solver::new().engine(Engine::Normalize), row);
    }
}

#[test]
fn each_family_holds() {
    for family in scripts::FAMILIES {
        assert_script(&Solver::new(), &(family.script)(family.sizes[0]));
        assert_script(&Solver::new().engine(Engine::Normalize), &(family.script)(4));
    }
}

#[test]
fn each_job_holds() {
    for family in jobs::JOBS.into_iter().chain(typed::TYPED) {
        assert_script(&Solver::new(), &(family.script)(family.sizes[0]));
    }
}

#[test]
fn the_flow_graph_gives_a_term_of_about_its_own_size() {
    let [small, large] =
        [1_000, 10_000].map(|blocks| typed::term_of_flow_graph(blocks).to_string().len());
    assert!(large < 12 * small && large < 100 * 10_000, "{small} and {large} bytes");
}

/// A strategy that takes one action at a time would never end on these.
#[test]
fn long_loops_and_large_state_spaces_are_not_listed() {
    for (name, size) in [
        ("strides", 12),
        ("increment", 60),
        ("philosophers", 30),
        ("word-loops", 32),
        ("suffix", 100),
    ] {
        let family = jobs::JOBS.iter().find(|family| family.name == name).unwrap();
        assert_script(&Solver::new(), &(family.script)(size));
    }
}

/// Any subset of the steps can be the one that counts, so this has exponentially many sets of states.
#[test]
fn optional_steps_are_not_determinized() {
    let count = (0..48).map(|i| format!("; (1 + b{i} = T; inc(y))")).collect::<String>();
    let all = (0..48).map(|i| format!("; b{i} = T")).collect::<String>() + &"; inc(y)".repeat(48);
    let script = format!(
        "check equiv(y < 1{count}; y > 47, y < 1{all}) check not equiv(y < 1{count}; y > 46, y < 1{all})"
    );
    assert_script(&Solver::new(), &script);
}

/// Shared diagrams make these sizes small; a step that unfolds them would never end.
#[test]
fn parity_and_counting_stay_polynomial() {
    for family in scripts::FAMILIES
        .iter()
        .filter(|family| ["flips", "popcount", "waypoints"].contains(&family.name))
    {
        assert_script(&Solver::new(), &(family.script)(48));
    }
}
