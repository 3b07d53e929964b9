//! The benchmarks' scripts are true at small sizes.

#[path = "../../benches/decide/scripts.rs"]
mod scripts;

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
