//! A program as instructions that say where to go on.

use crate::arena::{ActionId, Arena, Formula, Leaf, Program, RegexView};
use crate::base::{HashMap, List, Work, id};
use kmt_syntax::deep;

id! {
    /// A position among the instructions.
    Label
}

/// Invariant: each leads only to smaller labels, but for the head of a loop.
pub(super) enum Instruction {
    Stop,
    Test(Formula, Label),
    Act(ActionId, Label),
    Fork(List<Label>),
    Head(Label),
}

#[derive(Default)]
pub(super) struct Flow {
    instructions: List<Instruction>,
    /// Each loop's head, before those of the loops that it holds or follows it.
    pub(super) heads: List<Label>,
    known: HashMap<(Program, Label), Label>,
}

impl Flow {
    pub(super) const STOP: Label = Label::new(0);

    /// With the label at which it begins.
    pub(super) fn new(arena: &Arena, program: Program) -> Work<(Self, Label)> {
        let mut flow = Self::default();
        let stop = flow.emit(Instruction::Stop);
        let entry = flow.compile(arena, program, stop)?;
        flow.heads.reverse();
        Ok((flow, entry))
    }

    pub(super) fn at(&self, label: Label) -> &Instruction {
        &self.instructions[label.index()]
    }

    fn emit(&mut self, instruction: Instruction) -> Label {
        self.instructions.push(instruction);
        Label::new(self.instructions.len() - 1)
    }

    fn compile(&mut self, arena: &Arena, program: Program, then: Label) -> Work<Label> {
        arena.budget.ticks(4)?;
        if let Some(&known) = self.known.get(&(program, then)) {
            return Ok(known);
        }
        let label = deep(|| -> Work<_> {
            Ok(match arena.programs.view(program) {
                RegexView::One => then,
                RegexView::Zero => self.emit(Instruction::Test(Formula::FALSE, then)),
                RegexView::Leaf(Leaf::Test(test)) => self.emit(Instruction::Test(test, then)),
                RegexView::Leaf(Leaf::Action(action)) => self.emit(Instruction::Act(action, then)),
                RegexView::Seq(first, second) => {
                    let second = self.compile(arena, second, then)?;
                    self.compile(arena, first, second)?
                }
                RegexView::Sum(parts) => {
                    let parts = arena
                        .programs
                        .summands(parts)
                        .iter()
                        .map(|&it| self.compile(arena, it, then));
                    let fork = Instruction::Fork(parts.collect::<Work<_>>()?);
                    self.emit(fork)
                }
                RegexView::Star(body) => {
                    let head = self.emit(Instruction::Stop);
                    let body = self.compile(arena, body, head)?;
                    let fork = self.emit(Instruction::Fork(vec![body, then].into()));
                    self.instructions[head.index()] = Instruction::Head(fork);
                    self.heads.push(head);
                    head
                }
            })
        })?;
        self.known.insert((program, then), label);
        Ok(label)
    }
}
