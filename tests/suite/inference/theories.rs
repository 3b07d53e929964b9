//! Theories that say what their actions do, and no more.

use super::{equiv, hoare};
use crate::support::{primitive, test};
use kmt::{Domain, Name, Nat, Pushback, Test, Theory, Var, check_laws};
use kmt_theories::{BitVec, IncNat, Ltlf, NetKat, Product};

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum PaperNat {
    #[theory(test = "{x} > {n}", above(x, n))]
    Gt { x: Var, n: u64 },
    #[theory(action = "inc({x})", affine(x, 1, 1))]
    Inc { x: Var },
    #[theory(action = "{x} := {n}", affine(x, 0, n))]
    Set { x: Var, n: u64 },
}

#[test]
fn the_papers_naturals() {
    check_laws::<PaperNat>().unwrap();
    equiv::<PaperNat>("inc(x)*; x > 10", "inc(x)*; inc(x)*; x > 10");
    hoare::<PaperNat>(true, "1", "x := 3; inc(x)", "x > 3; not x > 4");
    hoare::<PaperNat>(false, "x > 2", "inc(x)", "x > 4");
}

#[derive(Domain, Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Phase {
    Closed,
    Listen,
    SynSent,
    SynReceived,
    Established,
    FinWait,
    CloseWait,
    LastAck,
    TimeWait,
}

#[derive(Domain, Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Event {
    Accept,
    Connect,
    Syn,
    SynAck,
    Ack,
    Close,
    Fin,
    Timeout,
}

fn next(phase: Phase, event: Event) -> Phase {
    match (phase, event) {
        (Phase::Closed, Event::Accept) => Phase::Listen,
        (Phase::Closed, Event::Connect) => Phase::SynSent,
        (Phase::Listen | Phase::SynSent, Event::Syn) => Phase::SynReceived,
        (Phase::SynSent, Event::SynAck) | (Phase::SynReceived, Event::Ack) => Phase::Established,
        (Phase::Established, Event::Close) => Phase::FinWait,
        (Phase::Established, Event::Fin) => Phase::CloseWait,
        (Phase::FinWait, Event::Fin) => Phase::TimeWait,
        (Phase::CloseWait, Event::Close) => Phase::LastAck,
        (Phase::LastAck, Event::Ack) | (Phase::TimeWait, Event::Timeout) => Phase::Closed,
        _ => phase,
    }
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Tcp {
    #[theory(test = "{c} = {phase}", equals(c, phase))]
    In { c: Var, phase: Phase },
    #[theory(action = "on({c}, {event})", writes = c, run = |old| next(old, event))]
    On { c: Var, event: Event },
}

#[test]
fn a_tcp_connection() {
    check_laws::<Tcp>().unwrap();
    hoare::<Tcp>(true, "c = Closed", "on(c, Accept); on(c, Syn); on(c, Ack)", "c = Established");
    let no_handshake = "(on(c, Accept) + on(c, Connect) + on(c, Ack) + on(c, Fin))*";
    hoare::<Tcp>(true, "c = Closed", no_handshake, "not c = Established");
    hoare::<Tcp>(false, "c = Closed", "(on(c, Connect) + on(c, SynAck))*", "not c = Established");
    equiv::<Tcp>("on(c, Fin); c = TimeWait", "(c = FinWait + c = TimeWait); on(c, Fin)");
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
#[theory(values = u8)]
enum Semaphore {
    #[theory(test = "{s} > {n}", above(s, n))]
    Gt { s: Var, n: u8 },
    #[theory(test = "{s} = {n}", equals(s, n))]
    Is { s: Var, n: u8 },
    #[theory(action = "up({s})", writes = s, run = |old| old.saturating_add(1))]
    Up { s: Var },
    #[theory(action = "down({s})", writes = s, run = |old| old.saturating_sub(1))]
    Down { s: Var },
}

#[test]
fn a_semaphore() {
    check_laws::<Semaphore>().unwrap();
    hoare::<Semaphore>(true, "s = 2", "(s > 0; down(s) + not s > 1; up(s))*", "not s > 2");
    hoare::<Semaphore>(true, "s = 254", "(up(s); down(s))*", "s = 254");
    hoare::<Semaphore>(false, "s = 255", "up(s); down(s)", "s = 255");
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Registers {
    #[theory(test = "{r} = {v}", equals(r, v))]
    Is { r: Var, v: u8 },
    #[theory(action = "copy({to}, {from})", copies(to, from))]
    Copy { to: Var, from: Var },
    #[theory(action = "swap({a}, {b})", writes = a, writes = b)]
    #[theory(act = |state| {
        let (first, second) = (state.get::<u8>(&a), state.get::<u8>(&b));
        state.set(&a, second);
        state.set(&b, first);
    })]
    Swap { a: Var, b: Var },
}

#[test]
fn swap_and_copy() {
    check_laws::<Registers>().unwrap();
    hoare::<Registers>(true, "a = 1; b = 2", "swap(a, b); copy(c, b)", "a = 2; b = 1; c = 1");
    hoare::<Registers>(true, "a = 1; b = 2", "copy(t, a); copy(a, b); copy(b, t)", "a = 2; b = 1");
    hoare::<Registers>(false, "a = 1; b = 2", "copy(a, b); copy(b, a)", "b = 1");
    equiv::<Registers>("swap(a, a); copy(a, a); a = 7", "a = 7; swap(a, a); copy(a, a)");
}

#[derive(Domain, Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Slot {
    Empty,
    Red,
    Blue,
}

/// Moves `incoming` into the first slot, and each slot's content into the next.
fn shift(state: &mut kmt::State, slots: [&str; 3], mut incoming: Slot) {
    for slot in slots.map(Var::new) {
        let outgoing = state.get(&slot);
        state.set(&slot, incoming);
        incoming = outgoing;
    }
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Stack {
    #[theory(test = "top({v})", equals("top", v))]
    Top { v: Slot },
    #[theory(test = "full", not = "roomy", means(!Test::primitive(Bottom { v: Slot::Empty }).unwrap()))]
    Full,
    #[theory(test = "bottom({v})", equals("bottom", v))]
    Bottom { v: Slot },
    #[theory(action = "push({v})", writes = "top", writes = "middle", writes = "bottom")]
    #[theory(act = |state| shift(state, ["top", "middle", "bottom"], v))]
    Push { v: Slot },
    #[theory(action = "pop", writes = "top", writes = "middle", writes = "bottom")]
    #[theory(act = |state| shift(state, ["bottom", "middle", "top"], Slot::Empty))]
    Pop,
}

/// No test names the middle slot.
#[test]
fn a_stack_of_three_slots() {
    check_laws::<Stack>().unwrap();
    hoare::<Stack>(true, "top(Red)", "(push(Blue); push(Blue); pop; pop)*", "top(Red)");
    hoare::<Stack>(false, "top(Red)", "push(Red); push(Red); push(Red); pop; pop; pop", "top(Red)");
    hoare::<Stack>(true, "1", "push(Red); push(Blue); push(Red)", "full");
    equiv::<Stack>("pop; roomy", "pop");
}

const STEP: u8 = 5;

/// Coefficients of each kind, fixed variables, and constants of large types.
#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Assorted {
    #[theory(test = "{x} = {n}", equals(x, n))]
    Is { x: Var, n: u64 },
    #[theory(test = "named({who}, {name})", equals(who, name))]
    Named { who: Var, name: Name },
    #[theory(action = "scale({x}, {by})", affine(x, by, STEP))]
    Scale { x: Var, by: u8 },
    #[theory(action = "tick", affine("clock", 1, 2 * 3))]
    Tick,
    #[theory(action = "stamp({x})", copies(x, "clock"))]
    Stamp { x: Var },
    #[theory(action = "rename({who}, {name})", writes = who, run = |_old| name)]
    Rename { who: Var, name: Name },
    #[theory(action = "reset({x}, {y})", writes = x, writes = y)]
    #[theory(act = |state| { state.set(&x, Nat::from(0)); state.set(&y, Nat::from(1)) })]
    Reset {
        x: Var,
        #[theory(values = Nat)]
        y: Var,
    },
}

#[test]
fn shapes_and_constants_on_large_types() {
    check_laws::<Assorted>().unwrap();
    hoare::<Assorted>(true, "clock = 1", "tick; stamp(t); scale(t, 2)", "t = 19");
    equiv::<Assorted>("scale(x, 2); x = 8", "0");
    hoare::<Assorted>(true, "1", "rename(w, ann)", "named(w, ann); not named(w, bob)");
    hoare::<Assorted>(true, "1", "reset(a, b); reset(c, c)", "a = 0; b = 1; c = 1");
}

/// Arms for one test, inference for the other, and a field that holds a test.
#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Extended {
    #[theory(embed)]
    Bits(BitVec),
    #[theory(test = "odd({b})", flag(b))]
    Odd { b: Var },
    #[theory(action = "toggle({b})", writes = b, run = |old| !old)]
    #[pushback(Odd { .. } => !unchanged)]
    Toggle { b: Var },
    #[theory(action = "latch({b}, {input})", writes = b, act = |state| state.set(&b, input.holds(state)))]
    Latch { b: Var, input: Test<Self> },
}

#[test]
fn arms_and_inference_mix() {
    check_laws::<Extended>().unwrap();
    hoare::<Extended>(true, "1", "a := T; toggle(a); latch(c, a = F; not odd(a))", "odd(c); a = F");
    hoare::<Ltlf<Product<PaperNat, Extended>>>(true, "a = T", "inc(x); toggle(a)", "last(x > 0)");
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Overruled {
    #[theory(embed)]
    #[pushback(Gt { .. } => !unchanged)]
    Counter(IncNat),
    #[theory(test = "beyond({x}, {n})", above(x, n))]
    Gt { x: Var, n: u64 },
    #[theory(test = "{b}?", flag(b))]
    On { b: Var },
    #[theory(action = "toggle({b})", writes = b, run = |old| !old)]
    #[pushback(On { .. } => unchanged)]
    Toggle { b: Var },
}

#[test]
fn a_written_arm_wins_even_if_it_is_wrong() {
    assert_eq!(pushed::<Overruled>("toggle(b)", "b?"), "b?");
    assert!(super::refusal::<Overruled>("inc(x); beyond(x, 1)").starts_with("a pushback is wrong"));
    assert!(super::refusal::<Overruled>("toggle(b); b?").starts_with("a pushback is wrong"));
}

pub(super) fn pushback<T: Theory>(action: &T, after: &T) -> Test<T> {
    match action.pushback(after) {
        Pushback::Test(before) => before,
        Pushback::Unchanged => Test::primitive(after.clone()).unwrap(),
        other => panic!("{action}; {after} gives {other:?}"),
    }
}

fn pushed<T: Theory>(action: &str, after: &str) -> String {
    pushback::<T>(&primitive(action), &primitive(after)).to_string()
}

#[test]
fn the_built_in_theories_give_the_papers_pushback() {
    let x = Var::new("x");
    let numbers = [0, 1, 2, 3, 7, u64::MAX - 1, u64::MAX];
    for (a, b) in numbers.into_iter().flat_map(|a| numbers.map(|b| (a, b))) {
        for n in numbers {
            let expected = match n.checked_sub(b).map(|rest| rest.checked_div(a)) {
                None => test("1"),
                Some(None) => test("0"),
                Some(Some(n)) => Test::primitive(IncNat::Gt { x: x.clone(), n }).unwrap(),
            };
            let action = IncNat::Affine { x: x.clone(), a, b };
            assert_eq!(pushback(&action, &IncNat::Gt { x: x.clone(), n }), expected);
        }
    }
    assert_eq!(
        ["b = T", "b = F", "c = F"].map(|it| pushed::<BitVec>("b := T", it)),
        ["1", "0", "c = F"]
    );
    assert_eq!(
        ["f = 1", "f = a", "g = 1"].map(|it| pushed::<NetKat>("f <- 1", it)),
        ["1", "0", "g = 1"]
    );
    assert_eq!(pushed::<Ltlf<Product<BitVec, IncNat>>>("x += 2", "x > 5"), "x > 3");
    assert_eq!(pushed::<Registers>("copy(a, b)", "a = 3"), "b = 3");
}
