//! The EO names that an undefined one may be a misspelling of.

use crate::base::spelling;
use crate::eo::calls::Program;
use crate::eo::lower::{FormationId, NodeId};
use crate::eo::name::Name;

/// How many findings of a rule get a suggestion in one program. It keeps the work linear.
pub const MAX_SUGGESTIONS: usize = 200;

const MAX_CANDIDATES: usize = 2_000;

/// Among the attributes of `object` and its decoratees.
pub fn attribute(program: &Program<'_>, object: FormationId, name: Name) -> Option<String> {
    let chain =
        std::iter::successors(Some(object), |&heir| program.decoratees(heir).first().copied());
    spelling::closest(program.text(name), names_in(program, chain)).map(str::to_owned)
}

/// Among the names that can be used at `node`.
pub fn visible_name(program: &Program<'_>, node: NodeId, name: Name) -> Option<String> {
    let scopes = program.code.ancestors(program.code.formation_around(node)?);
    let aliases = program.file(node).aliases.iter().map(|alias| program.text(alias.name));
    spelling::closest(program.text(name), names_in(program, scopes).chain(aliases))
        .map(str::to_owned)
        .or_else(|| program.world.similar_global(name))
}

fn names_in<'a>(
    program: &Program<'a>,
    objects: impl Iterator<Item = FormationId>,
) -> impl Iterator<Item = &'a str> {
    let attributes =
        objects.take(MAX_CANDIDATES).flat_map(|object| program.code[object].attributes());
    attributes.take(MAX_CANDIDATES).map(|attribute| program.text(program.code[attribute].name))
}
