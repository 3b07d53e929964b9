use kmt_static::{static_assert_empty, static_assert_equiv, static_assert_not_equiv};

static_assert_equiv!(<IncNat> inc(x); x > 1, inc(x), "the test is redundant");
static_assert_not_equiv!(<free> p*; p*, p*);
static_assert_equiv!(<bool> flip(b), filp(b));
static_assert_empty!(<Counter> inc(x));
static_assert_empty!(<nat> x > #limit);
static_assert_empty!(x = T; x > 1);
static_assert_empty!(<free> p, "{} {{of}} {1:?}, {name}: {1} {2} {absent}", 0x3, "a", LIMIT + 1, name = 'c');

fn main() {}
