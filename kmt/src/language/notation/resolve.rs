//! Finds the form that a written primitive means. The compiler runs this for the macros, and the
//! parser runs it for text, so the two cannot disagree.

use super::fit::{is_keyword_bool, same};
use super::{Form, FormId, Hole, Table};
use crate::state::{Sort, SortKind};
pub use kmt_syntax::Spelt;
use kmt_syntax::{Family, Joint, MAX_ARGUMENTS};

/// A primitive as it was written.
#[derive(Clone, Copy)]
pub(crate) struct Use<'a> {
    /// The hash of its pattern.
    pub(super) key: u64,
    /// Its function name or operator.
    pub(super) head: &'a str,
    /// Its text, for messages.
    pub(super) text: &'a str,
    /// The sides that it chooses.
    pub(super) sides: &'a [&'a str],
    /// Its arguments.
    pub(super) arguments: &'a [Given<'a>],
    /// Why it must be a test, if it must.
    pub(super) test_rule: &'a str,
}

/// What is known of an argument before the program runs.
#[derive(Clone, Copy)]
pub enum Given<'a> {
    /// A bare word.
    Word(&'a str),
    /// A bare word that is also a `let` name.
    Bound(&'a str),
    /// Text in quotes: a name, a value with fields, or an address.
    Quoted(&'a str, Option<Spelt>),
    /// A spliced string.
    Name,
    /// An integer.
    Number(i128),
    /// One that is no `i128`, with its value if it is a `u128`.
    Wide(Option<u128>),
    /// An address.
    Address(Family),
    /// A whole test.
    Test,
    /// A spliced variable.
    Var,
    /// A spliced value of this sort.
    Value(Sort),
    /// An interval, a set or an expression, in postfix order.
    Parts(&'a [Self]),
    /// Among those parts, what joins the ones before it.
    Joint(Joint),
    /// A spliced interval.
    Interval,
    /// A spliced expression of this sort.
    Expression(Sort),
    /// A spliced operand over declared variables. Only a run knows its sort.
    Operand(Option<Sort>),
    /// A splice whose type is not known yet.
    Unknown,
}

/// The meaning of a written primitive.
#[derive(Clone, Copy)]
pub struct Resolved {
    pub(crate) form: FormId,
    /// For each argument that is a word standing for a test, such as `start`, that test's form.
    pub(crate) word_tests: [Option<FormId>; MAX_ARGUMENTS],
    /// Whether each `a[i]` is one argument.
    pub(crate) is_folded: bool,
}

impl Resolved {
    /// In place of a primitive that is only a part of the reading that the theory does not take.
    pub const UNUSED: Self =
        Self { form: FormId(usize::MAX), word_tests: [None; _], is_folded: false };

    /// The same, for the reading in which each `a[i]` is one argument.
    #[must_use]
    pub const fn folded(self) -> Self {
        Self { is_folded: true, ..self }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Mistake {
    /// No form has this pattern.
    NoForm,
    NoSuchSide,
    /// The closest form refuses the argument at this position.
    Argument(FormId, usize),
    Ambiguous(FormId, FormId),
    NotATest,
    /// The argument at this position is a word that should be a test.
    WordTest(usize),
}

/// The forms that fit best so far, and the one that comes closest among the rest.
struct Search {
    best: Option<FormId>,
    rival: Option<FormId>,
    closest: Option<(FormId, usize)>,
    fewest_misfits: usize,
    sides_found: bool,
}

impl<'a> Use<'a> {
    /// Whether some form of `table` fits.
    pub(crate) const fn fits(&self, table: &Table) -> bool {
        self.search(table).best.is_some()
    }

    pub(super) const fn try_resolve(&self, table: &Table) -> Result<Resolved, Mistake> {
        let search = self.search(table);
        let form = match (search.best, search.rival, search.closest) {
            (Some(best), Some(rival), _) if !self.has_unknown() => {
                return Err(Mistake::Ambiguous(best, rival));
            }
            (Some(best), ..) => best,
            (None, _, Some((form, position))) => return Err(Mistake::Argument(form, position)),
            (None, _, None) if search.sides_found => return Err(Mistake::NoForm),
            (None, _, None) => return Err(Mistake::NoSuchSide),
        };
        let Form { holes, is_test, .. } = *table.form(form);
        if !self.test_rule.is_empty() && !is_test {
            return Err(Mistake::NotATest);
        }
        let mut word_tests = [None; MAX_ARGUMENTS];
        let mut position = 0;
        while position < holes.len() {
            if let (Hole::Test, Given::Word(word)) = (holes[position], self.arguments[position])
                && !is_keyword_bool(word)
            {
                match Use::of_word_test(word, &[Given::Word(word)]).try_resolve(table) {
                    Ok(test) => word_tests[position] = Some(test.form),
                    Err(_) => return Err(Mistake::WordTest(position)),
                }
            }
            position += 1;
        }
        Ok(Resolved { form, word_tests, is_folded: false })
    }

    pub(super) const fn of_word_test(word: &'a str, arguments: &'a [Given<'a>]) -> Use<'a> {
        let test_rule = "this argument must be a test";
        Use { key: LONE_ARGUMENT, head: "", text: word, sides: &[], arguments, test_rule }
    }

    /// Whether a name is a primitive by itself.
    pub(super) const fn is_primitive(name: Given<'_>, table: &Table) -> bool {
        Use::of_word_test("", &[name]).fits(table)
    }

    pub(super) const fn is_lone_argument(&self) -> bool {
        self.key == LONE_ARGUMENT
    }

    const fn has_unknown(&self) -> bool {
        let mut rest = self.arguments;
        while let [first, others @ ..] = rest {
            if matches!(first, Given::Unknown) {
                return true;
            }
            rest = others;
        }
        false
    }

    const fn search(&self, root: &Table) -> Search {
        let mut search = Search {
            best: None,
            rival: None,
            closest: None,
            fewest_misfits: usize::MAX,
            sides_found: false,
        };
        self.search_part(root, root, 0, self.sides, &mut search);
        search
    }

    const fn search_part(
        &self,
        root: &Table,
        table: &Table,
        mut index: usize,
        sides: &[&str],
        search: &mut Search,
    ) {
        if sides.is_empty() {
            search.sides_found = true;
            let (mut forms, mut id) = (table.forms, index);
            while let [form, others @ ..] = forms {
                if form.key == self.key && form.holes.len() == self.arguments.len() {
                    self.consider(root, FormId(id), form, search);
                }
                (forms, id) = (others, id + 1);
            }
        }
        index += table.forms.len();
        let mut parts = table.parts;
        while let [part, others @ ..] = parts {
            match (part.side, sides) {
                (Some(side), [chosen, deeper @ ..]) => {
                    if same(side, chosen) {
                        self.search_part(root, part.table, index, deeper, search);
                    }
                }
                _ => self.search_part(root, part.table, index, sides, search),
            }
            (parts, index) = (others, index + part.table.len);
        }
    }

    const fn consider(&self, root: &Table, id: FormId, form: &Form, search: &mut Search) {
        let (mut misfits, mut first_misfit) = (0, 0);
        let mut position = form.holes.len();
        while position > 0 {
            position -= 1;
            let (hole, given) = (form.holes[position], self.arguments[position]);
            if !hole.accepts(given) {
                // A number out of range is closer than an argument of the wrong kind.
                misfits += if hole.is_exceeded_by(given) { 2 } else { 3 };
                first_misfit = position;
            }
        }
        if misfits > 0 {
            if misfits < search.fewest_misfits {
                (search.fewest_misfits, search.closest) = (misfits, Some((id, first_misfit)));
            }
            return;
        }
        let Some(best) = search.best else {
            search.best = Some(id);
            return;
        };
        if form.yields != root.form(best).yields {
            if !form.yields {
                (search.best, search.rival) = (Some(id), None);
            }
        } else if on_different_sides(root, best, id) {
            search.rival = Some(id);
        } else if form.exactness() > root.form(best).exactness() {
            search.best = Some(id);
        }
    }
}

/// The key of the pattern `{}`.
const LONE_ARGUMENT: u64 = kmt_syntax::pattern_key("{}");

const fn on_different_sides(root: &Table, a: FormId, b: FormId) -> bool {
    let mut depth = 0;
    while let (Some(left), Some(right)) = (root.side_of(a, depth), root.side_of(b, depth)) {
        if !same(left, right) {
            return true;
        }
        depth += 1;
    }
    false
}

impl Form {
    /// Where two forms of one side fit, the more exact wins: `start` is no opaque action.
    const fn exactness(&self) -> usize {
        let (mut holes, mut exactness) = (self.holes, 0);
        while let [hole, others @ ..] = holes {
            exactness += match hole {
                Hole::Word(_) => 2,
                Hole::Const(Sort(SortKind::Bool | SortKind::Enum(..) | SortKind::Compound(..))) => {
                    1
                }
                _ => 0,
            };
            holes = others;
        }
        exactness
    }
}
