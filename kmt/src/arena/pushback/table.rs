//! An action's meaning as a table, found by running it.
//!
//! The action starts on a state with no variables. Each time that it looks for one, the table splits
//! on that variable's values. So the table depends on all that the action reads, declared or not,
//! and on nothing else.

use crate::base::{Arrange, Budget, Ledger, Work};
use crate::language::{Access, AnyPrimitive, Footprint, KeptPrimitive, Mention};
use crate::state::{Miss, State, Value, Var, Watch};
use smallvec::SmallVec;
use std::cell::RefCell;
use std::cmp::Ordering;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, OnceLock};

/// The most combinations of values that an action is run on.
pub(crate) const MAX_ROWS: u64 = 1 << 20;
const STEPS_PER_ROW: usize = 16;

pub(crate) struct Table {
    /// The variables that the action may write: the columns.
    pub(crate) written: Vec<Var>,
    pub(crate) rows: Rows,
    count: u64,
}

pub(crate) enum Rows {
    /// For each column, the value afterwards, or `None` if the action did not look at that variable.
    One(SmallVec<[Option<Value>; 1]>),
    Split(Box<Split>),
}

pub(crate) struct Split {
    pub(crate) var: Var,
    /// For each value, by rank.
    pub(crate) cases: Vec<Rows>,
    /// One for each column, if each case is one full row.
    pub(crate) indexes: Option<Vec<Index>>,
}

/// What lets a binary search find the cases that leave some values in a column.
pub(crate) enum Index {
    /// The ends of the few stretches in which it is monotone.
    Stretches(Vec<usize>),
    /// For [`Split::ranks_by_value`]. Most tests cannot use it, so it is sorted when one first does.
    ByValue(OnceLock<Vec<u32>>),
}

impl Split {
    /// The ranks of the cases, in ascending order of what they leave.
    pub(crate) fn ranks_by_value(&self, column: usize) -> Vec<u32> {
        let mut ranks: Vec<_> = (0..self.cases.len() as u32).collect();
        ranks.arrange_by(|&rank| self.cases[rank as usize].value(column));
        ranks
    }
}

const MOST_STRETCHES: usize = 16;

pub(crate) type Tabulated = Result<Arc<Table>, Inexact>;

/// Why an action has no table.
#[derive(Clone)]
pub(crate) struct Inexact {
    /// The end of a sentence.
    pub(crate) why: String,
    /// If it contradicts its footprint: the values that it had read by then.
    pub(crate) state: Option<State>,
}

thread_local! {
    /// `Theory::pushback` is asked test by test and has nowhere else to keep its table.
    static LATEST: RefCell<Option<(KeptPrimitive, Arc<Table>)>> = const { RefCell::new(None) };
}

impl Table {
    pub(crate) fn of(action: &KeptPrimitive, budget: &Budget) -> Work<Tabulated> {
        let latest = LATEST.with_borrow(|latest| {
            Some(latest.as_ref().filter(|(known, _)| known.is(&**action))?.1.clone())
        });
        let table = match latest {
            // The same fuel either way, so that the witness does not depend on earlier queries.
            Some(table) => budget.ticks(table.count as usize * STEPS_PER_ROW).map(|()| table)?,
            None => match Builder::new(&**action, budget).table() {
                Ok(table) => Arc::new(table),
                Err(Failure::Inexact(inexact)) => return Ok(Err(inexact)),
                Err(Failure::Stopped(stop)) => return Err(stop),
            },
        };
        budget.charge(table.count as usize * row_bytes(&table.written));
        LATEST.set(Some((action.clone(), table.clone())));
        Ok(Ok(table))
    }
}

impl Rows {
    /// A column of a single row.
    pub(crate) fn value(&self, column: usize) -> Option<&Value> {
        let Rows::One(values) = self else { return None };
        values[column].as_ref()
    }
}

enum Failure {
    Inexact(Inexact),
    Stopped(crate::base::Stop),
}

struct Builder<'a> {
    action: &'a dyn AnyPrimitive,
    footprint: Footprint,
    written: Vec<Var>,
    watch: Watch,
    count: u64,
    /// Until the table is whole.
    ledger: Ledger,
    budget: &'a Budget,
}

impl<'a> Builder<'a> {
    fn new(action: &'a dyn AnyPrimitive, budget: &'a Budget) -> Self {
        let footprint = action.variables();
        let writes = footprint.mentions.iter().filter(|mention| mention.access != Access::Read);
        let mut written: Vec<_> = writes.map(|mention| mention.var.clone()).collect();
        written.arrange();
        written.dedup();
        let (watch, ledger) = Default::default();
        Self { action, footprint, written, watch, count: 0, ledger, budget }
    }

    fn table(mut self) -> Result<Table, Failure> {
        let rows = self.rows(&self.watch.empty_state(), 1)?;
        Ok(Table { written: self.written, rows, count: self.count })
    }

    /// The rows that extend `before`, which is one of `siblings` states like it.
    fn rows(&mut self, before: &State, siblings: u64) -> Result<Rows, Failure> {
        let mut after = before.clone();
        let outcome = catch_unwind(AssertUnwindSafe(|| self.action.act_on(&mut after)));
        let var = match self.watch.take_miss(&after) {
            Some(Miss::Variable(var)) => var,
            Some(Miss::WholeState) => return inexact("it looks at the whole state".into()),
            None if outcome.is_err() => {
                return inexact(format!("it panics in {:?}", before.clone().unwatched()));
            }
            None => return self.row(before, after.unwatched()),
        };
        let Some(mention) = self.footprint.mentions.iter().find(|mention| mention.var == var)
        else {
            return inexact(format!("it reads `{var}`, which its footprint does not declare"));
        };
        let sort = mention.sort;
        let Some(size) = sort.size().filter(|size| size.saturating_mul(siblings) <= MAX_ROWS)
        else {
            return inexact(format!(
                "it reads `{var}`, {sort}, and so has more than {MAX_ROWS} cases"
            ));
        };
        self.budget.make_room(size as usize * size_of::<Rows>()).map_err(Failure::Stopped)?;
        let (mut before, mut cases) = (before.clone(), Vec::with_capacity(size as usize));
        for rank in 0..size {
            before.set_value(&var, sort.ranked(rank));
            cases.push(self.rows(&before, siblings * size)?);
        }
        let indexes = (0..self.written.len()).map(|column| index(&cases, column)).collect();
        Ok(Rows::Split(Box::new(Split { var, cases, indexes })))
    }

    fn row(&mut self, before: &State, after: State) -> Result<Rows, Failure> {
        self.ledger.charge(row_bytes(&self.written));
        self.budget.ticks(STEPS_PER_ROW).map_err(Failure::Stopped)?;
        self.count += 1;
        let slip =
            |why| Err(Failure::Inexact(Inexact { why, state: Some(before.clone().unwatched()) }));
        for (var, value) in after.iter() {
            let allows = |mention: &Mention| match &mention.access {
                Access::Read => false,
                Access::Write => mention.sort.contains(value),
                Access::Assign(assigned) => assigned == value,
            };
            let mut mentions = self.footprint.mentions.iter().filter(|it| it.var == *var);
            let is_kept = !self.written.contains(var) && before.value(var) == Some(value);
            if !is_kept && !mentions.any(allows) {
                return slip(format!(
                    "it leaves {var} = {value}, which its footprint does not allow; declare what it \
                     changes with `writes`"
                ));
            }
        }
        let mut assigned =
            self.footprint.mentions.iter().filter(|it| matches!(it.access, Access::Assign(_)));
        if let Some(Mention { var, .. }) = assigned.find(|it| after.value(&it.var).is_none()) {
            return slip(format!("it does not assign `{var}`, as its footprint says"));
        }
        Ok(Rows::One(self.written.iter().map(|var| after.value(var).cloned()).collect()))
    }
}

fn row_bytes(written: &[Var]) -> usize {
    size_of::<Rows>() * written.len()
}

fn inexact<T>(why: String) -> Result<T, Failure> {
    Err(Failure::Inexact(Inexact { why, state: None }))
}

fn index(cases: &[Rows], column: usize) -> Option<Index> {
    let ends = stretches(cases, column)?;
    if ends.len() <= MOST_STRETCHES {
        return Some(Index::Stretches(ends));
    }
    Some(Index::ByValue(OnceLock::new()))
}

fn stretches(cases: &[Rows], column: usize) -> Option<Vec<usize>> {
    let (mut ends, mut direction) = (Vec::new(), Ordering::Equal);
    let mut previous = cases.first()?.value(column)?;
    for (rank, case) in cases.iter().enumerate() {
        let value = case.value(column)?;
        let step = previous.cmp(value);
        if step != Ordering::Equal && step == direction.reverse() {
            ends.push(rank);
            direction = Ordering::Equal;
        } else {
            direction = direction.then(step);
        }
        previous = value;
    }
    ends.push(cases.len());
    Some(ends)
}
