//! What the program writes to each `cage`, judged by names.

use crate::eo::name::Name;
use crate::eo::refine::{Program, Source};
use crate::eo::syntax::{Application, ApplicationId, Kind, NodeId};

/// How many names, nodes of one argument, or attributes of one name are looked at.
const SHORT_WALK: usize = 64;

/// The argument of each `write`, by the name of what it writes to. `None` may be any cage.
pub fn writes(program: &Program<'_>) -> Vec<(Option<Name>, NodeId)> {
    let tree = &program.tree;
    let write = |application: ApplicationId| match tree[tree.bare(tree[application].head)].kind {
        Kind::Dispatch { receiver, name: Name::WRITE } => {
            Some((target(program, receiver), *tree.arguments(application).first()?))
        }
        _ => None,
    };
    let mut writes: Vec<_> = tree.application_ids().filter_map(write).collect();
    writes.sort_unstable();
    writes
}

/// The last name on the way from `node` through aliases and wrappers.
fn target(program: &Program<'_>, mut node: NodeId) -> Option<Name> {
    let tree = &program.tree;
    let mut last = None;
    for _ in 0..SHORT_WALK {
        node = match (tree[node].kind, program.resolved(node).source) {
            (Kind::Void, _) => return None,
            (_, Source::Attribute(attribute)) => {
                last = Some(tree[attribute].name);
                tree[attribute].value
            }
            (Kind::Dispatch { name, .. }, _) => return Some(name),
            (Kind::Formation(wrapper), _) => tree[wrapper].decoratee?,
            _ => return last.filter(|_| program.objects(node).is_empty()),
        };
    }
    None
}

/// Whether some `x.write` is given an expression that names `x`, where an `x` is a cage. A method
/// that does so makes a loop without any call.
pub fn any_is_fed_itself(program: &Program<'_>) -> bool {
    let tree = &program.tree;
    let is_cage = |node: NodeId| match tree[node].kind {
        Kind::Application(it) => tree[tree[it].head].kind == Kind::Runtime(Name::CAGE),
        kind => kind == Kind::Runtime(Name::CAGE),
    };
    tree.applications.iter().any(|&Application { node, head, .. }| {
        let Kind::Dispatch { receiver, name: Name::WRITE } = tree[head].kind else { return false };
        let Some(name) = program.last_name(receiver) else { return false };
        let mut written = (receiver.index() + 1..node.index()).take(SHORT_WALK).map(NodeId::new);
        let named = || program.attributes_named(name).iter().take(SHORT_WALK);
        written.any(|it| program.last_name(it) == Some(name))
            && named().any(|&it| is_cage(tree[it].value))
    })
}
