//! The limits, by the allocator's count and with no clock. It is a program apart from the suite,
//! since that count is the whole process's.

use kmt::{Catalog, Engine, Script, Solver, Term, Test};
use kmt_theories::{BitVec, Free, IncNat, Ltlf, NetKat, Product, Word};
use stats_alloc::{INSTRUMENTED_SYSTEM, StatsAlloc};
use std::alloc::System;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;
static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());

static ALLOCATED_AT_LAST_LOOK: AtomicUsize = AtomicUsize::new(0);
static MOST_BETWEEN_LOOKS: AtomicUsize = AtomicUsize::new(0);
static MOST_LIVE: AtomicUsize = AtomicUsize::new(0);

fn live() -> usize {
    let stats = ALLOCATOR.stats();
    stats.bytes_allocated - stats.bytes_deallocated
}

fn look() {
    let allocated = ALLOCATOR.stats().bytes_allocated;
    let since = allocated - ALLOCATED_AT_LAST_LOOK.swap(allocated, Relaxed);
    MOST_BETWEEN_LOOKS.fetch_max(since, Relaxed);
    MOST_LIVE.fetch_max(live(), Relaxed);
}

/// The most bytes that `query` held at a look at its limits, and the most that it allocated between
/// two. Its real peak is at most their sum.
fn measure(query: impl FnOnce()) -> (usize, usize) {
    look();
    let before = live();
    MOST_BETWEEN_LOOKS.store(0, Relaxed);
    MOST_LIVE.store(before, Relaxed);
    query();
    look();
    (MOST_LIVE.load(Relaxed) - before, MOST_BETWEEN_LOOKS.load(Relaxed))
}

/// `form` for each number below `count` in place of `#`, with `glue` between them.
fn each(count: usize, form: &str, glue: &str) -> String {
    Vec::from_iter((0..count).map(|index| form.replace('#', &index.to_string()))).join(glue)
}

/// Checks whose text grows with `n`, and on which some step could take its square or more.
fn families(n: usize) -> Vec<(&'static str, String)> {
    let sum = |form| each(n, form, " + ");
    let all = |form| each(n, form, "; ");
    let doubled = "let p = p; p ".repeat(40);
    vec![
        (
            "a shared sum",
            format!(
                "theory free let S = {} check equiv({}, {})",
                sum("a#"),
                sum("b#; S; c#"),
                sum("(b#; S + b#; a0); c#")
            ),
        ),
        (
            "opaque tests",
            format!(
                "theory free check equiv(({})*, ({})*; ({})*)",
                sum("a#?; p#"),
                sum("a#?; p#"),
                sum("a#?; p#; 1*")
            ),
        ),
        (
            "deny lists",
            format!(
                "theory netkat check included({}, {})",
                all("not (f = #; g = #)"),
                all("not (f = #; g = #; h = 1)")
            ),
        ),
        (
            "lists with actions",
            format!(
                "theory netkat check same({} {{ 0 }}, {} {{ 1 }})",
                each(n, "if f = #..=9999 { g <- #; h <- 1 } else", " "),
                each(n, "if g = 0..=# { h <- 1 } else", " ")
            ),
        ),
        (
            "a shared tail",
            format!(
                "theory netkat let t = dup {} check hoare(f = 1, {}, g = 1)",
                each(n, "let t = if f = #..=9999 { g <- 1 } else { t } let t# = t", " "),
                Vec::from_iter((0..n).rev().map(|it| format!("t{it}"))).join(" + ")
            ),
        ),
        (
            "many fields",
            format!(
                "theory netkat check hoare(sw = 1, sw = 1; sw <- 3 + sw = 2; ({}), d = 1)",
                sum("d = #; f# <- 1")
            ),
        ),
        (
            "shared segments",
            format!(
                "theory netkat let S = {} check same({}, S; S)",
                sum("f <- #; dup; g <- #"),
                sum("h = #; S")
            ),
        ),
        (
            "a wide protocol",
            format!(
                "theory nat check hoare({}, ({})*, x0 < 9)",
                all("x# = 0"),
                sum("x# < 3; inc(x#)")
            ),
        ),
        (
            "many counters",
            format!(
                "theory nat check same(({})*; inc(y), inc(y); ({})*)",
                sum("inc(x#)"),
                sum("inc(x#)")
            ),
        ),
        (
            "a doubled action",
            format!(
                "theory u64 let p = x := (x * y + 1) {doubled} check hoare(x = 0, p; while x > 5 {{ dec(x) }}, x != 5)"
            ),
        ),
        (
            "a doubled action in a loop",
            format!(
                "theory u64 let p = x := (x * y + 1) {doubled} check hoare(x = 0; y = 3, p*, x != 5)"
            ),
        ),
        (
            "many words",
            format!(
                "theory u64 let p = {} check same(p; inc(y); inc(y), y += 2; p)",
                each(n / 8, "(x# += 2)", " + ")
            ),
        ),
        (
            "a long expression",
            format!(
                "theory u64 check hoare(y = 0, (y := ({}))*, y != 1)",
                each(n / 8, "x#", " ^ ")
            ),
        ),
        (
            "many pasts",
            format!(
                "theory past let t = {} let p = {} check same(t; p; inc(z); inc(z), t; p; z += 2)",
                all("last(b# = T)"),
                sum("x# := 1")
            ),
        ),
    ]
}

#[test]
#[ignore = "slow"]
fn no_strategy_holds_much_more_than_the_limit_or_does_much_between_two_looks() {
    const LIMIT: usize = 3 << 20;
    let _alone = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
    let catalog = Catalog::new::<Free>()
        .with::<Free>("free")
        .with::<IncNat>("nat")
        .with::<NetKat>("netkat")
        .with::<Word<u64>>("u64")
        .with::<Ltlf<Product<BitVec, IncNat>>>("past");
    let solver = Solver::new().memory_limit(LIMIT as u64).__on_look(look);
    let mut solvers = solver.__each_decider();
    solvers.push(("the normalizer", solver.engine(Engine::Normalize)));
    let mut overruns = Vec::new();
    for (family, text) in [200, 800].into_iter().flat_map(families) {
        let script = Script::parse(&text, &catalog).unwrap();
        for (name, solver) in &solvers {
            // One step may double a table, or pass over the whole problem.
            let one_step = LIMIT + 64 * text.len();
            // The SAT solver reserves this much at once, and touches only what it uses.
            let has_sat = name.ends_with("SAT")
                || ["antichains", "invariants", "unrolling on words"].contains(name);
            let one_step = one_step + if has_sat { 4 << 20 } else { 0 };
            let (held, between) = measure(|| drop(script.checks()[0].decide(solver)));
            if held > LIMIT + one_step || between > one_step {
                let length = text.len();
                overruns.push(format!("{name} on {family} ({length}): {held} and {between}"));
            }
        }
    }
    assert!(overruns.is_empty(), "{}", overruns.join("\n"));
}

#[test]
fn a_solver_keeps_no_more_than_an_eighth_of_the_limit() {
    const LIMIT: usize = 8 << 20;
    let _alone = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
    let ring = |size: usize| -> Term<NetKat> {
        let hop = |sw| format!("sw = {sw}; sw <- {}", (sw + 1) % size);
        format!("({})*", Vec::from_iter((0..size).map(hop)).join(" + ")).parse().unwrap()
    };
    let test = |text: String| text.parse::<Test<NetKat>>().unwrap();
    let networks = [100, 200, 400, 800, 1600, 6400, 300].map(ring);
    let (before, solver, mut most) = (live(), Solver::new().memory_limit(LIMIT as u64), 0);
    for network in &networks {
        for from in 0..20 {
            let (pre, post) = (test(format!("sw = {from}")), test(format!("sw != {}", from + 5)));
            assert!(!solver.hoare(&pre, network, &post).unwrap().holds());
            most = most.max(live().saturating_sub(before));
        }
    }
    assert!((LIMIT / 16..=LIMIT / 8).contains(&most), "{most}");
}
