//! Runs compiled code. Frames live in vectors, so depth never touches the native stack.

use std::io;

use super::Failure;
use super::code::{Address, Code, Instruction};
use super::console::Console;
use super::crash::{Cause, Crash};

/// What the frames of a run may take, however high `--max-depth` is.
pub const MAX_STACK_MIB: usize = 512;

/// What a run gets from outside.
pub struct Invocation<'i> {
    /// For `main`. Missing ones are 0, and extra ones are dropped.
    pub arguments: &'i [i32],
    pub max_depth: usize,
    pub console: Console<'i>,
}

/// A call that waits for its callee.
struct Caller {
    call: Address,
    base: u32,
}

/// What ends a run before `main` returns.
enum Stop {
    Crash(Cause, Address),
    Output(io::Error),
}

pub fn execute(code: &Code, invocation: Invocation) -> Result<i32, Failure> {
    let mut callers = Vec::new();
    run(code, invocation, &mut callers).map_err(|stop| match stop {
        Stop::Crash(cause, address) => {
            let addresses = callers.iter().map(|caller| caller.call).chain([address]);
            Failure::Crashed(Crash::new(cause, code, addresses))
        }
        Stop::Output(error) => Failure::Output(error),
    })
}

fn run(code: &Code, invocation: Invocation, callers: &mut Vec<Caller>) -> Result<i32, Stop> {
    let Invocation { arguments, max_depth, mut console } = invocation;
    let main = &code.routines[code.main];
    let mut globals = code.globals.clone();
    let mut stack: Vec<_> = arguments.iter().copied().take(main.arity).collect();
    stack.resize(main.frame_size as usize, 0);
    let (mut next, mut base) = (main.entry, 0);
    let mut frame = &mut stack[..];
    loop {
        let address = next;
        let crash = |cause| Stop::Crash(cause, address);
        let by_zero = || crash(Cause::DivisionByZero);
        next += 1;
        match code.instructions[address as usize] {
            Instruction::Set { to, value } => frame[to as usize] = value,
            Instruction::Copy { to, from } => frame[to as usize] = frame[from as usize],
            Instruction::Load { to, global } => frame[to as usize] = globals[global as usize],
            Instruction::Store { global, from } => globals[global as usize] = frame[from as usize],
            Instruction::Compute { operation, to, left, right } => {
                let (left, right) = (frame[left as usize], frame[right as usize]);
                frame[to as usize] = operation.apply(left, right).ok_or_else(by_zero)?;
            }
            Instruction::ComputeWithConstant { operation, to, left, right } => {
                let left = frame[left as usize];
                frame[to as usize] = operation.apply(left, right).ok_or_else(by_zero)?;
            }
            Instruction::Jump { target } => next = target,
            Instruction::JumpIfZero { test, target } if frame[test as usize] == 0 => next = target,
            Instruction::JumpUnlessZero { test, target } if frame[test as usize] != 0 => {
                next = target;
            }
            Instruction::JumpIfZero { .. } | Instruction::JumpUnlessZero { .. } => {}
            Instruction::Call { routine, base: offset } => {
                let (callee, callee_base) = (&code.routines[routine as usize], base + offset);
                let height = (callee_base + callee.frame_size) as usize;
                make_room(&mut stack, height, callers.len() + 1, max_depth).map_err(crash)?;
                callers.push(Caller { call: address, base });
                (next, base) = (callee.entry, callee_base);
                frame = &mut stack[base as usize..];
            }
            Instruction::Return { from } => {
                frame[0] = frame[from as usize];
                let Some(caller) = callers.pop() else { return Ok(frame[0]) };
                (next, base) = (caller.call + 1, caller.base);
                frame = &mut stack[base as usize..];
            }
            Instruction::Read { to } => {
                console.prompt().map_err(Stop::Output)?;
                frame[to as usize] = console.read().map_err(Cause::Input).map_err(crash)?;
            }
            Instruction::Write { slot } => {
                console.write(std::mem::take(&mut frame[slot as usize])).map_err(Stop::Output)?;
            }
        }
    }
}

/// Lets one more call join the `depth` that are under way, and gives `stack` this `height`.
#[inline(always)]
fn make_room(
    stack: &mut Vec<i32>,
    height: usize,
    depth: usize,
    max_depth: usize,
) -> Result<(), Cause> {
    if depth >= max_depth {
        return Err(Cause::TooDeep(max_depth));
    }
    if height * size_of::<i32>() + depth * size_of::<Caller>() > MAX_STACK_MIB << 20 {
        return Err(Cause::OutOfStack);
    }
    if height > stack.len() {
        stack.resize(height, 0);
    }
    Ok(())
}
