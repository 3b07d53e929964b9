kmt_static::static_assert_empty!(<nat> x := 0; (x += 1000000007 + x += 998244353)*; x = 998244357989466111);

fn main() {}
