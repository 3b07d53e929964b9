//! Bounds on linear forms, and a rational point within them, by the method of Dutertre and de Moura.

use super::form::{Form, Unknown};
use crate::base::{Budget, HashMap, Int, List, Work};
use std::ops::BitOr;

/// The choices of a search that something depends on, as a set of their depths.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Reason(u128);

impl Reason {
    pub(super) const MOST_DEPTH: u32 = u128::BITS;

    pub(super) fn at_depth(depth: u32) -> Self {
        Self(1 << depth)
    }

    pub(super) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl BitOr for Reason {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// Either all is well so far, or these choices cannot be made together.
pub(super) type Consistent<T = ()> = Result<T, Reason>;

#[derive(Clone)]
pub(super) struct Bound {
    pub(super) value: Int,
    pub(super) reason: Reason,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    Lower,
    Upper,
}

struct Column {
    /// Indexed by [`End`]. An unknown that names a form starts with what its terms' bounds imply.
    bounds: [Bound; 2],
    /// If it is basic, the numerator of its value.
    value: Int,
    row: Option<usize>,
    /// The form that it stands for, over unknowns that stand for none.
    named: Option<Form>,
}

/// `denominator · basic = form`, over unknowns that are not basic. The denominator is positive.
struct Row {
    basic: Unknown,
    denominator: Int,
    form: Form,
}

/// Invariant: an unknown that is not basic has an integer value within its bounds.
#[derive(Default)]
pub(super) struct Simplex {
    columns: List<Column>,
    rows: List<Row>,
    names: HashMap<Form, Unknown>,
    /// The bounds that were replaced.
    trail: List<(Unknown, End, Bound)>,
    /// For each unknown, the bounds that it was made with.
    limits: List<[Int; 2]>,
}

impl End {
    /// Whether `a` lies past `b` on this side.
    fn is_past(self, a: &Int, b: &Int) -> bool {
        if self == End::Lower { a < b } else { a > b }
    }

    fn opposite(self) -> Self {
        if self == End::Lower { End::Upper } else { End::Lower }
    }
}

impl Simplex {
    pub(super) fn unknowns(&self) -> impl Iterator<Item = Unknown> + use<> {
        (0..self.columns.len()).map(Unknown::new)
    }

    /// A new unknown. The limits hold whatever is chosen.
    pub(super) fn add(&mut self, limits: [Int; 2]) -> Unknown {
        let value = Int::ZERO.max(limits[0].clone()).min(limits[1].clone());
        let bounds = limits.clone().map(|value| Bound { value, reason: Reason::default() });
        self.columns.push(Column { bounds, value, row: None, named: None });
        self.limits.push(limits);
        Unknown::new(self.columns.len() - 1)
    }

    /// The least and greatest value of a form, whatever is chosen.
    pub(super) fn limits(&self, form: &Form) -> [Int; 2] {
        [0, 1].map(|end| {
            form.terms.iter().fold(form.constant.clone(), |sum, (unknown, factor)| {
                &sum + &(&self.limits[unknown.index()][end ^ usize::from(factor.is_negative())]
                    * factor)
            })
        })
    }

    pub(super) fn bound(&self, unknown: Unknown, end: End) -> &Bound {
        &self.columns[unknown.index()].bounds[end as usize]
    }

    /// The distance between its bounds.
    pub(super) fn room(&self, unknown: Unknown) -> Int {
        &self.bound(unknown, End::Upper).value - &self.bound(unknown, End::Lower).value
    }

    pub(super) fn is_basic(&self, unknown: Unknown) -> bool {
        self.columns[unknown.index()].row.is_some()
    }

    pub(super) fn is_name(&self, unknown: Unknown) -> bool {
        self.columns[unknown.index()].named.is_some()
    }

    /// The form that it names, or else itself.
    pub(super) fn meaning(&self, unknown: Unknown) -> Form {
        self.columns[unknown.index()].named.clone().unwrap_or_else(|| unknown.into())
    }

    /// Its value, rounded down.
    pub(super) fn floor(&self, unknown: Unknown) -> Int {
        let Column { value, row, .. } = &self.columns[unknown.index()];
        row.map_or_else(|| value.clone(), |row| value.div_floor(&self.rows[row].denominator))
    }

    pub(super) fn is_fractional(&self, unknown: Unknown) -> bool {
        let Column { value, row, .. } = &self.columns[unknown.index()];
        row.is_some_and(|row| !self.rows[row].denominator.divides(value))
    }

    pub(super) fn mark(&self) -> usize {
        self.trail.len()
    }

    pub(super) fn undo(&mut self, mark: usize) {
        for (unknown, end, bound) in self.trail.drain(mark..).rev() {
            self.columns[unknown.index()].bounds[end as usize] = bound;
        }
    }

    /// `form >= 0` as a bound on a form with no constant and no common factor. It must have a term.
    fn as_bound(form: &Form) -> (Form, End, Int) {
        let mut form = form.clone().divided(&form.content());
        let constant = std::mem::take(&mut form.constant);
        if form.terms[0].1.is_negative() {
            (-&form, End::Upper, constant)
        } else {
            (form, End::Lower, -&constant)
        }
    }

    fn find_name(&self, form: &Form) -> Option<Unknown> {
        if let [(only, _)] = form.terms[..] { Some(only) } else { self.names.get(form).copied() }
    }

    /// Why `form >= 0`, if one bound says so.
    pub(super) fn entails(&self, form: &Form) -> Option<Reason> {
        if !self.limits(form)[0].is_negative() {
            return Some(Reason::default());
        }
        let (form, end, value) = Self::as_bound(Some(form).filter(|it| !it.terms.is_empty())?);
        let known = self.bound(self.find_name(&form)?, end);
        (!end.is_past(&known.value, &value)).then_some(known.reason)
    }

    /// Requires `form >= 0`.
    pub(super) fn require(&mut self, form: &Form, reason: Reason, budget: &Budget) -> Consistent {
        budget.spend(4 * form.cost());
        if form.terms.is_empty() {
            return if form.constant.is_negative() { Err(reason) } else { Ok(()) };
        }
        let (form, end, value) = Self::as_bound(form);
        let unknown = self.find_name(&form).unwrap_or_else(|| self.name(form, budget));
        self.tighten(unknown, end, Bound { value, reason }, budget)
    }

    pub(super) fn tighten(
        &mut self,
        unknown: Unknown,
        end: End,
        bound: Bound,
        budget: &Budget,
    ) -> Consistent {
        let other = self.bound(unknown, end.opposite());
        if end.is_past(&other.value, &bound.value) {
            return Err(other.reason | bound.reason);
        } else if end.is_past(&self.bound(unknown, end).value, &bound.value) {
            let column = &self.columns[unknown.index()];
            if column.row.is_none() && end.is_past(&column.value, &bound.value) {
                self.set(unknown, bound.value.clone(), budget);
            }
            let old =
                std::mem::replace(&mut self.columns[unknown.index()].bounds[end as usize], bound);
            self.trail.push((unknown, end, old));
        }
        Ok(())
    }

    fn name(&mut self, named: Form, budget: &Budget) -> Unknown {
        let basic = self.add(self.limits(&named));
        let mut row = Row { basic, denominator: Int::ONE, form: named.clone() };
        for position in named.unknowns().filter_map(|it| self.columns[it.index()].row) {
            budget.spend(row.eliminate(&self.rows[position]));
        }
        let value = row.form.value(|it| self.columns[it.index()].value.clone());
        let column = &mut self.columns[basic.index()];
        (column.value, column.row, column.named) =
            (value, Some(self.rows.len()), Some(named.clone()));
        self.rows.push(row);
        self.names.insert(named, basic);
        basic
    }

    /// Of an unknown that is not basic.
    fn set(&mut self, unknown: Unknown, value: Int, budget: &Budget) {
        budget.spend(self.rows.len());
        let change =
            &value - &std::mem::replace(&mut self.columns[unknown.index()].value, value.clone());
        for Row { basic, form, .. } in &self.rows {
            if let Some(factor) = form.coefficient(unknown) {
                let column = &mut self.columns[basic.index()];
                column.value = &column.value + &(factor * &change);
            }
        }
    }

    /// Moves the point within all bounds. Bland's rule, of the least unknown first, makes that end.
    pub(super) fn repair(&mut self, budget: &Budget) -> Work<Consistent> {
        loop {
            budget.ticks(2 * self.rows.len())?;
            let violation = |row: &Row| {
                let Column { bounds, value, .. } = &self.columns[row.basic.index()];
                let is_violated = |end: &End| {
                    end.is_past(value, &(&bounds[*end as usize].value * &row.denominator))
                };
                Some((row.basic, [End::Lower, End::Upper].into_iter().find(is_violated)?))
            };
            let Some((basic, end)) = self.rows.iter().filter_map(violation).min_by_key(|it| it.0)
            else {
                return Ok(Ok(()));
            };
            let position = self.columns[basic.index()].row.expect("it is basic");
            // The bound that keeps each term from helping.
            let obstacles = self.rows[position].form.terms.iter().map(|(unknown, factor)| {
                (
                    *unknown,
                    self.bound(*unknown, if factor.is_negative() { end } else { end.opposite() }),
                )
            });
            match obstacles
                .clone()
                .find(|(it, bound)| self.columns[it.index()].value != bound.value)
            {
                Some((entering, _)) => self.pivot(position, entering, end, budget),
                None => {
                    return Ok(Err(
                        obstacles.fold(self.bound(basic, end).reason, |all, it| all | it.1.reason)
                    ));
                }
            }
        }
    }

    /// The row's basic unknown leaves, at one of its bounds.
    fn pivot(&mut self, position: usize, entering: Unknown, end: End, budget: &Budget) {
        let Row { basic: leaving, denominator, form } = &self.rows[position];
        let (leaving, factor) =
            (*leaving, form.coefficient(entering).expect("it is in the row").clone());
        let rest = form.plus_multiple(&entering.into(), &-&factor);
        let form = Form::from(leaving).combined(denominator, &rest, &Int::of(-1));
        let form = if factor.is_negative() { -&form } else { form };
        let solved = Row { basic: entering, denominator: factor.abs(), form };
        let value = self.bound(leaving, end).value.clone();
        let column = &mut self.columns[leaving.index()];
        (column.row, column.value) = (None, value);
        self.columns[entering.index()].row = Some(position);
        for (index, row) in self.rows.iter_mut().enumerate() {
            if index == position {
                *row = Row {
                    form: solved.form.clone(),
                    denominator: solved.denominator.clone(),
                    ..solved
                };
            } else if row.form.coefficient(entering).is_some() {
                budget.spend(row.eliminate(&solved));
            } else {
                continue;
            }
            self.columns[row.basic.index()].value =
                row.form.value(|it| self.columns[it.index()].value.clone());
        }
    }
}

impl Row {
    /// Replaces the basic unknown of another row, and says what that cost.
    fn eliminate(&mut self, other: &Row) -> usize {
        let Some(factor) = self.form.coefficient(other.basic).cloned() else { return 1 };
        self.form.terms.retain(|term| term.0 != other.basic);
        let form = self.form.combined(&other.denominator, &other.form, &factor);
        let denominator = &self.denominator * &other.denominator;
        let common = form.terms.iter().fold(denominator.clone(), |gcd, term| gcd.gcd(&term.1));
        let cost = form.cost() * if denominator == Int::ONE { 1 } else { 3 };
        (self.form, self.denominator) = (form.divided(&common), denominator.div_trunc(&common));
        cost
    }
}
