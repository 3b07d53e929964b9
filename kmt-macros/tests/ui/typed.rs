use kmt::{Domain, Variables, assert_empty, kmt};
use kmt_theories::Typed;
use std::net::Ipv4Addr;

#[derive(Domain, Clone, Debug, PartialEq, Eq, Hash)]
enum Proto {
    Tcp,
    Udp,
}

#[derive(Variables)]
struct Packet {
    src: Ipv4Addr,
    port: u16,
    ttl: u8,
    proto: Proto,
    hops: [u8; 4],
}

fn main() {
    let is_set = true;
    kmt!(<Typed<Packet>> ttl > 0; dec(tll));
    kmt!(<Typed<Packet>> port = {80, 65536});
    kmt!(<Typed<Packet>> ttl := port);
    kmt!(<Typed<Packet>> proto = Icmp);
    kmt!(<Typed<Packet>> src = "2001:db8::/32");
    kmt!(<Typed<Packet>> for i in 0..=4 { hops[i] := 0 });
    kmt!(<Typed<Packet>> port := #is_set);
    kmt!(<Typed<Packet>> ttl > 0; break);
    kmt!(<Typed> ttl = 0);
    assert_empty!(<Typed> let ttl: u8; ttl < 0);
    kmt_static::static_assert_empty!(<typed> let ttl: u8; ttl > 256);
}
