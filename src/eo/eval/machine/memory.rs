//! What can change during a run: the blocks of `malloc`, and the cells of older releases.

use rustc_hash::FxHashMap;

use super::atoms::BYTES_PER_STEP;
use super::stack::Frame;
use super::{Demand, Host, Machine, ObjectRef, Slot, Step, Stop, Task, Value};
use crate::eo::data::{Class, Datum};
use crate::eo::eval::functions::{Computed, Fault, MAX_BYTES, natural};
use crate::eo::eval::symbolic::Symbolic;
use crate::eo::link::native::{Access, Function, OnBytes};
use crate::eo::lower::NodeId;
use crate::eo::name::Name;

/// The slot of the fallback of `chunk.read`.
const CANNOT_READ: u32 = 2;

#[derive(Clone, Default)]
pub struct Memory {
    /// Goes up with each read, write and output.
    pub clock: u32,
    /// Whether the run has read any cell.
    pub has_been_read: bool,
    /// Whether it has evaluated an old `!` or `'`, which must not see a later write to a cell.
    pub has_snapshot: bool,

    /// The first expression that gave text which the core cannot compute.
    pub unknown_text: Option<NodeId>,
    /// A block lives as long as its scope runs, so they form a stack.
    blocks: Vec<Content>,
    /// The id of each. None is given twice, since `go` tells its labels apart by them.
    ids: Vec<usize>,
    allocations: usize,
    cells: FxHashMap<ObjectRef, Content>,
}

#[derive(Clone, Copy)]
struct Content {
    /// Data, or for a cage the `write` whose argument it holds.
    value: Value,
    /// When it last changed.
    clock: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    Block(usize),
    Cell(ObjectRef),
}

pub(super) struct Overwritten {
    place: Place,
    clock: u32,
    /// `None` if the place is new.
    value: Option<Value>,
}

impl Memory {
    pub fn get(&self, place: Place) -> Option<Value> {
        match place {
            Place::Block(id) => self.blocks.get(id).map(|content| content.value),
            Place::Cell(cell) => self.cells.get(&cell).map(|content| content.value),
        }
    }

    /// Changes what a place holds, as a proof does to stand for many runs.
    pub fn suppose(&mut self, place: Place, value: Value) {
        let content = match place {
            Place::Block(id) => self.blocks.get_mut(id),
            Place::Cell(cell) => self.cells.get_mut(&cell),
        };
        content.into_iter().for_each(|content| content.value = value);
    }

    /// Sorted.
    pub fn changed_since(&self, clock: u32) -> Vec<Place> {
        let blocks = self.blocks.iter().enumerate().map(|(id, it)| (Place::Block(id), it));
        let all = blocks.chain(self.cells.iter().map(|(&cell, it)| (Place::Cell(cell), it)));
        let mut changed: Vec<_> = all.filter(|it| it.1.clock > clock).map(|it| it.0).collect();
        changed.sort_unstable();
        changed
    }
    /// How many blocks and cells it has.
    pub fn size(&self) -> usize {
        self.blocks.len() + self.cells.len()
    }

    pub fn has_changed_since(&self, clock: u32) -> bool {
        self.blocks.iter().chain(self.cells.values()).any(|content| content.clock > clock)
    }

    pub(super) fn free(&mut self) {
        self.blocks.pop();
        self.ids.pop();
    }

    /// The place on the stack of the block with this id.
    fn position(&self, id: Datum) -> Computed<usize> {
        self.ids.binary_search(&natural(id)?).or(Err(Fault::Invalid("The block is not allocated")))
    }

    pub(super) fn tick(&mut self) -> u32 {
        self.clock = self.clock.saturating_add(1);
        self.clock
    }
}

impl<H: Host> Machine<'_, H> {
    /// The data that `place` held at `clock`. Inside a speculation there is no history to tell.
    pub fn held_at(&self, place: Place, clock: u32) -> Option<Datum> {
        let later = &self.history[self.history.partition_point(|it| it.clock <= clock)..];
        let value =
            later.iter().find(|it| it.place == place).map_or(self.memory.get(place), |it| it.value);
        value?.datum().filter(|_| self.symbols.path.is_none())
    }

    fn note_write(&mut self, place: Place) {
        if self.symbols.path.is_none() {
            self.history.push(Overwritten {
                place,
                clock: self.memory.clock,
                value: self.memory.get(place),
            });
        }
    }

    /// Makes unknown all that has changed since `clock`, except how large it is.
    pub fn forget_changes_since(&mut self, clock: u32) {
        let Memory { blocks, cells, .. } = &mut self.memory;
        for content in blocks.iter_mut().chain(cells.values_mut()).filter(|it| it.clock > clock) {
            content.value = match content.value {
                Value::Data(datum) => {
                    let size = self.symbols.size(datum, &self.heap.bytes);
                    Value::Data(self.symbols.add(Symbolic::bytes(size), datum.class))
                }
                _ => Value::Unknown(self.site.op),
            };
        }
    }

    /// Whether memory is still what `earlier` stands for. Newer blocks do not count.
    pub fn memory_fits(&self, earlier: &Memory) -> bool {
        let size = |datum| self.symbols.size(datum, &self.heap.bytes);
        let fits = |then: &Content, now: &Content| match (then.value, now.value) {
            (Value::Unknown(_), _) => true,
            (Value::Data(then), Value::Data(now)) if then.is_symbolic() => size(then) == size(now),
            (Value::Data(then), Value::Data(now)) => self.heap.bytes.are_equal(then, now),
            (then, now) => then == now,
        };
        let Memory { blocks, cells, .. } = &self.memory;
        earlier.blocks.iter().zip(blocks).all(|(then, now)| fits(then, now))
            && cells
                .iter()
                .all(|(cell, now)| earlier.cells.get(cell).is_some_and(|then| fits(then, now)))
    }

    pub(super) fn access(&mut self, atom: ObjectRef, access: Access, operands: &[Datum]) -> Step {
        let clock = self.memory.tick();
        let result = match access {
            Access::LoadData | Access::LoadObject => return self.load(atom),
            Access::StoreData => return self.store(atom, Value::Data(operands[0]), clock),
            Access::StoreObject => return self.store(atom, Value::Object(atom), clock),
            Access::StoreValue => {
                self.run.frames.push(Frame::Store { atom });
                return self.argument(atom, 0);
            }
            Access::Allocate => match self.reserve(operands[0]) {
                Ok(id) => return self.run_scope(atom, id),
                Err(fault) => Err(fault),
            },
            Access::Resize => match self.resize(operands[0], operands[1]) {
                Ok(()) => return Ok(Task::Return(self.parent(atom))),
                Err(fault) => Err(fault),
            },
            Access::Size => self
                .block(operands[0])
                .and_then(|block| self.call(Function::Bytes(OnBytes::Size), &[block])),
            Access::Read => self.read_block(operands[0], operands[1], operands[2]),
            Access::Write | Access::WriteAndGrow => {
                self.write(operands[0], operands[1], operands[2], access).map(|()| Datum::TRUE)
            }
        };
        match result {
            Ok(datum) => Ok(Task::Return(Value::Data(datum))),
            Err(fault) => self.refuse(atom, fault, CANNOT_READ),
        }
    }

    fn load(&mut self, cell: ObjectRef) -> Step {
        self.memory.has_been_read = true;
        match self.memory.cells.get(&cell).map(|content| content.value) {
            Some(Value::Object(write)) => self.argument(write, 0),
            Some(value) => Ok(Task::Return(value)),
            // Some other method may have written to it.
            None if self.heap.slot(cell, 0) == Slot::Empty
                && let Some(value) = H::stand_in(self) =>
            {
                Ok(Task::Return(value))
            }
            None => self.argument(cell, 0),
        }
    }

    /// Has the cell of `write` hold `value`, which its argument gave.
    pub(super) fn store_value(&mut self, write: ObjectRef, value: Value) -> Step {
        let clock = self.memory.tick();
        self.heap.set(write, 0, Slot::Ready(value));
        self.store(write, Value::Object(write), clock)
    }

    fn store(&mut self, write: ObjectRef, value: Value, clock: u32) -> Step {
        let cell = self.parent(write).object().filter(|_| !self.memory.has_snapshot);
        let cell = cell.ok_or(Stop::Unknown(self.site.op))?;
        self.note_write(Place::Cell(cell));
        let content = self.memory.cells.entry(cell).or_insert(Content { value, clock });
        if content.value != value {
            *content = Content { value, clock };
        }
        Ok(Task::Return(Value::Data(value.datum().unwrap_or(Datum::TRUE))))
    }

    /// Gives the id of a new block of zeros.
    fn reserve(&mut self, size: Datum) -> Computed {
        let value = Value::Data(self.padded(&[], natural(size)?)?);
        self.note_write(Place::Block(self.memory.blocks.len()));
        let Memory { blocks, ids, allocations, clock, .. } = &mut self.memory;
        *allocations += 1;
        blocks.push(Content { value, clock: *clock });
        ids.push(*allocations);
        Ok(Datum::number(*allocations as f64))
    }

    /// Runs the scope of a `malloc` on the newest block, and then frees that.
    fn run_scope(&mut self, atom: ObjectRef, id: Datum) -> Step {
        let formation = self.runtime_object(Name::CHUNK).and_then(|it| self.code.formation(it));
        let formation = formation.filter(|&it| self.code[it].voids > 0);
        let id = Slot::Ready(Value::Data(id));
        let chunk = self.top_level_object(formation.ok_or(Stop::Unknown(self.site.op))?, [id]);
        self.run.frames.extend([
            Frame::Free,
            Frame::AsBytes,
            Frame::Ask { demand: Demand::Dataize, site: self.site },
            Frame::ApplyTo(Value::Object(chunk)),
        ]);
        self.argument(atom, 1)
    }

    fn block(&self, id: Datum) -> Computed {
        self.memory.blocks[self.memory.position(id)?].value.datum().ok_or(Fault::Undecided)
    }

    fn read_block(&mut self, id: Datum, offset: Datum, length: Datum) -> Computed {
        let block = self.block(id)?;
        self.call(Function::Bytes(OnBytes::Slice), &[block, offset, length])
    }

    /// `bytes`, cut or filled with zeros to `size`.
    fn padded(&mut self, bytes: &[u8], size: usize) -> Computed {
        if size > MAX_BYTES {
            return Err(Fault::TooLarge);
        }
        let mut padded = bytes.to_vec();
        padded.resize(size, 0);
        self.steps += size as u64 / BYTES_PER_STEP;
        Ok(self.heap.bytes.add(&padded, Class::Bytes))
    }

    fn resize(&mut self, id: Datum, size: Datum) -> Computed<()> {
        let old = self.block(id).and_then(known)?;
        let bytes = self.heap.bytes.get(&old).to_vec();
        let new = self.padded(&bytes, natural(size)?)?;
        self.replace(id, new)
    }

    fn write(&mut self, id: Datum, offset: Datum, data: Datum, access: Access) -> Computed<()> {
        let (old, offset) = (self.block(id)?, natural(offset)?);
        let size = |datum| self.symbols.size(datum, &self.heap.bytes).as_constant();
        if offset == 0 && size(old).is_some() && size(old) == size(data) {
            return self.replace(id, data.as_class(Class::Bytes));
        }
        let (old, data) = (known(old)?, known(data)?);
        let (mut bytes, data) = (self.heap.bytes.get(&old).to_vec(), self.heap.bytes.get(&data));
        if access == Access::WriteAndGrow {
            bytes.resize(bytes.len().max(offset + data.len()).min(MAX_BYTES), 0);
        }
        let place = bytes.get_mut(offset..offset + data.len());
        place.ok_or(Fault::Invalid("The data does not fit the block"))?.copy_from_slice(data);
        let new = self.padded(&bytes, bytes.len())?;
        self.replace(id, new)
    }

    fn replace(&mut self, id: Datum, new: Datum) -> Computed<()> {
        if !self.heap.bytes.are_equal(self.block(id)?, new) {
            let (position, clock) = (self.memory.position(id)?, self.memory.clock);
            self.note_write(Place::Block(position));
            self.memory.blocks[position] = Content { value: Value::Data(new), clock };
        }
        Ok(())
    }
}

fn known(datum: Datum) -> Computed {
    if datum.is_symbolic() { Err(Fault::Undecided) } else { Ok(datum) }
}
