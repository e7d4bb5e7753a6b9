//! The attributes that evaluation starts from.

use rustc_hash::FxHashSet;

use crate::eo::calls::{Holders, Program, Recursion, Recursions, Source};
use crate::eo::lower::{AttributeId, AttributeRole, FormationId, Op};
use crate::eo::name::Name;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Test,
    /// A caller can give it any input: it is top-level, nothing else in its file calls it, or it
    /// takes none.
    Public,
    /// Its callers may guard it, so only what holds for every input counts.
    Helper,
}

#[derive(Clone, Copy)]
pub struct Entry {
    pub attribute: AttributeId,
    pub role: Role,
    /// The largest that it may lead into.
    pub recursion: Recursion,
}

/// The attributes of checked files that an expression can name, and that may recurse. A method is
/// none: its loops count only where the program enters them.
pub fn recursive_attributes(program: &Program<'_>) -> Vec<(AttributeId, Recursion)> {
    let (code, mut recursions) = (program.code, Recursions::new(program));
    let mut found = Vec::new();
    let mut pending: Vec<_> =
        program.roots().filter(|&root| program.is_checked(code[root].node)).collect();
    while let Some(object) = pending.pop() {
        for id in code[object].attributes() {
            let (attribute, inner) = (&code[id], code.formation(id));
            let is_entry = attribute.is_named_value() || attribute.role == AttributeRole::Test;
            if !inner.is_some_and(|it| code.is_method(it)) {
                pending.extend(inner.filter(|_| attribute.is_nameable()));
                let recursion =
                    is_entry.then(|| recursions.reached_from(attribute.value)).flatten();
                found.extend(recursion.map(|it| (id, it)));
            }
        }
    }
    found.sort_unstable();
    found
}

pub fn entries(
    program: &Program<'_>,
    holders: &Holders,
    attributes: &[(AttributeId, Recursion)],
) -> Vec<Entry> {
    let code = program.code;
    let called = Called::new(program, holders);
    let is_public = |id: AttributeId| {
        let takes_nothing = || {
            let mut around = code.ancestors(code.formation(id).unwrap_or(code[id].owner));
            around.all(|it| code[it].voids == 0 && code[it].extends.is_none())
        };
        code[code[id].owner].is_file()
            || !code[id].is_private() && (!called.contains(program, id) || takes_nothing())
    };
    let entry = |&(attribute, recursion): &(AttributeId, Recursion)| {
        let owner = code[attribute].owner;
        let mut path =
            code.ancestors(owner).filter_map(|object| code[object].binding).chain([attribute]);
        let is_in_top_level = code[owner].parent.is_some_and(|it| code[it].is_file());
        let role = match () {
            () if code[attribute].is_test() => Role::Test,
            () if path.all(is_public) => Role::Public,
            () if code.formation(attribute).is_some() => Role::Helper,
            () if is_in_top_level && !code[attribute].is_private() => Role::Helper,
            // The other locals of a function are evaluated along with it.
            () => return None,
        };
        (role != Role::Helper || recursion != Recursion::IN_LIBRARY).then_some(Entry {
            attribute,
            role,
            recursion,
        })
    };
    attributes.iter().filter_map(entry).collect()
}

/// What something else in its own file uses, tests aside.
#[derive(Default)]
struct Called {
    attributes: FxHashSet<AttributeId>,
    /// The names that a file takes from objects which are not known, by the root of the file.
    names: FxHashSet<(FormationId, Name)>,
}

impl Called {
    fn new(program: &Program<'_>, holders: &Holders) -> Self {
        let (code, mut called) = (program.code, Self::default());
        for node in code.node_ids() {
            let is_elsewhere = |name: Name| {
                holders.around(node).all(|it| !code[it].is_test() && code[it].name != name)
            };
            match (code[node].op, program.resolved(node).source) {
                (Op::Attribute(_) | Op::Dispatch { .. }, Source::Attribute(attribute))
                    if program.in_one_file(node, code[attribute].value)
                        && is_elsewhere(code[attribute].name) =>
                {
                    called.attributes.insert(attribute);
                }
                (Op::Dispatch { name, .. }, Source::Unsure) if is_elsewhere(name) => {
                    called.names.insert((program.file(node).root, name));
                }
                _ => {}
            }
        }
        called
    }

    fn contains(&self, program: &Program<'_>, id: AttributeId) -> bool {
        let attribute = &program.code[id];
        self.attributes.contains(&id)
            || self.names.contains(&(program.file(attribute.value).root, attribute.name))
    }
}
