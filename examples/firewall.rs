//! Whether a NAT and a filter may be reordered; then a waypoint and slice isolation, with time.
//!
//! ```text
//! outside -- edge -- firewall -- core -- web
//!              \______________/     \--- lab
//! ```

use kmt::{Domain, Term, Variables, kmt, kmt_test};
use kmt::{assert_equiv, assert_hoare, assert_not_empty, assert_same};
use kmt_theories::{Ltlf, Typed};
use std::net::Ipv4Addr;

#[derive(Domain, Clone, Debug, PartialEq, Eq, Hash)]
enum Switch {
    Outside,
    Edge,
    Firewall,
    Core,
    Web,
    Lab,
}

/// A misspelt field or switch, and a port above 65535, are compile errors.
#[derive(Variables)]
struct Packet {
    src: Ipv4Addr,
    dst: Ipv4Addr,
    port: u16,
    vlan: u16,
    sw: Switch,
}

type Filter = Typed<Packet>;
type Network = Ltlf<Filter>;

fn main() -> Result<(), kmt::Error> {
    nat_and_filter()?;
    waypoint_and_slices()
}

fn nat_and_filter() -> Result<(), kmt::Error> {
    let nat = kmt!(<Filter> if src = 10.0.0.0/8 { src <- 203.0.113.1 });
    let by_port = kmt!(<Filter> not (dst = 198.51.100.0/24; port = 1..=1023));
    assert_same!(#nat; #by_port, #by_port; #nat);
    println!("a filter on destinations may go on either side of the NAT");

    let no_guests = kmt!(<Filter> src != 10.99.0.0/16);
    let verdict = kmt::same(&kmt!(#nat; #no_guests), &kmt!(#no_guests; #nat))?;
    let packet = Packet::from(verdict.witness().expect("the order matters").trace().first());
    assert!(packet.src.octets().starts_with(&[10, 99]));
    println!("\nfor a filter on sources, reordering {verdict}");

    let leaving = kmt::sp(&kmt_test!(<Filter> src = 10.0.0.0/7), &kmt!(#no_guests; #nat))?;
    assert_equiv!(#leaving, src = 11.0.0.0/8 + src = 203.0.113.1);
    println!("\nthe packets from 10.0.0.0/7 leave with {leaving}\n");
    Ok(())
}

fn waypoint_and_slices() -> Result<(), kmt::Error> {
    let policy: Term<Network> = kmt!(
        sw = Outside; sw <- Edge
        + sw = Edge; sw <- Firewall
        + sw = Firewall; port != 22; sw <- Core
        + sw = Core; (dst = 10.0.1.0/24; sw <- Web + dst = 10.0.2.0/24; sw <- Lab)
    );

    // `start` says that the packet has no earlier history, in which it might have met the firewall.
    let enters = kmt_test!(start; sw = Outside);
    let arrives = kmt_test!(sw = Web + sw = Lab);
    let inspected = kmt_test!(ever(sw = Firewall));
    assert_not_empty!(#enters; #policy*; #arrives);
    assert_hoare!(#enters, #policy*; #arrives, #inspected; port != 22);
    println!("every packet that arrives has passed the firewall");

    let faster = kmt!(#policy + sw = Edge; port = 443; sw <- Core);
    let verdict = kmt::hoare(&enters, &kmt!(#faster*; #arrives), &inspected)?;
    assert!(verdict.witness().is_some());
    println!("\nwith a short cut for HTTPS, the waypoint {verdict}");

    // Two slices are isolated if running them together is running them apart.
    let red = kmt!(vlan = 1; #policy);
    let blue = kmt!(vlan = 2; #faster);
    assert_equiv!((#red + #blue)*, #red* + #blue*);
    assert_hoare!(start; vlan = 1, (#red + #blue)*, always(vlan = 1));

    let leaky = kmt!(#red + vlan = 1; sw = Lab; vlan <- 2; sw <- Core);
    let verdict = kmt::equiv(&kmt!((#leaky + #blue)*), &kmt!(#leaky* + #blue*))?;
    assert!(verdict.witness().is_some());
    println!("\nonce the lab retags packets, isolation {verdict}");
    Ok(())
}

#[test]
fn what_it_shows_is_true() {
    main().unwrap();
}
