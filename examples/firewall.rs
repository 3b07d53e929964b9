//! Whether a NAT and a filter may be reordered, in NetKAT; then a waypoint and slice isolation, with time.
//!
//! ```text
//! outside -- edge -- firewall -- core -- web
//!              \______________/     \--- lab
//! ```

use kmt::{Term, assert_equiv, assert_hoare, assert_not_empty, assert_same, kmt, kmt_test};
use kmt_theories::{NetKat, TemporalNetKat};

fn main() -> Result<(), kmt::Error> {
    nat_and_filter()?;
    waypoint_and_slices()
}

fn nat_and_filter() -> Result<(), kmt::Error> {
    let nat: Term<NetKat> = kmt!(if src = 10.0.0.0/8 { src <- 203.0.113.1 });
    let by_port = kmt!(not (dst = 198.51.100.0/24; port = 1..=1023));
    assert_same!(#nat; #by_port, #by_port; #nat);
    println!("a filter on destinations may go on either side of the NAT");

    let no_guests = kmt!(src != 10.99.0.0 / 16);
    let verdict = kmt::same(&kmt!(#nat; #no_guests), &kmt!(#no_guests; #nat))?;
    assert!(verdict.witness().is_some());
    println!("\nfor a filter on sources, reordering {verdict}");

    let leaving = kmt::sp(&kmt_test!(src = 10.0.0.0 / 7), &kmt!(#no_guests; #nat))?;
    assert_equiv!(#leaving, src = 11.0.0.0/8 + src = 203.0.113.1);
    println!("\nthe packets from 10.0.0.0/7 leave with {leaving}\n");
    Ok(())
}

fn waypoint_and_slices() -> Result<(), kmt::Error> {
    let policy: Term<TemporalNetKat> = kmt!(
        sw = outside; sw <- edge
        + sw = edge; sw <- firewall
        + sw = firewall; port != 22; sw <- core
        + sw = core; (dst = 10.0.1.0/24; sw <- web + dst = 10.0.2.0/24; sw <- lab)
    );

    // `start` says that the packet has no earlier history, in which it might have met the firewall.
    let enters = kmt_test!(start; sw = outside);
    let arrives = kmt_test!(sw = web + sw = lab);
    let inspected = kmt_test!(ever(sw = firewall));
    assert_not_empty!(#enters; #policy*; #arrives);
    assert_hoare!(#enters, #policy*; #arrives, #inspected; port != 22);
    println!("every packet that arrives has passed the firewall");

    let faster = kmt!(#policy + sw = edge; port = 443; sw <- core);
    let verdict = kmt::hoare(&enters, &kmt!(#faster*; #arrives), &inspected)?;
    assert!(verdict.witness().is_some());
    println!("\nwith a short cut for HTTPS, the waypoint {verdict}");

    // Two slices are isolated if running them together is running them apart.
    let red = kmt!(vlan = 1; #policy);
    let blue = kmt!(vlan = 2; #faster);
    assert_equiv!((#red + #blue)*, #red* + #blue*);
    assert_hoare!(start; vlan = 1, (#red + #blue)*, always(vlan = 1));

    let leaky = kmt!(#red + vlan = 1; sw = lab; vlan <- 2; sw <- core);
    let verdict = kmt::equiv(&kmt!((#leaky + #blue)*), &kmt!(#leaky* + #blue*))?;
    assert!(verdict.witness().is_some());
    println!("\nonce the lab retags packets, isolation {verdict}");
    Ok(())
}

#[test]
fn what_it_shows_is_true() {
    main().unwrap();
}
