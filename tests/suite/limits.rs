//! Each limit, from both sides.

use crate::laws::Countdown;
use crate::support::term;
use kmt::{
    Cancel, Engine, ErrorKind, Limit, Script, Solver, State, Term, Theory, Trace, Verdict, kmt,
    kmt_test,
};
use kmt_theories::{BitVec, Free, IncNat, Ltlf, catalog};
use std::time::Duration;

/// The largest amount that two coins cannot pay.
fn hopeless() -> Term<IncNat> {
    kmt!(x := 0; (x += 1000000007 + x += 998244353)*; x = 998244357989466111)
}

fn easy() -> Term<IncNat> {
    kmt!(x := 0; (x += 2)*; x = 99)
}

#[track_caller]
fn limit<T: Theory>(verdict: Result<Verdict<T>, kmt::Error>) -> Limit {
    match verdict.unwrap() {
        Verdict::Unknown(stopped) => stopped.limit(),
        other => panic!("{other}"),
    }
}

fn engines() -> [Solver; 2] {
    [Solver::new(), Solver::new().engine(Engine::Normalize)]
}

#[test]
fn the_time_limit_stops_both_engines() {
    for solver in engines() {
        assert_eq!(
            limit(solver.clone().timeout(Duration::from_millis(50)).empty(&hopeless())),
            Limit::Time
        );
        assert!(solver.timeout(Duration::MAX).empty(&easy()).unwrap().holds());
    }
}

#[test]
fn the_memory_limit_stops_both_engines_and_the_solver_works_again() {
    for solver in engines().map(|solver| solver.memory_limit(4 << 20)) {
        assert_eq!(limit(solver.empty(&hopeless())), Limit::Memory);
        assert!(solver.empty(&easy()).unwrap().holds());
    }
}

#[test]
fn cancellation_stops_both_engines_until_it_is_reset() {
    let cancel = Cancel::new();
    for solver in engines().map(|solver| solver.cancel_with(&cancel)) {
        std::thread::scope(|scope| {
            let running = scope.spawn(|| solver.empty(&hopeless()));
            std::thread::sleep(Duration::from_millis(20));
            cancel.cancel();
            assert_eq!(limit(running.join().unwrap()), Limit::Cancelled);
        });
        cancel.reset();
        assert!(solver.empty(&easy()).unwrap().holds());
    }
}

#[test]
fn every_other_query_reports_a_limit_as_an_error() {
    let solver = Solver::new().memory_limit(2 << 20);
    let doubled = (0..60).fold(kmt!(<IncNat> inc(x)), |p, _| &p * &p);
    let listed = solver
        .traces(&kmt!(<IncNat> (inc(x) + inc(y))*; 0), &Trace::new(State::new()), 100)
        .unwrap();
    let errors = [
        solver.normalize(&hopeless()).map(drop),
        solver.wp(&hopeless(), &kmt_test!(0)).map(drop),
        solver.classes(&[hopeless(), Term::zero()]).map(drop),
        solver.automaton(&doubled).map(drop),
        listed.collect::<Result<Vec<_>, _>>().map(drop),
    ];
    assert_eq!(
        errors.map(|result| result.unwrap_err().kind()),
        [ErrorKind::Stopped(Limit::Memory); 5]
    );
}

/// Pigeons in holes, which neither resolution nor diagrams refute quickly.
fn pigeons(holes: usize) -> String {
    let (pigeons, holes) = (0..holes + 1, 0..holes);
    let somewhere = pigeons.clone().map(|p| {
        format!("({})", holes.clone().map(|h| format!("p{p}h{h}?")).collect::<Vec<_>>().join(" + "))
    });
    let pairs = pigeons.flat_map(|p| (0..p).map(move |q| (p, q)));
    let apart =
        pairs.flat_map(|(p, q)| holes.clone().map(move |h| format!("not (p{p}h{h}?; p{q}h{h}?)")));
    somewhere.chain(apart).collect::<Vec<_>>().join("; ")
}

/// The clock is looked at together with the memory, so a strategy that notices one limit notices all.
#[test]
fn every_strategy_is_stopped_on_what_is_too_hard() {
    let (letters, pigeons) = ("; (a + b)".repeat(40), pigeons(12));
    let around = |first, last| format!("(a + b)*; {first}{letters}; {last}; (a + b)*");
    let doubled = format!("let t = a; b in {} t", "let t = t; t in ".repeat(40));
    // What is slow to reach the limit comes last.
    let hard = [
        ("free", "equiv", doubled, "a".into()),
        ("free", "equiv", around("a", "a") + " + " + &around("a", "b"), around("a", "(a + b)")),
        ("nat", "equiv", hopeless().to_string(), "0".into()),
        (
            "u32",
            "same",
            "while y != 0 { x += y; dec(y) }".into(),
            "z := y; while y != 0 { dec(y); x += (z - y) }".into(),
        ),
        (
            "u32",
            "equiv",
            "x > 1; y > 1; x < 65536; y < 65536; (x * y) = 4294967291".into(),
            "0".into(),
        ),
        ("bool", "equiv", pigeons.replace('?', " = T"), "0".into()),
    ];
    let script = |is_hard: bool| {
        let check = |(theory, relation, p, q): &(&str, &str, String, String)| {
            format!("theory {theory} check {relation}({p}, {})\n", if is_hard { q } else { p })
        };
        Script::parse(&hard.iter().map(check).collect::<String>(), &catalog()).unwrap()
    };
    let (small, script, reflexive) =
        (Solver::new().memory_limit(700 << 10), script(true), script(false));
    assert!(
        reflexive.checks().iter().all(|check| check.decide(&small).unwrap().holds()),
        "reading the terms is within the limit"
    );
    let mut never_stopped = Vec::new();
    for (name, alone) in small.__each_strategy() {
        let is_stopped = |check: &kmt::Check| matches!(check.decide(&alone), Ok(Verdict::Unknown(stopped)) if stopped.limit() == Limit::Memory);
        let ends = alone.sp(&kmt_test!(1), &hopeless()).map(drop).map_err(|error| error.kind());
        if !script.checks().iter().any(is_stopped) && ends != Err(ErrorKind::Stopped(Limit::Memory))
        {
            never_stopped.push(name);
        }
    }
    assert_eq!(never_stopped, [""; 0]);
}

#[test]
fn a_hard_guard_is_stopped_inside_the_sat_solver() {
    let guard = term::<Free>(&pigeons(30));
    assert_eq!(limit(Solver::new().timeout(Duration::from_millis(500)).empty(&guard)), Limit::Time);
}

#[test]
fn a_pushback_that_grows_for_ever_is_named() {
    for solver in engines().map(|solver| solver.memory_limit(4 << 20)) {
        let verdict =
            solver.empty(&kmt!(<Countdown> not x > 0; dec(x)*; x > 0; not x > 1)).unwrap();
        assert!(
            verdict.to_string().contains("the likely cause is a pushback that grows for ever"),
            "{verdict}"
        );
        assert_eq!(
            solver.empty(&hopeless()).unwrap().to_string(),
            "unknown: stopped by the memory limit"
        );
    }
}

#[test]
#[ignore = "slow"]
fn text_nests_ten_thousand_deep_and_no_further() {
    for (open, close) in
        [("(", ")"), ("not ", ""), ("last(", ")"), ("if b = T { ", " }"), ("while b = T { ", " }")]
    {
        let nested = |depth| {
            format!("{}b = F{}", open.repeat(depth), close.repeat(depth))
                .parse::<Term<Ltlf<BitVec>>>()
        };
        assert!(nested(10_000).is_ok(), "{open}");
        for depth in [10_001, 1_000_000] {
            assert!(
                nested(depth)
                    .unwrap_err()
                    .to_string()
                    .contains("nests more than 10000 levels deep")
            );
        }
    }
}

#[test]
fn a_primitive_has_up_to_eight_arguments() {
    #[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
    enum Wide {
        #[theory(action = "send({0}, {1}, {2}, {3}, {4}, {5}, {6}, {7})")]
        Send(u8, u8, u8, u8, u8, u8, u8, u8),
    }
    assert_eq!(term::<Wide>("send(1, 2, 3, 4, 5, 6, 7, 8)"), kmt!(send(1, 2, 3, 4, 5, 6, 7, 8)));
    assert!(
        "send(1, 2, 3, 4, 5, 6, 7, 8, 9)"
            .parse::<Term<Wide>>()
            .unwrap_err()
            .to_string()
            .contains("at most 8")
    );
}

#[test]
fn text_is_up_to_512_mebibytes_long() {
    // Zeroed memory is never touched, and a zero byte is an error at the very start.
    let zeros = |length| String::from_utf8(vec![0; length]).unwrap();
    let message = |length| zeros(length).parse::<Term<Free>>().unwrap_err().to_string();
    assert_eq!(message(Script::MAX_BYTES), "1:1: unexpected control character U+0000");
    assert_eq!(message(Script::MAX_BYTES + 1), "1:1: the text is longer than the limit of 512 MiB");
    assert!(Script::parse(&zeros(Script::MAX_BYTES + 1), &catalog()).is_err());
}

#[test]
fn a_listing_of_traces_can_move_to_another_thread() {
    let traces =
        Solver::new().traces(&kmt!(<IncNat> inc(x)*), &Trace::new(State::new()), 2).unwrap();
    assert_eq!(std::thread::spawn(|| traces.count()).join().unwrap(), 3);
}
