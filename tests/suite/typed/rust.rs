//! Variables that a struct declares, and those that a program declares at run time.

use crate::support::lights::Phase;
use crate::support::model::Model;
use crate::support::term;
use kmt::typed::{Operand, Place, Values};
use kmt::{
    Comparison, Domain, ErrorKind, Sort, State, Term, Variables, assert_hoare, assert_same, kmt,
};
use kmt_theories::{IncNat, Ltlf, Product, Typed};
use std::net::{Ipv4Addr, Ipv6Addr};

#[derive(Variables, Debug, PartialEq)]
struct Packet {
    src: Ipv4Addr,
    dst: Ipv6Addr,
    r#type: Phase,
    hops: [[u8; 2]; 3],
    at: usize,
    id: i128,
}

type Net = Typed<Packet>;

#[test]
fn a_macro_reads_what_text_does() {
    let (port, phase, peer, id) = (7, Phase::Amber, Ipv6Addr::LOCALHOST, i128::MIN);
    let built = kmt!(<Net>
        src = {10.0.0.0/8, 1.2.3.4}; dst != "fe80::/10"; dst := #peer; type = #phase; id = #id;
        for i in 0..2 { hops[i + 1][#(port - 6)] += #port }; inc(hops[at][0]); havoc(hops[#(port - 7)][at]);
        hops[0][0] := (if type == Red && at < 2 { at as u8 } else { u8::MAX }));
    let text =
        "src = {10.0.0.0/8, 1.2.3.4}; dst != fe80::/10; dst := ::1; type = Amber; id = i128::MIN;
        (hops[1][1] += 7; hops[2][1] += 7); inc(hops[at][0]); havoc(hops[0][at]);
        hops[0][0] := (if type == Red && at < 2 { at as u8 } else { 255 })";
    assert_eq!(built, term(text));
}

#[test]
#[should_panic = "from 0 to 255"]
fn a_spliced_number_is_checked_when_it_is_known() {
    let large = 256;
    let _ = kmt!(<Net> hops[0][0] := #large);
}

#[test]
fn the_states_of_a_witness_convert_to_the_struct() {
    let verdict =
        kmt::empty(&kmt!(<Net> src = 10.0.0.1; at = 2; hops[at][1] := 9; type := Green; id := -1))
            .unwrap();
    let packet = Packet::from(verdict.witness().unwrap().trace().last());
    let (src, dst, hops) =
        (Ipv4Addr::new(10, 0, 0, 1), Ipv6Addr::UNSPECIFIED, [[0, 0], [0, 0], [0, 9]]);
    assert_eq!(packet, Packet { src, dst, r#type: Phase::Green, hops, at: 2, id: -1 });
    assert_eq!(Packet::from(State::from(&packet)), packet);
}

#[test]
fn it_works_with_time_and_beside_another_theory() {
    assert_hoare!(<Ltlf<Net>> start; at = 0, (at < 3; inc(at))*; at = 3, ever(at = 2); always(at <= 3));
    assert_same!(<Product<Net, IncNat>> inc(hops[at][0]); right::inc(n), right::inc(n); inc(hops[at][0]));
    let shared = kmt!(<Product<Net, IncNat>> left::at = 1; right::at = 1);
    assert_eq!(kmt::empty(&shared).unwrap_err().kind(), ErrorKind::Sort);
    kmt_static::static_assert_same!(<typed> let N: u8 = 2; let a: [u8; N]; let t: u8;
        t := a[0]; a[0] := a[1]; a[1] := t, a[0] ^= a[1]; a[1] ^= a[0]; a[0] ^= a[1] only a);
}

#[test]
fn a_program_declares_variables_at_run_time() -> Result<(), kmt::Error> {
    let (word, kind) = (Sort::unsigned(12).unwrap(), Sort::enumeration(["tcp", "udp"]).unwrap());
    let (vlan, kinds) =
        (Place::declare("vlan", word)?, Place::declare("kinds", kind.array(2).unwrap())?);
    let udp = Operand::constant(kind, &kmt::Name::new("udp").to_value())?;
    let is_low =
        Typed::equals(vlan.read()?, Values::ranges(word, [0_u8.to_value()..=1_u8.to_value()])?)?;
    let built: Term<Typed> = is_low
        * Typed::assign(kinds.at(&vlan.read()?)?, udp.clone())?
        * Typed::havoc(vlan.clone())?;
    let catalog = kmt_theories::catalog()
        .with_definitions("theory typed let vlan: u12 let kinds: [enum { tcp, udp }; 2]")
        .unwrap();
    assert_eq!(built, catalog.parse_term("vlan = 0..=1; kinds[vlan] := udp; havoc(vlan)").unwrap());

    let twice = Typed::havoc(vlan.clone())? * Typed::havoc(Place::declare("vlan", bool::SORT)?)?;
    let mistakes = [
        Typed::assign(vlan.clone(), udp.clone()).err(),
        Typed::compare(udp.clone(), Comparison::Less, udp).err(),
        Typed::havoc(kinds.clone()).err(),
        kinds.at(&Operand::from_bits(word, 2)?).err(),
        kmt::empty(&twice).err(),
    ];
    assert_eq!(mistakes.map(|error| error.map(|it| it.kind())), [Some(ErrorKind::Sort); 5]);
    Ok(())
}

#[test]
fn each_kind_of_address_has_its_sort() -> Result<(), kmt::Error> {
    let one = |sort| Operand::<kmt::State>::from_bits(sort, 1).map(|one| one.to_string());
    assert_eq!(
        [one(Sort::IPV4)?, one(Sort::IPV6)?, one(Sort::MAC)?],
        ["0.0.0.1", "::1", "00:00:00:00:00:01"]
    );
    Ok(())
}

#[test]
fn it_keeps_the_laws() {
    kmt::check_laws::<Typed<Model>>().unwrap();
    kmt::check_laws::<Ltlf<Net>>().unwrap();
}

#[test]
fn pushback_is_substitution_also_through_an_index() {
    use crate::support::primitive;
    use kmt::{Pushback, Theory};
    for (action, test) in [
        ("g[x] := 3", "g[y] > x"),
        ("g[1] := x", "g[g[1]] = 2"),
        ("m[y] := l", "m[0] = m[x]"),
        ("l := Red", "l = Green"),
    ] {
        let (action, test) = (primitive::<Typed<Model>>(action), primitive::<Typed<Model>>(test));
        let Pushback::Test(before) = action.pushback(&test) else { panic!("{action}; {test}") };
        assert_eq!(term::<Typed<Model>>(&before.to_string()), *before);
        let (action, test) = (Term::from(action), Term::from(test));
        kmt::assert_equiv!(#action; #test, #before; #action);
    }
}
