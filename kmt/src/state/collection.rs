//! Counting arrays, sets and maps, which may be the entries of another map.

use super::{Sort, SortKind, Value};

impl Sort {
    /// Like [`size`](Self::size), but it counts sets and maps as well, which no term can name.
    pub(crate) fn cardinality(self) -> Option<u64> {
        if let Some((element, length)) = self.row() {
            return element.cardinality()?.checked_pow(length.try_into().ok()?);
        }
        let Some((keys, element)) = self.key().zip(self.element()) else { return self.size() };
        match element.cardinality()? {
            1 => Some(1),
            choices => choices.checked_pow(keys.cardinality()?.try_into().ok()?),
        }
    }

    /// What a map stores for this entry: nothing for the first value of the sort.
    pub(super) fn stored(self, entry: Value) -> Option<Value> {
        (entry != self.nth(0)).then_some(entry)
    }

    /// The array whose elements are the digits of `index`.
    pub(super) fn nth_array(element: Sort, length: usize, mut index: u64) -> Value {
        let base = element.cardinality().unwrap_or(u64::MAX);
        let digit = |_| {
            let digit = index % base;
            index /= base;
            element.nth(digit)
        };
        Value::Array((0..length).map(digit).collect())
    }

    /// The set or map in which the digits of `index` say what each key has.
    pub(super) fn nth_collection(self, keys: Sort, element: Sort, mut index: u64) -> Value {
        let base = element.cardinality().unwrap_or(u64::MAX);
        let mut entries = Vec::new();
        for key in 0..keys.cardinality().unwrap_or(u64::MAX) {
            if index == 0 || base == 1 {
                break;
            } else if !index.is_multiple_of(base) {
                entries.push((keys.nth(key), element.nth(index % base)));
            }
            index /= base;
        }
        match self.kind() {
            SortKind::Set(_) => Value::Set(entries.into_iter().map(|(key, _)| key).collect()),
            _ => Value::map(entries),
        }
    }
}
