//! Labels, `break`, `continue`, `goto` and flow graphs.

use crate::support::tokens::assert_tokens_read_alike;
use crate::support::{assert_script, error, in_project, term};
use kmt::{ErrorKind, FlowGraph, Script, Solver, Term, Test, assert_equiv, kmt};
use kmt_theories::{Free, IncNat};

#[test]
fn every_random_case_holds() {
    let text = std::fs::read_to_string(in_project("tests/typed/random-jumps.kmt")).unwrap();
    assert_script(&Solver::new(), &text);
}

#[test]
fn each_jump_goes_where_it_says() {
    let script = "theory nat
        check equiv(while x < 9 { inc(x); if x = 5 { break } }, (x < 9; inc(x); x != 5)*; (x >= 9 + x < 9; inc(x); x = 5))
        check equiv(while x < 9 { inc(x); if x = 5 { continue }; inc(y) }, while x < 9 { inc(x); if x != 5 { inc(y) } })
        check equiv((inc(x); break; inc(y))*, 1 + inc(x))
        check equiv('a: while x < 9 { (inc(x); continue 'a)*; 0 }, (x < 9; inc(x))*; x >= 9)
        check equiv('done: { if x = 0 { break 'done }; inc(x) }; inc(y), if x != 0 { inc(x) }; inc(y))
        check equiv(goto 'in; while x < 9 { inc(x); 'in: inc(y) }, inc(y); while x < 9 { inc(x); inc(y) })
        check empty('spin: goto 'spin)
        check equiv(for i in 0..2 { goto 'l; 0; 'l: inc(x) }, inc(x); inc(x))";
    assert_script(&Solver::new(), script);
}

#[test]
fn macros_have_them_too() {
    let step = kmt!(<IncNat> inc(x));
    assert_equiv!(<IncNat> while x < 9 { #step; break }, if x < 9 { inc(x) });
    assert_equiv!(<Free> 'top: p; if a? { goto 'top }, p; while a? { p });
    assert_equiv!(<Free> 'l: while a? { p; if b? { continue 'l }; break 'l }, (a?; p; b?)*; (not a? + a?; p; not b?));
    assert!(assert_tokens_read_alike::<Free>("'l: { p; if a? { break 'l }; q }"));
}

#[test]
fn an_action_or_a_let_keeps_its_name_and_gets_a_warning() {
    let script = "theory free  check not equiv(while a? { break }, 1)  check equiv((continue)*, (\"continue\")*)
        theory nat  let break = inc(x)  check equiv(while x < 2 { break }, while x < 2 { inc(x) })";
    assert_script(&Solver::new(), script);
    let script = Script::parse(script, &kmt_theories::catalog()).unwrap();
    let starts = script.warnings().iter().map(|it| it.message().split(" here").next().unwrap());
    assert_eq!(
        Vec::from_iter(starts),
        [
            "`break` is an ordinary action",
            "`continue` is an ordinary action",
            "`break` is the `let` of that name"
        ]
    );
}

#[test]
fn a_jump_with_nowhere_to_go_is_an_error() {
    for (text, message) in [
        ("inc(x); break", "`break` is in no loop of this term"),
        ("let p = break in p*", "`break` is in no loop of this term"),
        ("(for i in 0..2 { break })*", "cannot leave a `for`"),
        ("'start: goto 'stat", "did you mean `'start`?"),
        ("'l: 1; 'l: 1; goto 'l", "has the label `'l` twice"),
        ("'l: { continue 'l }", "in no loop with the label `'l`"),
        ("'l: while break 'l { 1 }", "is an action, but the condition"),
    ] {
        assert!(error::<IncNat>(text).contains(message), "{}", error::<IncNat>(text));
    }
}

fn action(number: usize) -> Term<Free> {
    term(&format!("p{number}"))
}

#[test]
fn a_graph_of_nested_loops_with_exits_gives_a_term_of_its_own_size() {
    let printed = |loops: usize| {
        let mut graph = FlowGraph::new();
        let (entry, exit, guard) =
            (graph.block(), graph.block(), "a?".parse::<Test<Free>>().unwrap());
        let mut from = entry;
        for number in 0..loops {
            let [outer, inner, latch] = [(); 3].map(|()| graph.block());
            graph.edge(from, action(number), outer);
            graph.edge(outer, &guard * action(1), inner);
            graph.edge(inner, action(2), latch);
            graph.edge(latch, guard.clone(), inner);
            graph.edge(latch, !&guard * action(3), outer);
            graph.edge(latch, action(4), exit);
            from = outer;
        }
        graph.edge(from, Term::one(), exit);
        let whole = graph.term(entry, exit).unwrap();
        assert_eq!(term::<Free>(&whole.to_string()), whole);
        whole.to_string().len()
    };
    assert!(printed(1000) < 15 * printed(100));
}

#[test]
#[ignore = "slow"]
fn a_tangle_is_refused() {
    let (mut graph, step) = (FlowGraph::new(), action(0));
    let blocks = [(); 400].map(|()| graph.block());
    for (position, &from) in blocks.iter().enumerate() {
        (1..30).for_each(|factor| {
            graph.edge(from, step.clone(), blocks[(position * factor + factor * factor) % 400])
        });
    }
    assert_eq!(graph.term(blocks[0], blocks[1]).unwrap_err().kind(), ErrorKind::Unsupported);
}
