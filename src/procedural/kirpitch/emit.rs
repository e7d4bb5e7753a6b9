//! Writing the instructions of one function, with its frame modelled as a stack of operands.

use super::code::{Address, Code, Instruction, Operation, Slot};
use super::resolve::Place;
use crate::source::Location;

/// A constant or a variable is not copied to its position on the stack until that is needed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operand {
    Constant(i32),
    In(Slot),
}

pub struct Emitter<'c> {
    code: &'c mut Code,
    /// What the next instructions are compiled from.
    pub site: Location,
    /// The variables in scope, then the operands. Each has the slot of its position reserved.
    stack: Vec<Operand>,
    pub frame_size: u32,
}

impl<'c> Emitter<'c> {
    pub fn new(code: &'c mut Code, site: Location) -> Self {
        Self { code, site, stack: Vec::new(), frame_size: 0 }
    }

    pub fn next_address(&self) -> Address {
        self.code.instructions.len() as Address
    }

    pub fn emit(&mut self, instruction: Instruction) -> Address {
        self.code.instructions.push(instruction);
        self.code.sites.push(self.site);
        self.next_address() - 1
    }

    /// Makes the jump at `address` lead to the next instruction.
    pub fn land(&mut self, address: Address) {
        let here = self.next_address();
        if let Instruction::Jump { target }
        | Instruction::JumpIfZero { target, .. }
        | Instruction::JumpUnlessZero { target, .. } =
            &mut self.code.instructions[address as usize]
        {
            *target = here;
        }
    }

    /// The first slot that is free.
    pub fn height(&self) -> Slot {
        self.stack.len() as Slot
    }

    pub fn truncate(&mut self, height: Slot) {
        self.stack.truncate(height as usize);
    }

    pub fn push(&mut self, operand: Operand) {
        self.stack.push(operand);
        self.frame_size = self.frame_size.max(self.height());
    }

    /// Takes the next slot, for a value that an instruction or the caller puts there.
    pub fn push_slot(&mut self) -> Slot {
        let slot = self.height();
        self.push(Operand::In(slot));
        slot
    }

    pub fn pop(&mut self) -> Operand {
        self.stack.pop().expect("every expression leaves its value on the stack")
    }

    /// Pops an operand as a slot to read.
    pub fn pop_slot(&mut self) -> Slot {
        let operand = self.pop();
        self.readable(operand)
    }

    /// Puts the top operand in its own slot, where no later assignment changes it.
    pub fn settle(&mut self) -> Slot {
        let operand = self.pop();
        let own = self.push_slot();
        self.copy(operand, own);
        own
    }

    pub fn load(&mut self, place: Place) {
        match place {
            Place::Local(slot) => self.push(Operand::In(slot)),
            Place::Global(global) => {
                let to = self.push_slot();
                self.emit(Instruction::Load { to, global });
            }
            Place::Temporary => {}
        }
    }

    /// Writes the top operand to `place`, and leaves it on the stack.
    pub fn store(&mut self, place: Place) {
        let value = self.pop();
        match place {
            Place::Local(slot) => self.copy(value, slot),
            Place::Global(global) => {
                let from = self.readable(value);
                self.emit(Instruction::Store { global, from });
            }
            Place::Temporary => {}
        }
        self.push(value);
    }

    /// Replaces the two top operands by their result, which is also written to `place`.
    pub fn compute(&mut self, operation: Operation, place: Place) {
        let (right, left) = (self.pop(), self.pop_slot());
        let to = if let Place::Local(slot) = place { slot } else { self.height() };
        self.emit(match right {
            Operand::In(right) => Instruction::Compute { operation, to, left, right },
            Operand::Constant(right) => {
                Instruction::ComputeWithConstant { operation, to, left, right }
            }
        });
        self.push(Operand::In(to));
        self.store(place);
    }

    /// A constant goes to the first free slot, which its own position had reserved.
    fn readable(&mut self, operand: Operand) -> Slot {
        let Operand::In(slot) = operand else {
            self.copy(operand, self.height());
            return self.height();
        };
        slot
    }

    fn copy(&mut self, operand: Operand, to: Slot) {
        match operand {
            Operand::Constant(value) => _ = self.emit(Instruction::Set { to, value }),
            Operand::In(from) if from != to => _ = self.emit(Instruction::Copy { to, from }),
            Operand::In(_) => {}
        }
    }
}
