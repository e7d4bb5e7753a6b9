//! Runs compiled code. Frames live in vectors, so depth never touches the native stack.

use super::code::{Address, Code, Instruction};
use super::crash::{Cause, Crash};

/// What the frames of a run may take, however high `--max-depth` is.
pub const MAX_STACK_MIB: usize = 512;

/// A call that waits for its callee.
struct Caller {
    call: Address,
    base: u32,
}

pub fn execute(code: &Code, max_depth: usize) -> Result<i32, Crash> {
    let mut callers = Vec::new();
    run(code, max_depth, &mut callers).map_err(|(cause, address)| {
        Crash::new(cause, code, callers.iter().map(|caller| caller.call).chain([address]))
    })
}

fn run(code: &Code, max_depth: usize, callers: &mut Vec<Caller>) -> Result<i32, (Cause, Address)> {
    let main = &code.routines[code.main];
    let mut globals = code.globals.clone();
    let mut stack = vec![0; main.frame_size as usize];
    let (mut next, mut base) = (main.entry, 0);
    let mut frame = &mut stack[..];
    loop {
        let address = next;
        let by_zero = (Cause::DivisionByZero, address);
        next += 1;
        match code.instructions[address as usize] {
            Instruction::Set { to, value } => frame[to as usize] = value,
            Instruction::Copy { to, from } => frame[to as usize] = frame[from as usize],
            Instruction::Load { to, global } => frame[to as usize] = globals[global as usize],
            Instruction::Store { global, from } => globals[global as usize] = frame[from as usize],
            Instruction::Compute { operation, to, left, right } => {
                let (left, right) = (frame[left as usize], frame[right as usize]);
                frame[to as usize] = operation.apply(left, right).ok_or(by_zero)?;
            }
            Instruction::ComputeWithConstant { operation, to, left, right } => {
                frame[to as usize] = operation.apply(frame[left as usize], right).ok_or(by_zero)?;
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
                make_room(&mut stack, height, callers.len() + 1, max_depth)
                    .map_err(|cause| (cause, address))?;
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
