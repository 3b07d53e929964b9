use kmt::{Domain, Nat, Theory, Var, kmt};

#[derive(Domain, Clone, Debug, PartialEq, Eq, Hash)]
struct Unbounded {
    count: Nat,
}

#[derive(Domain, Clone, Debug, PartialEq, Eq, Hash)]
struct TooMany(u32, i32);

#[derive(Domain, Clone, Debug, PartialEq, Eq, Hash)]
enum NoDomain {
    Text(String),
}

#[derive(Domain, Clone, Debug, PartialEq, Eq, Hash)]
struct Renamed(#[domain(name = "flag")] bool);

#[derive(Domain, Clone, Debug, PartialEq, Eq, Hash)]
struct Point(i8, bool);

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Points {
    #[theory(test = "{p} = {at}", equals(p, at))]
    Is { p: Var, at: Point },
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum ShortBound {
    #[theory(test = "{x} > {n}", above(x, n))]
    Gt { #[theory(values = i16)] x: Var, n: u8 },
    #[theory(test = "{x} = {n}", equals(x, n))]
    Is { #[theory(values = i16)] x: Var, n: u8 },
}

fn main() {
    let _ = kmt!(<Points> p = "Point(128, T)");
}
