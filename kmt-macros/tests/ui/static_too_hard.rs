kmt_static::static_assert_empty!(<nat> x := 0; (x += 2)*; x = 999999999999999999);

fn main() {}
