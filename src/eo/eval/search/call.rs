//! The expression that calls an entry from outside: `(crate 1).stacked`.

use super::candidates::{Sort, sort_of};
use super::entries::{Entry, Role};
use super::inputs::Inputs;
use crate::eo::calls::Program;
use crate::eo::data::Class;
use crate::eo::eval::machine::{Demand, Machine, Slot, Task};
use crate::eo::link::{Image, Shortcuts};
use crate::eo::lower::{AttributeId, AttributeRole, Code, FormationId};
use crate::eo::semantics::Selector;

pub struct Call {
    pub entry: Entry,
    /// The attributes that lead to the entry, each with how many inputs it takes.
    path: Vec<(AttributeId, u32)>,
    /// The kind of the outermost object.
    pub sort: Option<Sort>,
    /// Whether that is an input itself, as the number of `5.abs` is.
    pub starts_at_input: bool,
}

impl Call {
    pub fn new(program: &Program<'_>, entry: Entry) -> Self {
        let code = program.image();
        let mut members: Vec<_> =
            std::iter::successors(Some(entry.attribute), |&it| outer(code, it)).collect();
        members.reverse();
        let sort = code.formation(members[0]).map(|formation| sort_of(code, formation));
        let is_test = entry.role == Role::Test;
        let is_on_literal =
            !is_test && members.len() > 1 && matches!(sort, Some(Sort::Data(_) | Sort::Tuple));
        // Where the receiver is only a first argument, it may be of any kind: `string.as-decimal 5`.
        let is_bare =
            is_on_literal && code.formation(members[1]).is_some_and(|it| code[it].takes_receiver);
        let starts_at_input = is_on_literal && !is_bare;
        let inputs =
            |(at, member): (usize, AttributeId)| match code.formation(member).map(|it| &code[it]) {
                _ if at == 0 && is_on_literal => (member, u32::from(starts_at_input)),
                Some(formation) if at == 1 && is_bare => (member, formation.voids),
                Some(formation) if !is_test => {
                    (member, formation.voids - u32::from(formation.takes_receiver))
                }
                _ => (member, 0),
            };
        let path = members.into_iter().enumerate().map(inputs).collect();
        Self { entry, path, sort, starts_at_input }
    }

    pub fn input_count(&self) -> u32 {
        self.path.iter().map(|&(_, count)| count).sum()
    }

    /// The void attribute that each input fills.
    pub fn voids(&self, code: &Code) -> Vec<Option<AttributeId>> {
        let of_member = |(at, &(member, count)): (usize, &(AttributeId, u32))| {
            let formation = code.formation(member).filter(|_| at > 0 || !self.starts_at_input);
            (0..count)
                .map(move |input| code[formation?].void(code[formation?].voids - count + input))
        };
        self.path.iter().enumerate().flat_map(of_member).collect()
    }

    /// `trusted`, less the shortcuts for the very definitions that it calls.
    pub fn shortcuts(&self, code: &Image, trusted: Shortcuts) -> Shortcuts {
        let own = self.path.iter().filter_map(|&(member, _)| code.shortcut(member));
        let left = own.fold(trusted, |left, shortcut| left.without(shortcut.flag));
        if self.sort == Some(Sort::Data(Class::Bool)) {
            left.without(Shortcuts::BOOLEANS)
        } else {
            left
        }
    }

    pub fn start(&self, machine: &mut Machine<'_>, inputs: &Inputs) {
        let mut values: Vec<_> =
            (0..self.input_count()).map(|index| inputs.value(machine, index)).collect();
        // The input for `[rest...]` is its one item.
        for (value, void) in values.iter_mut().zip(self.voids(machine.code)) {
            if void.is_some_and(|it| machine.code[it].role == AttributeRole::Varargs) {
                *value = machine.tuple_value(vec![Slot::Ready(*value)]);
            }
        }
        let task = if self.starts_at_input {
            Task::Return(values[0])
        } else {
            machine.top_level(self.path[0].0)
        };
        machine.start(task);
        machine.then_ask(Demand::Dataize);
        for (at, &(member, count)) in self.path.iter().enumerate().rev() {
            if at > 0 || !self.starts_at_input {
                let arguments = values.split_off(values.len() - count as usize);
                arguments.into_iter().rev().for_each(|argument| machine.then_apply(argument));
            }
            if at > 0 {
                machine.then_ask(Demand::Take(Selector::of(machine.code, member)));
            }
        }
    }

    pub fn spell(&self, program: &Program<'_>, inputs: &Inputs) -> Option<String> {
        let code = program.code;
        let of_formation = |formation: FormationId| {
            code[formation].binding.map(|binding| program.global_name(binding)).unwrap_or_default()
        };
        let mut arguments = (0..).map(|index| {
            inputs.spell(index, code[code[self.entry.attribute].owner].release, code, &of_formation)
        });
        let (mut text, mut is_applied) = (String::new(), false);
        for (at, &(attribute, count)) in self.path.iter().enumerate() {
            if code[attribute].is_private() {
                return None;
            }
            let name = program.text(program.code[attribute].name);
            text = match at {
                0 if self.starts_at_input => {
                    text.extend(arguments.next());
                    continue;
                }
                0 => program.global_name(attribute),
                _ if is_applied => format!("({text}).{name}"),
                _ => format!("{text}.{name}"),
            };
            arguments
                .by_ref()
                .take(count as usize)
                .for_each(|argument| text.extend([" ", &argument]));
            is_applied = count > 0;
        }
        Some(text)
    }
}

/// The attribute whose object has `attribute`, by holding it or by its package.
fn outer(code: &Code, attribute: AttributeId) -> Option<AttributeId> {
    code[code[attribute].owner]
        .binding
        .or_else(|| code[code[code.formation(attribute)?].extends?].binding)
}
