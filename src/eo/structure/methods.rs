//! The calls on `self`, each drawn to where it lands for every heir.

use super::{StructureBuilder, with_successors};
use crate::eo::inherit::{Hierarchy, MethodLoop, Table};
use crate::eo::lower::{FormationId, NodeId};

/// How many calls that land in redefinitions are drawn, besides those of reported loops.
const MAX_REDIRECTED_CALLS: usize = 200_000;

impl StructureBuilder<'_> {
    pub fn add_methods(&mut self, hierarchy: &Hierarchy<'_>) {
        let code = self.program.code;
        let methods = code.formation_ids().filter(|&object| code.is_method(object));
        self.functions.extend(methods.filter_map(|method| code[method].binding));
        hierarchy.for_each_table(|table| self.add_method_calls(table));
    }

    fn add_method_calls(&mut self, table: &Table<'_>) {
        let (hierarchy, code) = (table.hierarchy, self.program.code);
        let object = table.object();
        for attribute in code[object].attributes() {
            let Some(method) = hierarchy.method(attribute) else { continue };
            let is_own = code[method].binding == Some(attribute);
            for call in hierarchy.calls.of(method).iter().filter(|_| is_own) {
                if let Some(callee) = table.target(call.callee) {
                    self.add_method_call(method, callee, call.node, None);
                }
            }
            for call in table.inherited_calls(code[attribute].name) {
                let call = hierarchy.calls.get(call);
                self.redirected_calls += 1;
                if self.redirected_calls > MAX_REDIRECTED_CALLS {
                    self.cut_at.get_or_insert(object);
                    break;
                }
                if table.can_be_called(call.caller) && table.target(call.callee) == Some(method) {
                    self.add_method_call(call.caller, method, call.node, Some(object));
                }
            }
        }
    }

    fn add_method_call(
        &mut self,
        caller: FormationId,
        callee: FormationId,
        site: NodeId,
        for_object: Option<FormationId>,
    ) {
        if let (Some(caller), Some(callee)) =
            (self.program.code[caller].binding, self.program.code[callee].binding)
        {
            self.add_call(caller, callee, site, for_object);
        }
    }

    /// Adds the steps that only this loop shows, such as those of a method that it borrows.
    pub fn add_loop(&mut self, found: &MethodLoop) {
        let code = self.program.code;
        for ((caller, site), callee) in with_successors(&found.steps) {
            let (Some(from), Some(to)) = (code[caller].binding, code[callee].binding) else {
                continue;
            };
            let is_drawn = |object| self.linked.contains(&(from, to, object));
            if !is_drawn(None) && !is_drawn(code[callee].parent) {
                self.add_call(from, to, site, Some(found.object));
            }
        }
    }
}
