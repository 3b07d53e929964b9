//! Random terms and states of the built-in theories, as text. The fuzzer uses this file too.

/// Makes text from a source of choices, each of which is a number below its argument.
pub(crate) struct Generator<'a> {
    pub(super) base: &'a str,
    pub(super) is_temporal: bool,
    has_dead_parts: bool,
    pub(super) choose: Box<dyn FnMut(usize) -> usize + 'a>,
}

impl<'a> Generator<'a> {
    pub(crate) fn new(theory: &'a str, choose: impl FnMut(usize) -> usize + 'a) -> Self {
        let inner = theory.strip_prefix("ltlf(").and_then(|rest| rest.strip_suffix(')'));
        Self {
            base: inner.unwrap_or(theory),
            is_temporal: inner.is_some(),
            has_dead_parts: true,
            choose: Box::new(choose),
        }
    }

    /// For properties that the normalizer must decide, since more tests can blow it up.
    pub(crate) fn without_dead_parts(self) -> Self {
        Self { has_dead_parts: false, ..self }
    }

    /// One of the templates, with each `$` followed by a letter filled in.
    pub(super) fn fill(&mut self, templates: &[&str]) -> String {
        let mut pieces = templates[(self.choose)(templates.len())].split('$');
        let mut text = String::from(pieces.next().unwrap_or_default());
        for piece in pieces {
            let options: &[&str] = match &piece[..1] {
                "b" => &["a", "b"],
                "t" => &["T", "F"],
                "x" => &["x", "y"],
                "n" => &["0", "1", "2", "3"],
                "N" => &["0", "1", "2", "3", "4"],
                "k" => &["1", "2"],
                "f" => &["f", "g"],
                // `n0` is the first name that the engines take for one that no test names.
                "v" => &["1", "local", "10.0.0.1", "n0"],
                "l" => &["l", "m"],
                "P" => &["Red", "Green", "Amber"],
                // The last two are where a natural's code first runs out.
                "K" => &["2", "16", "256"],
                "V" => &[
                    "1", "local", "n0", "n1", "10.0.0.1", "0", "2", "3", "10.0.0.0", "10.0.0.2",
                    "11.0.0.0",
                ],
                "r" => &["1..=2", "0..=1", "10.0.0.0/8", "10.0.0.0/31"],
                "w" => &["x", "y", "x", "y", "0", "1", "3"],
                "o" => &["+", "-", "*", "/", "%", "<<", ">>", "&", "^", "|"],
                "u" => &["-", "!"],
                "W" if self.base.starts_with('i') => &["0", "1", "2", "3", "7", "-8", "-2", "-1"],
                "W" => &["0", "1", "2", "3", "7", "8", "14", "15"],
                "e" => &["l", "l", "m[0]", "m[1]", "m[x]", "m[y]"],
                "g" => &["x", "x", "g[0]", "g[2]", "g[x]", "g[y]", "g[g[0]]"],
                "i" => &["::", "::1", "::5", "ff00::", "ffff:ffff:ffff:ffff:ffff:ffff:ffff:ffff"],
                "C" => &["<", "<=", "==", "!=", ">=", ">"],
                "c" => &["<", "<=", "=", "!=", ">=", ">"],
                _ => &["p", "q", "r"],
            };
            text.extend([options[(self.choose)(options.len())], &piece[1..]]);
        }
        text
    }

    pub(crate) fn has_words(&self) -> bool {
        self.base.ends_with(char::is_numeric) || self.base == "typed"
    }

    /// The sides of a product of unlike theories, whose name is theirs around a `*`.
    fn sides(&self) -> Option<[&'a str; 2]> {
        self.base.split_once('*').map(<[_; 2]>::from)
    }

    fn primitive(&mut self, is_test: bool) -> String {
        if let Some(sides) = self.sides() {
            let side = (self.choose)(2);
            let own = self.primitive_of(sides[side].replace("u4", "word").as_str(), is_test);
            // A word's primitive has parentheses around it.
            let (open, rest) = own.split_at(usize::from(own.starts_with('(')));
            return format!("{open}{}::{rest}", ["left", "right"][side]);
        }
        let part = match self.base {
            "product" => ["bool", "nat"][(self.choose)(2)],
            "set" | "map" => [self.base, self.base, "nat", "bool"][(self.choose)(4)],
            "typed" => ["typed", "typed", "plain", "bool"][(self.choose)(4)],
            _ if self.has_words() => ["word", "word", "word", "bool"][(self.choose)(4)],
            base => base,
        };
        self.primitive_of(part, is_test)
    }

    fn primitive_of(&mut self, part: &str, is_test: bool) -> String {
        self.fill(match (part, is_test) {
            ("lights", true) => &["$l = $P"],
            ("lights", false) => &["$l := $P", "$l := $P", "next($l)", "$l <- $l", "look"],

            ("bool", false) if self.base == "typed" => &["($b := $t)", "flip($b)", "havoc(a)"],
            ("bool", true) if self.base == "typed" => &["($b = $t)", "($b != $t)"],
            ("bool", false) => &["$b := $t", "set($b, $t)", "flip($b)"],
            ("bool", true) => &["$b = $t", "$b != $t"],
            ("nat", true) => &["$x $c $n"],
            ("nat", false) => {
                &["inc($x)", "$x += $n", "$x := $n", "$x *= $n", "affine($x, $n, $n)"]
            }
            ("netkat", true) => {
                &["$f = $v", "$f != $v", "$f = $v", "$f = $r", "$f != $r", "$f $c $k"]
            }
            ("netkat", false) => &["$f <- $v", "$f <- $v", "$f <- $v", "dup"],
            // The parentheses keep a `+ 1` beside them a choice. `havoc` would leave no normal form.
            ("word", true) => &["($w $c $w)", "($x $c $w)", "(($x $o $w) $c $w)", "($x $c ($u$x))"],
            ("word", false) => {
                &["inc($x)", "dec($x)", "($x := $w)", "($x $o= $w)", "($x := ($u$x $o $w))"]
            }
            ("typed", true) => &[
                "($g $c $n)",
                "($g $c $g)",
                "((y as u4) $c $g)",
                "($e = $P)",
                "($e != $e)",
                "(y = {-8..=-2, 1})",
                "(($b || $g $C $n) = T)",
            ],
            ("typed", false) => &[
                "inc($g)",
                "($g := $n)",
                "($g $o= $g)",
                "(y := ((x as i4) >> $g))",
                "($e := $P)",
                "($e := $e)",
                "havoc($e)",
                "(b := ($g $C $g && !a))",
                "($g := (if $e == $P { $n } else { b as u4 }))",
            ],
            ("plain", true) => &[
                "(f $c $n)",
                "(f = {0, 2..=3})",
                "(ip $c $i)",
                "(ip = ff00::/8)",
                "(ip != ::/126)",
                "(l = {Red, $P})",
            ],
            ("plain", false) => &["(f := $n)", "(ip <- $i)", "(l := $P)", "dup"],
            ("set", true) => &["in(S, $k)"],
            ("set", false) => &["insert(S, $x)", "remove(S, $x)", "insert(S, $k)", "remove(S, $k)"],
            ("map", true) => &["m[$k] = $t", "m[$k] != $t"],
            ("map", false) => &["m[$x] := $b", "m[$x] := $t", "m[$k] := $b", "m[$k] := $t"],
            (_, true) => &["$b?"],
            (_, false) => &["$p"],
        })
    }

    pub(crate) fn test(&mut self, depth: usize) -> String {
        let kinds = match depth {
            0 => 1,
            _ if self.is_temporal => 14,
            _ => 7,
        };
        let kind = (self.choose)(kinds);
        let mut part = || self.test(depth - 1);
        match kind {
            3 => format!("not {}", part()),
            4 => format!("({} + {})", part(), part()),
            5 => format!("({}; {})", part(), part()),
            6 => self.fill(&["0", "1", "1", "true"]),
            7 => format!("last({})", part()),
            8 => format!("wlast({})", part()),
            9 => format!("ever({})", part()),
            10 => format!("always({})", part()),
            11 => format!("since({}, {})", part(), part()),
            12 => format!("backto({}, {})", part(), part()),
            13 => "start".into(),
            _ => self.primitive(true),
        }
    }

    /// A test that says nothing of the past.
    pub(crate) fn timeless_test(&mut self, depth: usize) -> String {
        let is_temporal = std::mem::take(&mut self.is_temporal);
        let test = self.test(depth);
        self.is_temporal = is_temporal;
        test
    }

    pub(crate) fn term(&mut self, depth: usize) -> String {
        self.pair(depth).0
    }

    /// A part that does nothing, but names the values that stand in for others.
    pub(crate) fn dead_part(&mut self) -> String {
        let side = self.sides().and_then(|sides| sides.iter().position(|&side| side == "netkat"));
        let dead = match side.map(|side| ["left::", "right::"][side]) {
            Some(side) => format!("{side}f = n0; {side}g = n0"),
            None if self.base == "netkat" => "f = n0; g = n0".into(),
            None => self.test(1),
        };
        format!("({dead})*")
    }

    /// Two terms that are built alike, and are often equivalent but seldom the same.
    pub(crate) fn pair(&mut self, depth: usize) -> (String, String) {
        let kind =
            (self.choose)(if depth == 0 { 3 } else { 16 + 2 * usize::from(self.has_dead_parts) });
        if kind < 3 {
            let leaf = if kind == 2 { self.test(2) } else { self.primitive(false) };
            return (leaf.clone(), leaf);
        }
        let ((p, q), a) = (self.pair(depth - 1), self.test(1));
        match kind {
            3 => (format!("({p})*"), format!("({q})*")),
            4 => (format!("({p})*"), format!("(1 + {q}; ({q})*)")),
            5 => (format!("while {a} {{ {p} }}"), format!("while {a} {{ {q}; if {a} {{ {q} }} }}")),
            6 => (p, format!("({q} + {q}; {a})")),
            7 => (p, format!("({q}; {a})")),
            8 => (format!("({a}; {p})"), format!("({q}; {a})")),
            // A part that is simplified away still names its values.
            16 => (format!("(({a})*; {p})"), q),
            17 => (format!("(0; {a} + {p})"), format!("(({a} + not {a}); {q})")),
            _ => {
                let (r, s) = self.pair(depth - 1);
                match kind {
                    9 | 10 => (format!("({p} + {r})"), format!("({s} + {q})")),
                    11 => (
                        format!("if {a} {{ {p} }} else {{ {r} }}"),
                        format!("if not {a} {{ {s} }} else {{ {q} }}"),
                    ),
                    12 => (format!("({p} + {r})*"), format!("(({q})*; ({s}; ({q})*)*)")),
                    _ => (format!("({p}; {r})"), format!("({q}; {s})")),
                }
            }
        }
    }

    /// A state. Its values reach past every constant above, so it can be in any region of any test
    /// but those of words, whose ends it has.
    pub(crate) fn state(&mut self) -> String {
        let collection = match self.base {
            "lights*u4" => return self.fill(&["l = $P, m = $P, x = $W, y = $W"]),
            "netkat*u4" => return self.fill(&["f = $V, g = $V, x = $W, y = $W"]),
            "nat*netkat" => return self.fill(&["f = $V, g = $V, x = $N, y = $N"]),
            "netkat" => return self.fill(&["f = $V, g = $V"]),
"typed" => return self.fill(&["a = $t, b = $t, x = $N, y = $n, l = $P, m = [$P, $P], g = [$n, $W, $N], f = $N, ip = $i"]),
            _ if self.has_words() => return self.fill(&["a = $t, b = $t, x = $W, y = $W"]),
            "set" => self.fill(&["S = {}", "S = {$k}", "S = {1, 2}"]),
            "map" => self.fill(&["m = {1: $t, 2: $t}"]),
            _ => "unused = 0".into(),
        };
        self.fill(&["a = $t, b = $t, x = $N, y = $N, "]) + &collection
    }

    pub(crate) fn history(&mut self) -> Vec<String> {
        let length = if self.is_temporal { (self.choose)(4) } else { 0 };
        (0..length).map(|_| self.state()).collect()
    }
}
