//! Stands in for the SMT back end when its feature is off. No test can be encoded then.

use crate::base::{Budget, Work};
use crate::language::encoding::Formula;
use crate::language::{VarId, VariableTable};
use crate::state::State;
use std::ffi::OsString;
use std::marker::PhantomData;

pub(crate) struct Session<'a>(PhantomData<&'a ()>);

impl Session<'_> {
    pub(crate) fn new(_: &[OsString]) -> Self {
        Self(PhantomData)
    }

    pub(crate) fn satisfy(
        &mut self,
        literals: &[(&Formula, &[VarId], bool)],
        _: &VariableTable,
        _: &Budget,
    ) -> Work<Option<State>> {
        match literals.first() {
            Some((formula, ..)) => match **formula {},
            None => Ok(Some(State::new())),
        }
    }
}
