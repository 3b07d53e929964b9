//! Words for a primitive that a theory does not accept, built in `const fn` so that the compiler
//! can print them.

use super::fit::{MAX_CONSTANT, same};
use super::message::Message;
use super::resolve::Mistake;
use super::{FormId, Given, Hole, Role, Table, Use};
use crate::state::{Sort, SortKind, Variants};
use kmt_syntax::{Family, Joint};

/// What separates the complaint from the advice.
pub(super) const HELP: &str = "\nhelp: ";

impl Message {
    const fn theory(&mut self, table: &Table) -> &mut Self {
        self.push(table.name);
        let mut part = 0;
        while table.generic && part < table.parts.len() {
            self.push(if part == 0 { "<" } else { ", " }).theory(table.parts[part].table);
            part += 1;
        }
        self.push(if part > 0 { ">" } else { "" })
    }

    /// Lists the forms that pass the filters, after `lead`; returns whether there were any.
    const fn forms(&mut self, lead: &str, table: &Table, filter: Filter<'_>) -> bool {
        let (mut index, mut any) = (0, false);
        while index < table.len {
            let form = table.form(FormId(index));
            let wanted = match filter {
                Filter::Tests(is_test) => {
                    form.is_test == is_test && !(form.yields && same(form.head, "=="))
                }
                Filter::Head(head) => !head.is_empty() && same(form.head, head),
            };
            if wanted {
                self.push(if any { ", " } else { lead }).code(form.shown);
                any = true;
            }
            index += 1;
        }
        any
    }

    const fn with_sides(&mut self, table: &Table, form: FormId, text: &str) -> &mut Self {
        self.push("`");
        let mut depth = 0;
        while let Some(side) = table.side_of(form, depth) {
            self.push(side).push("::");
            depth += 1;
        }
        self.push(text).push("`")
    }

    const fn hole(&mut self, hole: Hole) -> &mut Self {
        match hole {
            Hole::Word(word) => self.code(word),
            Hole::Var => self.push("a variable"),
            Hole::Const(sort) => self.constant(sort),
            Hole::Expr(sort) => self.push("a variable or ").constant(sort),
            Hole::Test => self.push("a test"),
            Hole::Typed(hole) => self.push(match hole.role {
                Role::Place => "a variable or an element of one",
                Role::Values => "an operand, a range, a prefix or a set",
                Role::Operand | Role::Count => {
                    "a variable, a constant or an expression in parentheses"
                }
            }),
            Hole::Interval => self.push("a range such as `1..=3` or a prefix such as `10.0.0.0/8`"),
            Hole::Expression(_) => {
                self.push("a variable, a number or an expression of its type in parentheses")
            }
        }
    }

    const fn constant(&mut self, sort: Sort) -> &mut Self {
        match sort.kind() {
            SortKind::Bool | SortKind::Opaque => self.push("`T` or `F`"),
            SortKind::Naturals | SortKind::UpTo(_) | SortKind::Signed(_) | SortKind::Wide(_) => {
                self.push("a number")
            }
            SortKind::Address(_) => self.push("an address"),
            SortKind::Names => self.push("a name"),
            SortKind::Constants => self.push("a number, an address or a name"),
            SortKind::Set(_) | SortKind::Map(..) | SortKind::Array(..) => {
                self.push("a collection, which has no literal")
            }
            SortKind::Enum(_, variants) => {
                let mut index = 0;
                while index < variants.len() {
                    self.push(if index == 0 { "one of " } else { ", " }).code(variants[index]);
                    index += 1;
                }
                self
            }
            SortKind::Compound(_, Variants(mut variants)) => {
                let mut lead = if variants.len() > 1 { "one of `" } else { "`" };
                while let [(name, fields), others @ ..] = variants {
                    match fields {
                        [] => self.push(lead).push(name).push("`"),
                        _ => self.push(lead).push("\"").push(name).fields(fields).push("\"`"),
                    };
                    (variants, lead) = (others, ", `");
                }
                self
            }
        }
    }

    /// What each field may be, such as `(0..=255, bool)`.
    const fn fields(&mut self, mut sorts: &[Sort]) -> &mut Self {
        let mut lead = "(";
        while let [sort, others @ ..] = sorts {
            self.push(lead);
            match (sort.kind(), sort.least(), sort.greatest()) {
                (SortKind::Enum(name, _) | SortKind::Compound(name, _), ..) => self.push(name),
                (_, Some(least), Some(greatest)) => self.number(least).push("..=").number(greatest),
                _ => self.push("bool"),
            };
            (sorts, lead) = (others, ", ");
        }
        self.push(")")
    }
}

const fn has_index(text: &str) -> bool {
    let mut bytes = text.as_bytes();
    while let [first, others @ ..] = bytes
        && *first != b'['
    {
        bytes = others;
    }
    !bytes.is_empty()
}

const fn beyond_words(mut pieces: &[Given<'_>]) -> Option<&'static str> {
    while let [first, others @ ..] = pieces {
        return Some(match first {
            Given::Wide(Some(_)) => {
                "integers of up to 128 bits, which are declared as in `let x: u128`"
            }
            Given::Address(Family::Ipv6 | Family::Mac) => {
                "IPv6 and MAC addresses, which are declared as in `let src: ipv6`"
            }
            Given::Joint(Joint::Set(_)) => "sets of constants",
            Given::Joint(Joint::Operator(operator)) if !operator.is_arithmetic() => {
                "arrays, casts, comparisons and `if` within an expression"
            }
            Given::Parts(parts) if let Some(what) = beyond_words(parts) => what,
            _ => {
                pieces = others;
                continue;
            }
        });
    }
    None
}

#[derive(Clone, Copy)]
enum Filter<'a> {
    Tests(bool),
    Head(&'a str),
}

impl Use<'_> {
    pub(super) const fn explain(&self, table: &Table, mistake: Mistake) -> Message {
        let mut message = Message::EMPTY;
        match mistake {
            Mistake::NoForm => self.explain_no_form(table, &mut message),
            Mistake::Argument(..) if self.is_lone_argument() => {
                self.explain_no_form(table, &mut message)
            }
            Mistake::Argument(form, position) => {
                self.explain_argument(table, form, position, &mut message)
            }
            Mistake::NoSuchSide => {
                message.code(self.text).push(" chooses a side that `").theory(table);
                message.push("` does not have").push(HELP);
                message.push("the sides of a `Product` are `left::` and `right::`");
            }
            Mistake::Ambiguous(first, second) => {
                let bare = self.without_sides();
                message.code(self.text).push(" is ambiguous: both sides of a product accept it");
                message.push(HELP).push("choose one: ").with_sides(table, first, bare);
                message.push(" or ").with_sides(table, second, bare);
            }
            Mistake::NotATest => {
                message.code(self.text).push(" is an action, but ").push(self.test_rule);
            }
            Mistake::WordTest(position) => {
                if let Given::Word(word) = self.arguments[position] {
                    let arguments = [Given::Word(word)];
                    let inner = Use::of_word_test(word, &arguments);
                    if let Err(mistake) = inner.try_resolve(table) {
                        return inner.explain(table, mistake);
                    }
                }
            }
        }
        let is_foreign = match mistake {
            Mistake::Argument(form, at) => {
                !table.form(form).holes[at].is_exceeded_by(self.arguments[at])
            }
            _ => matches!(mistake, Mistake::NoForm),
        };
        if is_foreign && let Some(hint) = table.hint(self.key) {
            message.push(HELP).push(hint);
        }
        if !table.is_typed
            && matches!(mistake, Mistake::NoForm | Mistake::Argument(..))
            && let Some(what) = self.typed_habit(mistake)
        {
            message.push(HELP).push("the theory `typed` has ").push(what);
        }
        message
    }

    /// What it has that only declared variables allow.
    const fn typed_habit(&self, mistake: Mistake) -> Option<&'static str> {
        if let (Mistake::NoForm, [_, _, ..]) = (mistake, self.arguments)
            && has_index(self.text)
        {
            return Some("arrays, which are declared as in `let buf: [u8; 16]`");
        }
        beyond_words(self.arguments)
    }

    /// What to write for a word or a symbol of other languages, in any theory that lacks it.
    pub(super) const fn habit(&self) -> Option<&'static str> {
        let mut habits: &[(&[&str], &str)] = &[
            (&["skip", "pass", "id", "nop"], "the program that does nothing is `1`"),
            (&["drop", "abort", "fail"], "the program with no trace is `0`"),
            (&["assume"], "write the test by itself"),
            (&["assert"], "make the test the postcondition of `hoare`"),
            (
                &["for", "loop", "do"],
                "write `for i in 0..10 { p }`, or a loop as in `while i < 10 { ...; inc(i) }`",
            ),
            (&["match", "switch"], "write `if a { p } else if b { q } else { r }`"),
            (
                &["break", "continue"],
                "it jumps only in a `while` or a `*` of its own term or `let`, and never in a test",
            ),
            (&["return"], "label a block and leave it: `'done: { ...; break 'done }`"),
            (&["goto"], "a label starts with `'`, as in `'top: p; goto 'top`"),
            (&["&&"], "write `;` for \"and\", between two tests"),
            (&["||"], "write `+` for \"or\", between two tests"),
        ];
        while let [(words, advice), others @ ..] = habits {
            let mut words = *words;
            while let [word, later @ ..] = words {
                if same(word, self.text) || same(word, self.head) {
                    return Some(advice);
                }
                words = later;
            }
            habits = others;
        }
        None
    }

    const fn without_sides(&self) -> &str {
        let (mut colons, mut at) = (2 * self.sides.len(), 0);
        while colons > 0 && at < self.text.len() {
            colons -= (self.text.as_bytes()[at] == b':') as usize;
            at += 1;
        }
        self.text.split_at(at).1.trim_ascii()
    }

    const fn explain_no_form(&self, table: &Table, message: &mut Message) {
        message.code(self.text).push(" has the wrong number or layout of arguments").push(HELP);
        if self.sides.is_empty() && message.forms("write ", table, Filter::Head(self.head)) {
            return;
        }
        message.clear();
        message.push("the theory `").theory(table).push("` has no test or action ").code(self.text);
        if let Some(advice) = self.habit() {
            message.push(HELP).push(advice);
        }
        let has_tests = message.forms("\nhelp: its tests are ", table, Filter::Tests(true));
        let lead = if has_tests { "; its actions are " } else { "\nhelp: its actions are " };
        message.forms(lead, table, Filter::Tests(false));
    }

    const fn explain_argument(
        &self,
        table: &Table,
        id: FormId,
        position: usize,
        message: &mut Message,
    ) {
        let hole = table.form(id).holes[position];
        if hole.is_exceeded_by(self.arguments[position]) {
            let largest = if let Some(largest) = hole.largest() { largest } else { MAX_CONSTANT };
            message.push("constant out of range in ").code(self.text).push(HELP);
            message.push("it must be from ").number(hole.smallest());
            message.push(" to ").number(largest as i128);
            return;
        }
        message.push("wrong kind of argument in ").code(self.text);
        // Every form with this layout, since the user may have meant any side of a product.
        let (mut index, mut lead) = (0, HELP);
        while index < table.len {
            let form = table.form(FormId(index));
            if form.key == self.key && !form.holes[position].accepts(self.arguments[position]) {
                let ordinal =
                    ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "last"];
                message
                    .push(lead)
                    .push("in ")
                    .code(form.shown)
                    .push(" the ")
                    .push(ordinal[position]);
                message.push(" argument is ").hole(form.holes[position]);
                lead = "; ";
            }
            index += 1;
        }
    }
}
