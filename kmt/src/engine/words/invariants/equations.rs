//! The equations modulo 2^width that all states so far obey.

use crate::arena::Formula;
use crate::base::List;
use crate::logic::words::{Cone, Polynomial, Valuation, Width, Word, Words, inverse};

/// An equation is scaled by whichever of these makes its coefficients smallest.
const SCALES: [u128; 9] = [1, 3, 5, 7, 9, 11, 13, 15, 25];
/// With more factors of 2 than this, an equation between products is an accident of small samples.
const MOST_ZEROS: u32 = 3;

/// A coefficient for each column, and then a constant.
type Row = List<u128>;

pub(super) struct Equations {
    width: Width,
    /// The products come first.
    columns: List<Word>,
    products: usize,
    cone: Cone,
    /// Each such equation is a combination of these.
    basis: List<Row>,
}

/// A row of the echelon form. Its first coefficient is a power of two.
struct Pivot {
    column: usize,
    row: Row,
}

impl Equations {
    pub(super) fn linear(words: &Words, columns: List<Word>) -> Self {
        let (width, count) = (words.width(columns[0]), columns.len() + 1);
        words.budget().spend(count * count);
        let basis = (0..count)
            .map(|own| (0..count).map(|column| u128::from(column == own)).collect())
            .collect();
        Self { width, cone: words.cone(columns.iter().copied()), columns, products: 0, basis }
    }

    /// Those with products of two of the columns that are no sums of the others, if these are at most `most`.
    pub(super) fn quadratic(&self, words: &mut Words, most: usize) -> Option<Self> {
        let pivots = self.echelon(words);
        let is_free = |column: &usize| {
            !pivots
                .iter()
                .any(|it| it.column == *column && it.row[*column].trailing_zeros() <= MOST_ZEROS)
        };
        let free = Vec::from_iter(
            (0..self.columns.len()).filter(is_free).map(|column| self.columns[column]),
        );
        (1..=most).contains(&free.len()).then_some(())?;
        let pairs = (0..free.len())
            .flat_map(|first| (first..free.len()).map(move |second| (first, second)));
        let mut columns: List<_> =
            pairs.map(|(first, second)| words.multiply(free[first], free[second])).collect();
        let products = columns.len();
        columns.extend(free);
        Some(Self { products, ..Self::linear(words, columns) })
    }

    pub(super) fn columns(&self) -> usize {
        self.columns.len()
    }

    /// `row - factor · other`
    fn subtract(&self, row: &mut Row, other: &Row, factor: u128) {
        for (own, other) in row.iter_mut().zip(other) {
            *own = own.wrapping_sub(other.wrapping_mul(factor)) & self.width.mask();
        }
    }

    fn scaled(&self, row: &Row, factor: u128) -> Row {
        row.iter().map(|own| own.wrapping_mul(factor) & self.width.mask()).collect()
    }

    /// Leaves rows that span the combinations whose `measure` is 0. It gives another, unless all are
    /// such: the one whose measure is the least power of two.
    fn eliminate(
        &self,
        words: &Words,
        rows: &mut List<Row>,
        measure: impl Fn(&Row) -> u128,
    ) -> Option<Row> {
        words.budget().spend(rows.len() * self.columns.len() / 4);
        let measures = Vec::from_iter(rows.iter().map(|row| measure(row) & self.width.mask()));
        let (position, least) = measures
            .iter()
            .enumerate()
            .filter(|it| *it.1 != 0)
            .min_by_key(|it| it.1.trailing_zeros())?;
        let zeros = least.trailing_zeros();
        let pivot = self.scaled(&rows[position], inverse(least >> zeros));
        words.budget().spend(rows.len() * self.columns.len() / 2);
        for (row, measure) in rows.iter_mut().zip(measures).filter(|it| it.1 != 0) {
            self.subtract(row, &pivot, measure >> zeros);
        }
        rows[position] =
            self.scaled(&pivot, 1_u128.checked_shl(self.width.bits() - zeros).unwrap_or(0));
        rows.retain(|row| row.iter().any(|&own| own != 0));
        Some(pivot)
    }

    /// Says whether the state in `valuation` broke some equation.
    pub(super) fn observe(&mut self, words: &Words, valuation: &mut Valuation) -> bool {
        valuation.evaluate(words, &self.cone);
        let values =
            Vec::from_iter(self.columns.iter().map(|&column| valuation.of(column)).chain([1]));
        let residue = |row: &Row| {
            row.iter().zip(&values).map(|(a, &b)| a.wrapping_mul(b)).fold(0, u128::wrapping_add)
        };
        let mut basis = std::mem::take(&mut self.basis);
        let is_broken = self.eliminate(words, &mut basis, residue).is_some();
        self.basis = basis;
        is_broken
    }

    fn echelon(&self, words: &Words) -> Vec<Pivot> {
        let mut rows = self.basis.clone();
        let pivot = |column| {
            Some(Pivot { column, row: self.eliminate(words, &mut rows, |row| row[column])? })
        };
        (0..self.columns.len()).filter_map(pivot).collect()
    }

    /// With each coefficient as near to 0 as the later rows can bring it.
    fn reduced(&self, mut row: Row, later: &[Pivot]) -> Row {
        for Pivot { column, row: other } in later {
            let (step, own) = (other[*column], row[*column]);
            self.subtract(&mut row, other, own / step + u128::from(own % step > step / 2));
        }
        row
    }

    pub(super) fn claims(&self, words: &mut Words) -> Vec<Formula> {
        let (pivots, mut claims) = (self.echelon(words), Vec::new());
        let size = |row: &Row| {
            row[..self.columns.len()].iter().map(|&it| self.width.signed(it).unsigned_abs()).max()
        };
        let small = Some(4 << (self.width.bits() / 4));
        for (position, Pivot { column, row }) in pivots.iter().enumerate() {
            if self.products > 0
                && (*column >= self.products || row[*column].trailing_zeros() > MOST_ZEROS)
            {
                continue;
            }
            words.budget().spend(SCALES.len() * pivots.len() * self.columns.len() / 4);
            let scaled = SCALES
                .iter()
                .map(|&scale| self.reduced(self.scaled(row, scale), &pivots[position + 1..]));
            if let Some(row) =
                scaled.min_by_key(size).filter(|row| self.products == 0 || size(row) <= small)
            {
                let mut sum = Polynomial::of_constant(row[self.columns.len()]);
                self.columns
                    .iter()
                    .zip(&row)
                    .for_each(|(&column, &factor)| words.accumulate(&mut sum, column, factor));
                let zero = words.sum(sum, self.width);
                claims.push(words.is_zero(zero));
            }
        }
        claims
    }
}
