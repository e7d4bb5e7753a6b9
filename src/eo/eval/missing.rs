//! The object or the attribute that a run has stopped for, and that no file defines.

use super::machine::{Failure, Machine, Stop};
use crate::base::spelling;
use crate::diagnostic::Missing;
use crate::eo::calls::Program;
use crate::eo::link::core;
use crate::eo::lower::{Access, FormationId, NodeId, Op};
use crate::eo::name::Name;

/// What `stop` lacks, if a library could have it.
pub fn of_stop(program: &Program<'_>, machine: &Machine<'_>, stop: Stop) -> Option<Missing> {
    let node = match stop {
        Stop::Unknown(node) => node,
        // A build fetches only the part of the library that the program used at the time.
        Stop::Failed(Failure::Absent(name)) if machine.code.library.is_some() => {
            let miss = machine.miss.as_ref().filter(|miss| miss.name == name && miss.is_on_data)?;
            Some(miss.site).filter(|_| is_undefined(program, name))?
        }
        _ => return None,
    };
    at(program, node)
}

/// Whether the attribute that the run last failed to find is one of some object in the core.
pub fn is_in_core(machine: &Machine<'_>) -> bool {
    machine.miss.as_ref().is_some_and(|miss| core::defines(miss.name))
}

/// The name at `node`, if that leads outside the files.
pub fn at(program: &Program<'_>, node: NodeId) -> Option<Missing> {
    let image = program.image();
    let is_duplicate = || {
        program.code.attribute_around(node).is_some_and(|it| it.value == node && it.is_duplicated)
    };
    match image.op(image.user_node(node).filter(|&it| program.is_checked(it) && !is_duplicate())?) {
        Op::Dispatch { name: Name::VERTEX | Name::OWN | Name::PARENT, .. } => return None,
        Op::Dispatch { .. } | Op::Name(_) | Op::Runtime(_) | Op::External => {}
        _ => return None,
    }
    let mut location = program.location(node);
    location.span = program.name_span(node);
    let name = program.text_at(node, location.span);
    let had_library = image.library.is_some() || program.holds_the_runtime();
    crate::eo::lower::is_name(name).then(|| Missing {
        location,
        name: name.to_owned(),
        had_library,
    })
}

/// Whether neither the program nor its library has an attribute of this name.
pub fn is_undefined(program: &Program<'_>, name: Name) -> bool {
    program.attributes_named(name).is_empty()
        && program.image().library.as_ref().is_none_or(|library| !library.defines(name))
}

/// The attribute of `objects` that `name` may be a misspelling of.
pub fn similar(program: &Program<'_>, objects: &[FormationId], name: Name) -> Option<String> {
    let image = program.image();
    let text = |name| image.text(name, &program.world.names);
    let own = objects.iter().flat_map(|&it| image[it].attributes()).map(|it| &image[it]);
    let own = own.filter(|it| it.access == Access::Public && it.is_nameable()).map(|it| it.name);
    let added =
        image.package_members.keys().filter(|key| objects.contains(&key.0)).map(|key| key.1);
    let packages =
        objects.iter().filter_map(|&it| image[it].binding).map(|it| text(image[it].name));
    let unread = packages
        .flat_map(|package| image.library.iter().flat_map(move |it| it.members_of(package)));
    let mut names: Vec<_> = own.chain(added).map(text).chain(unread).collect();
    names.sort_unstable();
    spelling::closest(text(name), names).map(str::to_owned)
}
