//! Finds a field that meets numbers on one side of a check and only names on another.

/// What one field meets on one side. Addresses, ranges and prefixes count as numbers.
#[derive(Clone, Copy)]
pub struct Meeting<Primitive> {
    name: Option<Primitive>,
    number: Option<Primitive>,
    tests_name: bool,
    assigns_name: bool,
}

impl<Primitive> Default for Meeting<Primitive> {
    fn default() -> Self {
        Self { name: None, number: None, tests_name: false, assigns_name: false }
    }
}

impl<Primitive: Copy> Meeting<Primitive> {
    /// A primitive that has a bare name.
    pub fn of_name(primitive: Primitive, is_test: bool) -> Self {
        Self { name: Some(primitive), number: None, tests_name: is_test, assigns_name: !is_test }
    }

    /// A primitive that has a number.
    pub fn of_number(primitive: Primitive) -> Self {
        Self { number: Some(primitive), ..Self::default() }
    }

    /// Adds a later part of the same side.
    pub fn add(&mut self, later: Self) {
        self.name = self.name.or(later.name);
        self.number = self.number.or(later.number);
        self.tests_name |= later.tests_name;
        self.assigns_name |= later.assigns_name;
    }

    /// Whether it has both a name and a number.
    pub fn is_mixed(&self) -> bool {
        self.name.is_some() && self.number.is_some()
    }

    /// The first name and the first number, if they are a slip. They are taken to be meant if one
    /// side has both, or if the check both assigns a name and tests for one.
    pub fn mismatch(sides: impl IntoIterator<Item = Self>) -> Option<[Primitive; 2]> {
        let mut whole = Self::default();
        for side in sides {
            if side.is_mixed() {
                return None;
            }
            whole.add(side);
        }
        (!whole.tests_name || !whole.assigns_name).then_some([whole.name?, whole.number?])
    }
}
