//! The variables that a primitive uses.

use crate::base::Arrange;
use crate::language::{Arithmetic, Expression};
use crate::language::{Test, Theory};
use crate::state::{Domain, Expr, Sort, Value, Var};
use kmt_syntax::deep;
use smallvec::SmallVec;

/// Collects the variables of a primitive, in [`Theory::footprint`].
///
/// From it come the check that a name has one sort, the variables of a witness, and the
/// knowledge that an action leaves a test alone.
#[derive(Debug)]
pub struct Footprint {
    pub(crate) mentions: SmallVec<[Mention; 2]>,
    /// The side whose opaque tests the primitive may change.
    pub(crate) opaque: Option<Owner>,
    side: Owner,
}

#[derive(Clone, Debug)]
pub(crate) struct Mention {
    pub(crate) var: Var,
    pub(crate) sort: Sort,
    /// `None` for an operand, which belongs to whichever side its tests do.
    pub(crate) side: Option<Owner>,
    pub(crate) access: Access,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Access {
    Read,
    Write,
    Assign(Value),
}

/// A path through nested products. Different sides have no variable in common.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Owner(u64);

impl Owner {
    const TOP: Owner = Owner(0);

    fn child(self, index: u8) -> Owner {
        Owner(self.0.wrapping_mul(257).wrapping_add(u64::from(index) + 1))
    }
}

impl Footprint {
    pub(crate) fn of<T: Theory>(primitive: &T) -> Self {
        let mut footprint = Self { mentions: SmallVec::new(), opaque: None, side: Owner::TOP };
        primitive.footprint(&mut footprint);
        footprint
    }

    #[inline]
    fn mention(&mut self, var: &Var, sort: Sort, side: Option<Owner>, access: Access) {
        self.mentions.push(Mention { var: var.clone(), sort, side, access });
    }

    /// The primitive reads `var`, which holds a `V`.
    pub fn reads<V: Domain>(&mut self, var: &Var) {
        self.mention(var, V::SORT, Some(self.side), Access::Read);
    }

    /// The action may read and change `var`, which holds a `V`.
    pub fn writes<V: Domain>(&mut self, var: &Var) {
        self.mention(var, V::SORT, Some(self.side), Access::Write);
    }

    /// The action always leaves `value` in `var`. This is a faster special case of `writes`.
    pub fn assigns<V: Domain>(&mut self, var: &Var, value: V) {
        self.mention(var, V::SORT, Some(self.side), Access::Assign(value.to_value()));
    }

    /// The action reads `operand`, whose variable holds a `V` and belongs to an embedded theory.
    pub fn reads_operand<V: Domain, C>(&mut self, operand: &Expr<C>) {
        if let Expr::Var(var) = operand {
            self.mention(var, V::SORT, None, Access::Read);
        }
    }

    /// The primitive reads the variables of `expression`.
    pub fn reads_expression<W: Domain>(&mut self, expression: &Expression<W>) {
        self.read_all(&expression.0);
    }

    pub(crate) fn read_all(&mut self, expression: &Arithmetic) {
        expression
            .places()
            .for_each(|(var, sort)| self.mention(var, sort, Some(self.side), Access::Read));
    }

    /// The action may change a declared variable, or an element of one.
    pub(crate) fn write_place(&mut self, place: &Arithmetic) {
        place
            .place()
            .into_iter()
            .for_each(|(var, sort)| self.mention(var, sort, Some(self.side), Access::Write));
        place.operands().iter().for_each(|index| self.read_all(index));
    }

    /// The primitive reads whatever `test` reads.
    pub fn reads_test<T: Theory>(&mut self, test: &Test<T>) {
        for primitive in test.primitives() {
            deep(|| primitive.footprint(self));
        }
    }

    /// The action may give any values to the [`Opaque`](crate::Opaque) variables of its theory.
    pub fn opaque(&mut self) {
        self.opaque = Some(self.side);
    }

    /// Declares the footprint of `primitive`, from side number `index` of a product.
    pub fn side<T: Theory>(&mut self, index: u8, primitive: &T) {
        let outer = self.side;
        self.side = outer.child(index);
        primitive.footprint(self);
        self.side = outer;
    }

    pub(crate) fn by_name(&self) -> ByName<'_> {
        let mut sorted: SmallVec<_> = self.mentions.iter().map(|it| &it.var).zip(0..).collect();
        sorted.arrange();
        ByName(sorted)
    }

    /// Whether this action writes a variable of `test`.
    pub(crate) fn affects(&self, test: &Footprint) -> bool {
        let mut written = self.mentions.iter().filter(|mention| mention.access != Access::Read);
        written.any(|write| test.mentions.iter().any(|read| read.var == write.var))
    }
}

/// Finds a variable among the mentions, of which an expression can have any number.
pub(crate) struct ByName<'a>(SmallVec<[(&'a Var, usize); 2]>);

impl ByName<'_> {
    /// The position of its first mention.
    pub(crate) fn position(&self, name: &Var) -> Option<usize> {
        let first = self.0.get(self.0.partition_point(|&(var, _)| var < name))?;
        (first.0 == name).then_some(first.1)
    }
}

impl Mention {
    /// Why this and another use of the same name cannot stand in one check, if they cannot.
    pub(crate) fn clash(&self, sort: Sort, side: Option<Owner>) -> Option<String> {
        let var = kmt_syntax::abbreviate(self.var.as_str());
        if !self.sort.equals(sort) {
            return Some(format!("`{var}` is used as {sort} and as {}", self.sort));
        }
        let (here, there) = self.side.zip(side)?;
        (here != there).then(|| format!("`{var}` is used on both sides of a product"))
    }
}
