//! The paper's table and families of checks, in process and with parsing included.

mod jobs;
mod scripts;
mod typed;

use criterion::{BenchmarkId, Criterion, SamplingMode};
use kmt::{Catalog, Engine, Script, Solver};
use std::time::Duration;

fn run(catalog: &Catalog, solver: &Solver, text: &str) {
    for check in Script::parse(text, catalog).unwrap().checks() {
        assert_eq!(check.holds(&check.decide(solver).unwrap()), Some(true));
    }
}

fn main() {
    let quick = Criterion::default()
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(2));
    let mut criterion = quick.configure_from_args();
    let catalog = kmt_theories::catalog();

    for (name, engine) in [("table", Engine::Automata), ("table-normalize", Engine::Normalize)] {
        let (mut group, solver) = (criterion.benchmark_group(name), Solver::new().engine(engine));
        for (row, text) in (1..).zip(scripts::TABLE) {
            group.bench_function(BenchmarkId::new("row", row), |bencher| {
                bencher.iter(|| run(&catalog, &solver, text))
            });
        }
    }
    for family in scripts::FAMILIES.into_iter().chain(jobs::JOBS).chain(typed::TYPED) {
        let mut group = criterion.benchmark_group(family.name);
        group.sample_size(10).sampling_mode(SamplingMode::Flat);
        for size in family.sizes {
            let text = (family.script)(size);
            group.bench_function(BenchmarkId::from_parameter(size), |bencher| {
                bencher.iter(|| run(&catalog, &Solver::new(), &text))
            });
        }
    }
    criterion.bench_function("flow-graph/10000", |bencher| {
        bencher.iter(|| typed::term_of_flow_graph(10_000))
    });
    criterion.final_summary();
}
