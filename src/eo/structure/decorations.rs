//! Who decorates whom, through arguments too.

use rustc_hash::FxHashSet;

use super::shapes::Shapes;
use crate::eo::calls::{Program, Uses};
use crate::eo::lower::{FormationId, NodeId};

/// Each object with its `@`, and with an object that this may be.
pub fn decorations(
    program: &Program<'_>,
    uses: &Uses<'_>,
    shapes: &Shapes<'_>,
) -> Vec<(FormationId, NodeId, FormationId)> {
    let code = program.code;
    let methods = code.formation_ids().filter(|&it| code.is_method(it));
    let holds_methods: FxHashSet<_> = methods.flat_map(|it| code.ancestors(it).skip(1)).collect();
    let is_drawn = |object: FormationId| {
        code[object].binding.is_some_and(|it| uses.is_routine(it) && !code[it].is_test())
            || holds_methods.contains(&object) && !code[object].is_file()
            || program.is_in_decoration_cycle(object)
    };
    let mut found = Vec::new();
    for heir in code.formation_ids().filter(|&it| is_drawn(it) && !code.is_method(it)) {
        let Some(site) = code[heir].decoratee.filter(|&it| !program.is_in_standard_library(it))
        else {
            continue;
        };
        let is_telling = |decoratee: FormationId| {
            let is_written = program.objects(site).contains(&decoratee);
            // Everything ends in the runtime's data, and a function only returns what it is given.
            let is_own = !program.file(code[decoratee].node).is_in_runtime;
            let is_top_level = code[heir].parent.is_some_and(|it| code[it].is_file());
            if shapes.is_object(heir) {
                is_written || is_own
            } else {
                is_written && is_own && is_top_level
            }
        };
        let decoratees = uses
            .objects(site)
            .into_iter()
            .filter(|&it| is_drawn(it) && shapes.is_object(it) && is_telling(it));
        found.extend(decoratees.map(|decoratee| (heir, site, decoratee)));
    }
    found
}
