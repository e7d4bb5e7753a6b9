//! A compiled program: instructions on the numbered slots of a call frame.

use crate::source::Location;

/// A frame holds the parameters, then the other variables, then values under computation.
pub type Slot = u32;

/// The position of an instruction.
pub type Address = u32;

#[derive(Default)]
pub struct Code {
    pub instructions: Vec<Instruction>,
    /// What each instruction was compiled from.
    pub sites: Vec<Location>,
    /// In the order of their entries.
    pub routines: Vec<Routine>,
    /// Their initial values.
    pub globals: Vec<i32>,
    pub main: usize,
}

pub struct Routine {
    pub name: String,
    pub entry: Address,
    pub arity: usize,
    pub frame_size: u32,
}

impl Code {
    /// The index of the routine that holds `address`.
    pub fn routine_at(&self, address: Address) -> usize {
        self.routines.partition_point(|routine| routine.entry <= address) - 1
    }
}

#[derive(Clone, Copy, Debug)]
#[rustfmt::skip]
pub enum Instruction {
    Set { to: Slot, value: i32 },
    Copy { to: Slot, from: Slot },
    Load { to: Slot, global: u32 },
    Store { global: u32, from: Slot },
    Compute { operation: Operation, to: Slot, left: Slot, right: Slot },
    ComputeWithConstant { operation: Operation, to: Slot, left: Slot, right: i32 },
    Jump { target: Address },
    JumpIfZero { test: Slot, target: Address },
    JumpUnlessZero { test: Slot, target: Address },
    /// The callee's frame starts at `base`, where the arguments lie. Its result lands there too.
    Call { routine: u32, base: Slot },
    Return { from: Slot },
    Read { to: Slot },
    /// Prints the number in `slot`, and leaves the result 0 there.
    Write { slot: Slot },
}

#[derive(Clone, Copy, Debug)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

impl Operation {
    /// `None` for a division by zero.
    #[inline(always)]
    pub fn apply(self, left: i32, right: i32) -> Option<i32> {
        Some(match self {
            Self::Add => left.wrapping_add(right),
            Self::Subtract => left.wrapping_sub(right),
            Self::Multiply => left.wrapping_mul(right),
            Self::Divide | Self::Remainder if right == 0 => return None,
            Self::Divide => left.wrapping_div(right),
            Self::Remainder => left.wrapping_rem(right),
            Self::Equal => (left == right).into(),
            Self::NotEqual => (left != right).into(),
            Self::Less => (left < right).into(),
            Self::LessEqual => (left <= right).into(),
            Self::Greater => (left > right).into(),
            Self::GreaterEqual => (left >= right).into(),
        })
    }
}
