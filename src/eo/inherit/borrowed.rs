//! The methods that run with the `self` of an object that need not inherit them.

use rustc_hash::FxHashSet;

use super::Callee;
use super::Hierarchy;
use crate::eo::lower::{AttributeId, FormationId, Op};
use crate::eo::name::Name;

/// A method is borrowed by `helper.m self`, or by an attribute that names it: `helper.m > m`.
#[derive(Default)]
pub struct Borrowed {
    pub methods: FxHashSet<FormationId>,
    /// What they call on `self`.
    pub called_names: FxHashSet<Name>,
}

impl Borrowed {
    pub fn new(hierarchy: &Hierarchy<'_>) -> Self {
        let Hierarchy { program, calls, .. } = *hierarchy;
        let owner = |method: FormationId| program.code[method].parent;
        let mut pending = Vec::new();
        for call in calls.all() {
            let Callee::Fixed(callee) = call.callee else { continue };
            let decoratees = owner(call.caller).map_or(&[][..], |heir| program.decoratees(heir));
            if !owner(callee).is_some_and(|object| decoratees.contains(&object)) {
                pending.push(callee);
            }
        }
        let is_alias = |&id: &AttributeId| {
            !matches!(program.code[program.code[id].value].op, Op::Formation(_))
        };
        for attribute in program.code.attribute_ids().filter(is_alias) {
            if hierarchy.is_called(program.code[attribute].name) {
                pending.extend(hierarchy.calling_method(attribute));
            }
        }
        let mut borrowed = Self::default();
        while let Some(method) = pending.pop() {
            if !borrowed.methods.insert(method) {
                continue;
            }
            for call in calls.of(method) {
                match call.callee {
                    Callee::Late(name) => _ = borrowed.called_names.insert(name),
                    Callee::Fixed(callee) => pending.push(callee),
                    _ => {}
                }
            }
        }
        borrowed
    }
}
