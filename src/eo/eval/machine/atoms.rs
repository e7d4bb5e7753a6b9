//! Running atoms: first their operands, then what they compute.

use super::stack::Frame;
use super::{Demand, Failure, Host, Machine, ObjectRef, Slot, Step, Stop, Task, Value};
use crate::eo::budget;
use crate::eo::data::{Class, Datum};
use crate::eo::eval::format;
use crate::eo::eval::functions::{self, Computed, Fault};
use crate::eo::eval::symbolic::linear::Linear;
use crate::eo::eval::symbolic::range::Range;
use crate::eo::eval::symbolic::{Reliance, Symbolic};
use crate::eo::link::native::{Arithmetic, Function, Native, OnBytes, Operand};
use crate::eo::lower::{FormationId, NodeId};
use crate::eo::name::Name;

/// An operation on symbols takes about as long as so many steps.
const SYMBOLIC_STEPS: u64 = 16;

/// How many bytes are copied in one step.
pub const BYTES_PER_STEP: u64 = 32;

impl<H: Host> Machine<'_, H> {
    #[inline]
    pub fn atom(&self, object: ObjectRef) -> Option<Native> {
        self.code.built_in(self.heap.objects[object].formation).atom
    }

    /// Gathers the operands from `index` on, and computes once they are all there.
    pub(super) fn compute(&mut self, atom: ObjectRef, mut index: u8) -> Step {
        let Some(native) = self.atom(atom) else { return Err(Stop::Unknown(self.site.op)) };
        if native == Native::Throw && index == 0 && self.is_recovering() {
            return Err(Stop::Failed(Failure::Thrown(atom)));
        }
        let operands = native.operands();
        while let Some(&operand) = operands.get(usize::from(index)) {
            let operand = match operand {
                Operand::ArgumentAsI64(slot) if self.stands_in_for_i64(atom) => {
                    Operand::Argument(slot)
                }
                _ => operand,
            };
            if let (Native::Connective { goes_on }, 1, Some(&first)) =
                (native, index, self.run.operands.last())
                && self.is_true(first)? != goes_on
            {
                self.run.operands.pop();
                return Ok(Task::Return(Value::Data(Datum::bool(!goes_on))));
            }
            let Some(datum) = self.at_hand(atom, operand) else {
                self.run.frames.push(Frame::Operand { atom, index });
                return self.fetch(atom, operand);
            };
            self.run.operands.push(datum);
            index += 1;
        }
        if let Some(path) = &mut self.symbols.path {
            path.site = Some(self.heap.objects[atom].origin.op);
            if self.run.operands.last().is_some_and(|it| it.class == Class::Any) {
                path.reliance = path.reliance.max(reliance_of(native));
            }
        }
        let mut data = [Datum::TRUE; 3];
        for datum in data[..operands.len()].iter_mut().rev() {
            *datum = self.run.operands.pop().unwrap_or(Datum::TRUE);
        }
        if let [_, Operand::ArgumentAsI64(_)] = operands
            && !matches!(data[1].class, Class::I64 | Class::Bytes)
        {
            self.decline(atom);
        }
        self.finish(atom, native, &data[..operands.len()])
    }

    /// Whether `atom` is a shortcut for the sources' `i64`. Only those can tell whether another kind
    /// of operand is converted, or taken as bytes.
    fn stands_in_for_i64(&self, atom: ObjectRef) -> bool {
        self.sources.class(Class::I64).is_some()
            && self.code.is_in_core(self.heap.objects[atom].formation)
    }

    #[inline]
    pub(super) fn take_operand(&mut self, atom: ObjectRef, index: u8, value: Value) -> Step {
        self.run.operands.push(value.datum().ok_or(Stop::Unknown(self.site.op))?);
        self.compute(atom, index + 1)
    }

    #[inline]
    fn is_true(&mut self, datum: Datum) -> Result<bool, Stop> {
        self.symbols.is_true(datum).map_err(|_| Stop::Unknown(self.site.op))
    }

    /// The operand, if it is data already.
    #[inline]
    fn at_hand(&self, atom: ObjectRef, operand: Operand) -> Option<Datum> {
        let object = &self.heap.objects[atom];
        match operand {
            Operand::Receiver => object.parent?.datum(),
            Operand::Argument(slot)
            | Operand::ArgumentAsBytes(slot)
            | Operand::ArgumentAsI64(slot)
                if slot < self.code[object.formation].voids
                    && let Slot::Ready(value) = self.heap.slot(atom, slot) =>
            {
                value
                    .datum()
                    .filter(|it| it.class == Class::I64 || operand != Operand::ArgumentAsI64(slot))
            }
            _ => None,
        }
    }

    fn fetch(&mut self, atom: ObjectRef, operand: Operand) -> Step {
        let site = self.heap.objects[atom].origin;
        self.site = site;
        self.run.frames.push(Frame::Ask { demand: Demand::Dataize, site });
        match (operand, self.parent(atom)) {
            (Operand::Argument(slot), _) => self.argument(atom, slot),
            (Operand::ArgumentAsBytes(slot) | Operand::ArgumentAsI64(slot), _) => {
                let name = if operand == Operand::ArgumentAsI64(slot) {
                    Name::AS_I64
                } else {
                    Name::AS_BYTES
                };
                self.run.frames.push(Frame::Ask { demand: Demand::Take(name.into()), site });
                self.argument(atom, slot)
            }
            (Operand::ReceiverId, Value::Object(chunk)) => self.argument(chunk, 0),
            (_, receiver) => Ok(Task::Return(receiver)),
        }
    }

    #[inline]
    fn finish(&mut self, atom: ObjectRef, native: Native, operands: &[Datum]) -> Step {
        H::compute(self, atom, native, operands)?;
        let datum = match native {
            Native::Function(function)
                if self.may_be_no_text(function, operands[0]) && self.would_be_caught() =>
            {
                return Err(Stop::Unknown(self.site.op));
            }
            Native::Function(function) => return self.calculate(atom, function, operands),
            Native::OfArguments(real) => {
                return self.calculate(atom, Function::Real(real), operands);
            }
            Native::Written(body) => return Ok(Task::Return(self.written(atom, body))),
            Native::IsRegex | Native::RegexMatch | Native::Scan => {
                let matched = match *operands {
                    [expression, text, from] => self.regex_match([expression, text, from]),
                    [format, text] => self.scan(format, text),
                    _ => self.is_regex(operands[0]),
                };
                return matched
                    .map(Task::Return)
                    .or_else(|fault| self.refuse(atom, fault, u32::MAX));
            }
            Native::Before => operands[0],
            Native::Memory(access) => return self.access(atom, access, operands),
            Native::If => {
                let holds = self.is_true(operands[0])?;
                return self.argument(atom, u32::from(!holds));
            }
            Native::Then => return self.argument(atom, 1),
            Native::Recovered | Native::Caught => {
                let operands = self.run.operands.len() as u32;
                let demand =
                    if native == Native::Caught { Demand::Dataize } else { Demand::Normalize };
                self.run.frames.extend([
                    Frame::Recover { atom, operands },
                    Frame::Ask { demand, site: self.site },
                ]);
                return self.argument(atom, 0);
            }
            Native::Throw | Native::Bottom => {
                return Err(Stop::Failed(Failure::Raised(operands.first().copied())));
            }
            Native::Connective { .. } => Datum::bool(self.is_true(operands[1])?),
            Native::Assert => self.assert(atom, operands[0])?,
            Native::Arbitrary => self.symbols.arbitrary(),
            Native::Dataized => operands[0].as_class(Class::Bytes),
            Native::Output => {
                self.print(operands[0]);
                Datum::TRUE
            }
            Native::Placeholders => match format::placeholders(operands[0], &self.heap.bytes) {
                Ok(count) => count,
                Err(fault) => return self.refuse(atom, fault, 1),
            },
            Native::Filled => {
                let text = format::filled(operands[0], operands[1], &mut self.heap.bytes);
                text.or_else(|_| self.unknown_text(atom))?
            }
            Native::Formatted => match format::finished(operands[0], &mut self.heap.bytes) {
                Err(Fault::Undecided) => self.unknown_text(atom)?,
                Err(fault) => return self.refuse(atom, fault, 1),
                Ok(text) => text,
            },
        };
        Ok(Task::Return(Value::Data(datum)))
    }

    #[inline]
    fn calculate(&mut self, atom: ObjectRef, function: Function, operands: &[Datum]) -> Step {
        let code = self.code;
        let result = match self.call(function, operands) {
            _ if let Function::Bytes(it @ (OnBytes::TextLength | OnBytes::TextSlice)) =
                function
                && code.release.counts_utf16()
                && let Some(result) = functions::in_utf16(it, operands, &mut self.heap.bytes) =>
            {
                result
            }
            Ok(_) if self.doubts_the_release && is_rounded_by_release(function, operands[0]) => {
                Err(Fault::Undecided)
            }
            Ok(_) if self.symbols.has_integers && reads_the_bits_of_an_int(function, operands) => {
                Err(Fault::Undecided)
            }
            Err(Fault::Invalid(_) | Fault::Refused(_))
                if code.built_in(self.heap.objects[atom].formation).is_lenient =>
            {
                functions::lenient(function, operands, &mut self.heap.bytes)
            }
            result => result,
        };
        match result {
            Ok(datum) => Ok(Task::Return(Value::Data(datum))),
            Err(fault) => self.refuse(atom, fault, function.arity() as u32),
        }
    }

    /// An object of `body`, with the `^` and the arguments of `atom`.
    fn written(&mut self, atom: ObjectRef, body: FormationId) -> Value {
        let object = self.heap.objects[atom];
        let slots = 0..self.code[object.formation].voids;
        let arguments = slots.map(|slot| self.heap.slot(atom, slot).for_another_object());
        let slots: Vec<_> = [Slot::Ready(self.parent(atom))].into_iter().chain(arguments).collect();
        Value::Object(self.top_level_object(body, slots))
    }

    fn print(&mut self, text: Datum) {
        self.memory.tick();
        if let Some(printed) = self.printed.as_mut().filter(|_| self.symbols.path.is_none()) {
            let bytes = if text.is_symbolic() {
                b"(text that Odin cannot spell)\n"
            } else {
                self.heap.bytes.get(&text)
            };
            printed.extend(bytes.iter().take(budget::PRINTED.saturating_sub(printed.len())));
        }
    }

    /// Stands for text that only the library could spell.
    fn unknown_text(&mut self, atom: ObjectRef) -> Result<Datum, Stop> {
        if self.would_be_caught() {
            return Err(Stop::Unknown(self.site.op));
        }
        self.decline(atom);
        let own = |op: &NodeId| self.code.user_node(*op).is_some();
        let caller = || self.activations().rev().map(|it| it.site.op).find(own);
        self.memory.unknown_text = self.memory.unknown_text.or_else(caller);
        Ok(self.symbols.add(Symbolic::bytes(Linear::within(Range::NOT_NEGATIVE)), Class::Text))
    }

    /// Whether `function` counts the characters of a symbol that need not be UTF-8.
    #[inline]
    fn may_be_no_text(&self, function: Function, receiver: Datum) -> bool {
        use OnBytes::{IndexOf, LastIndexOf, TextLength};
        receiver.is_symbolic()
            && matches!(function, Function::Bytes(TextLength | IndexOf | LastIndexOf))
            && self.symbols.text(receiver, &self.heap.bytes).length.is_none()
    }

    /// Whether a failure here could end the loop of a proof with a value. Any other gives none, so a
    /// proof may take it not to happen.
    fn would_be_caught(&self) -> bool {
        self.symbols.path.is_some() && (self.is_caught_outside || self.is_recovering())
    }

    pub fn is_recovering(&self) -> bool {
        self.run.frames.iter().any(|frame| matches!(frame, Frame::Recover { .. }))
    }

    /// Notes that the shortcut which `atom` serves had no result.
    fn decline(&mut self, atom: ObjectRef) {
        if self.symbols.path.is_none() {
            self.declined =
                self.declined.with(self.code.shortcut_through(self.heap.objects[atom].formation));
        }
    }

    #[inline]
    pub(super) fn call(&mut self, function: Function, operands: &[Datum]) -> Computed {
        if operands.iter().any(|it| it.is_symbolic()) || self.symbols.leaves_open(function) {
            self.steps += SYMBOLIC_STEPS;
            return self.symbols.compute(function, operands, &mut self.heap.bytes);
        }
        if let Function::Bytes(operation) = function {
            if matches!(operation, OnBytes::Contains | OnBytes::IndexOf | OnBytes::LastIndexOf) {
                self.symbols.note_needle(self.heap.bytes.get(&operands[1]));
            }
            let size: usize =
                operands.iter().map(|operand| self.heap.bytes.get(operand).len()).sum();
            self.steps += size as u64 / BYTES_PER_STEP;
        }
        functions::compute(function, operands, &mut self.heap.bytes)
    }

    fn assert(&mut self, atom: ObjectRef, condition: Datum) -> Result<Datum, Stop> {
        self.site = self.heap.objects[atom].origin;
        match self.symbols.is_true(condition) {
            Ok(true) => Ok(Datum::TRUE),
            Ok(false) if condition.as_number().is_none() => {
                Err(Stop::Failed(Failure::Invalid("The assertion does not hold")))
            }
            _ => Err(Stop::Unknown(self.site.op)),
        }
    }

    /// The outcome of an atom without a result. Its fallback, if it has one, is in this slot.
    #[cold]
    pub(super) fn refuse(&mut self, atom: ObjectRef, fault: Fault, fallback: u32) -> Step {
        let object = self.heap.objects[atom];
        self.site = object.origin;
        self.decline(atom);
        match fault {
            Fault::Refused(message) if fallback < self.code[object.formation].voids => {
                let message = self.heap.bytes.add(message.as_bytes(), Class::Text);
                self.run.frames.push(Frame::ApplyTo(Value::Data(message)));
                self.argument(atom, fallback)
            }
            Fault::Refused(message) | Fault::Invalid(message) => {
                Err(Stop::Failed(Failure::Invalid(message)))
            }
            // Whatever a function gives, it does not fail.
            Fault::Undecided
                if matches!(self.atom(atom), Some(Native::Function(_)))
                    && let Some(value) = H::stand_in(self) =>
            {
                Ok(Task::Return(value))
            }
            Fault::Undecided => Err(Stop::Unknown(object.origin.op)),
            Fault::TooLarge => Err(Stop::OutOfMemory),
        }
    }
}

/// Whether it is the `floor` of a negative fraction, which older releases round up.
#[inline]
fn is_rounded_by_release(function: Function, receiver: Datum) -> bool {
    function == Function::Number(Arithmetic::Floor)
        && receiver.as_number().is_some_and(|it| it < 0.0 && it.fract() != 0.0)
}

/// An `int` is held as a double, so its bytes are not those that EO has.
fn reads_the_bits_of_an_int(function: Function, operands: &[Datum]) -> bool {
    use OnBytes::{And, Left, Not, Or, Right, Slice, Xor};
    let may_be_an_int =
        |it: &Datum| it.as_number().is_some_and(|it| it != 0.0 && it.fract() == 0.0);
    match function {
        Function::Bytes(And | Or | Xor) => operands.iter().any(may_be_an_int),
        Function::Bytes(Not | Left | Right | Slice) => may_be_an_int(&operands[0]),
        _ => false,
    }
}

/// What an atom tells by taking an arbitrary object as it is.
fn reliance_of(native: Native) -> Reliance {
    match native {
        Native::Then => Reliance::Effect,
        Native::If | Native::Connective { .. } => Reliance::Condition,
        Native::Function(Function::Bytes(OnBytes::AsBool)) => Reliance::Condition,
        _ => Reliance::Data,
    }
}
