//! Tells objects, which offer attributes, from functions, which only give a result.

use rustc_hash::FxHashSet;

use super::uses::Use;
use crate::eo::calls::Program;
use crate::eo::lower::{AttributeId, FormationId, Op};

pub struct Shapes<'a> {
    program: &'a Program<'a>,
    used_from_inside: FxHashSet<AttributeId>,
    used_from_outside: FxHashSet<AttributeId>,
}

impl<'a> Shapes<'a> {
    pub fn new(program: &'a Program<'a>, uses: &[Use]) -> Self {
        let (code, mut used_from_inside, mut used_from_outside) =
            (program.code, FxHashSet::default(), FxHashSet::default());
        for &(site, used) in uses {
            let is_on_itself =
                code.dispatch(site).is_none_or(|it| matches!(code[it.0].op, Op::Scope(..)));
            let is_inside = is_on_itself && code[code[used].owner].contains(site);
            if is_inside { &mut used_from_inside } else { &mut used_from_outside }.insert(used);
        }
        Self { program, used_from_inside, used_from_outside }
    }

    pub fn is_object(&self, id: FormationId) -> bool {
        let (code, formation) = (self.program.code, &self.program.code[id]);
        if code.is_method(id) || formation.binding.is_some_and(|it| code[it].is_test()) {
            return false;
        }
        let wraps_an_argument = formation.decoratee.is_some_and(|it| match code[it].op {
            Op::Attribute(it) => code[it].is_void(),
            op => op == Op::Void,
        });
        let takes_nothing = formation.voids == 0
            && formation.extends.is_none()
            && formation.declared_parent.is_none();
        formation.phi.is_none()
            || takes_nothing
            || wraps_an_argument
            || self.program.is_in_decoration_cycle(id)
            || formation.attributes().any(|it| self.is_offered(it))
    }

    /// An attribute that its own object does not use must be meant for others.
    fn is_offered(&self, id: AttributeId) -> bool {
        let (code, attribute) = (self.program.code, &self.program.code[id]);
        let is_unused = !self.used_from_inside.contains(&id)
            && !self.program.is_in_standard_library(attribute.value);
        let is_public = attribute.is_named_value() && !attribute.is_private();
        is_public && (is_unused || self.used_from_outside.contains(&id))
            || code.formation(id).is_some_and(|it| code.is_method(it))
    }
}
