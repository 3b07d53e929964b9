//! Actions on packed states.

use super::calculation::Calculation;
use super::guards::Scratch;
use super::layout::{Lane, Layout, code_of};
use crate::arena::ActionId;
use crate::base::List;
use crate::engine::bits::{Decision, Update};
use smallvec::SmallVec;

enum Source {
    Constant(u64),
    Copy(Lane),
    Affine {
        factor: u64,
        addend: u64,
    },
    Calculated(Calculation),
    /// By the action's update at this position.
    Decided(usize),
}

pub(super) struct Effect {
    pub(super) action: ActionId,
    writes: List<(Lane, Source)>,
    /// The lanes that may get any of so many codes.
    choices: List<(Lane, u64)>,
}

impl Effect {
    pub(super) fn new(layout: &Layout, action: ActionId) -> Self {
        let (mut writes, mut choices) = (List::new(), List::new());
        for (position, (field, update)) in layout.encoding.updates(action).iter().enumerate() {
            let lane = layout.lane(*field);
            let source = match *update {
                Update::Constant(ref bits) => Source::Constant(code_of(bits.iter().copied())),
                Update::Copy(source) => Source::Copy(layout.lane(source)),
                Update::Affine { factor, addend } => Source::Affine { factor, addend },
                Update::Computed(ref value) => Source::Calculated(Calculation::new(layout, value)),
                Update::Decided(_) => Source::Decided(position),
                Update::Any => {
                    let listed = layout.encoding.field(*field).listed();
                    choices.push((lane, listed.map_or(lane.mask + 1, |count| count as u64)));
                    Source::Constant(0)
                }
                Update::Holds(_) => unreachable!("a layout has no past"),
            };
            writes.push((lane, source));
        }
        Self { action, writes, choices }
    }

    pub(super) fn chooses(&self) -> bool {
        !self.choices.is_empty()
    }

    /// Takes the action, with the first of its choices.
    #[inline]
    pub(super) fn apply(&self, layout: &Layout, state: &mut [u64], scratch: &mut Scratch) {
        match &self.writes[..] {
            &[(lane, Source::Constant(code))] => lane.set(state, code),
            [only] => {
                let code = self.code(layout, only, state, scratch);
                only.0.set(state, code);
            }
            // All of them read the state before the action.
            writes => {
                let codes: SmallVec<[_; 8]> =
                    writes.iter().map(|write| self.code(layout, write, state, scratch)).collect();
                writes.iter().zip(codes).for_each(|(write, code)| write.0.set(state, code));
            }
        }
    }

    fn code(
        &self,
        layout: &Layout,
        (lane, source): &(Lane, Source),
        state: &[u64],
        scratch: &mut Scratch,
    ) -> u64 {
        scratch.work += 1;
        match *source {
            Source::Constant(code) => code,
            Source::Copy(source) => source.get(state),
            Source::Affine { factor, addend } => {
                lane.get(state).saturating_mul(factor).saturating_add(addend).min(lane.mask)
            }
            Source::Calculated(ref it) if let Some(value) = it.plain_value(state) => value as u64,
            Source::Calculated(ref calculation) => {
                scratch.work += calculation.cost();
                calculation.value(state, &mut scratch.registers) as u64
            }
            Source::Decided(position) => {
                let (_, Update::Decided(root)) = &layout.encoding.updates(self.action)[position]
                else {
                    unreachable!("the source was made from it")
                };
                let mut decision = root;
                while let Decision::Split(read, cases) = decision {
                    decision = &cases[layout.lane(*read).get(state) as usize];
                    scratch.work += 1;
                }
                if let Decision::Code(new) = decision { *new } else { lane.get(state) }
            }
        }
    }

    /// Counts through the choices, and says whether there was another.
    pub(super) fn next_choice(&self, state: &mut [u64]) -> bool {
        self.choices.iter().any(|&(lane, count)| {
            lane.set(state, (lane.get(state) + 1) % count);
            lane.get(state) > 0
        })
    }
}
