//! The attributes that evaluation starts from.

use rustc_hash::FxHashSet;

use super::recursive::Recursive;
use crate::eo::eval::holders::Holders;
use crate::eo::name::Name;
use crate::eo::refine::{Program, Source};
use crate::eo::syntax::{AttributeId, AttributeRole, Body, Kind, ObjectId};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Test,
    /// A caller can give it any input: it is top-level, or nothing else in its file calls it.
    Public,
    /// Its callers may guard it, so only what holds for every input counts.
    Helper,
}

#[derive(Clone, Copy)]
pub struct Entry {
    pub attribute: AttributeId,
    pub role: Role,
    /// If not, it is run only for the calls that it makes.
    pub may_recurse: bool,
}

/// The attributes of checked files that an expression can name, each with whether it may recurse.
pub fn attributes(program: &Program<'_>, only_recursive: bool) -> Vec<(AttributeId, bool)> {
    let tree = &program.tree;
    let mut recursive = Recursive::new(program);
    let mut found = Vec::new();
    let mut pending: Vec<_> =
        program.roots().filter(|&root| program.is_checked(tree[root].node)).collect();
    while let Some(object) = pending.pop() {
        for id in tree[object].attributes() {
            let attribute = &tree[id];
            let inner = match tree[attribute.value].kind {
                _ if attribute.is_void() || attribute.role == AttributeRole::ThrowingTest => {
                    continue;
                }
                _ if matches!(attribute.name, Name::ANONYMOUS | Name::DECORATEE) => continue,
                Kind::Formation(inner) if recursive.is_in_method(inner) => continue,
                Kind::Formation(inner) => Some(inner),
                Kind::Literal(_) => continue,
                _ => None,
            };
            pending.extend(inner.filter(|_| !attribute.is_test()));
            let has_value =
                inner.is_none_or(|it| tree[it].decoratee.is_some() && tree[it].body != Body::Atom);
            let may_recurse = has_value && recursive.may_recurse(attribute.value);
            if may_recurse || has_value && !only_recursive {
                found.push((id, may_recurse));
            }
        }
    }
    found.sort_unstable();
    found
}

pub fn entries(
    program: &Program<'_>,
    holders: &Holders,
    attributes: &[(AttributeId, bool)],
) -> Vec<Entry> {
    let tree = &program.tree;
    let called = Called::new(program, holders);
    let is_top_level = |object: ObjectId| tree[object].parent.is_none();
    let is_public = |id: AttributeId| {
        is_top_level(tree[id].owner) || !tree[id].is_local() && !called.contains(program, id)
    };
    let entry = |&(attribute, may_recurse): &(AttributeId, bool)| {
        let owner = tree[attribute].owner;
        let mut path =
            tree.ancestors(owner).filter_map(|object| tree[object].binding).chain([attribute]);
        let is_formation = matches!(tree[tree[attribute].value].kind, Kind::Formation(_));
        let role = match () {
            () if tree[attribute].is_test() => Role::Test,
            () if path.all(is_public) => Role::Public,
            // The other locals of a function are evaluated along with it.
            () if is_formation
                || tree[owner].parent.is_some_and(is_top_level) && !tree[attribute].is_local() =>
            {
                Role::Helper
            }
            () => return None,
        };
        Some(Entry { attribute, role, may_recurse })
    };
    attributes.iter().filter_map(entry).collect()
}

/// What something else in its own file uses, tests aside.
struct Called {
    attributes: FxHashSet<AttributeId>,
    /// The names that a file takes from objects which are not known, by the root of the file.
    names: FxHashSet<(ObjectId, Name)>,
}

impl Called {
    fn new(program: &Program<'_>, holders: &Holders) -> Self {
        let tree = &program.tree;
        let mut called = Self { attributes: FxHashSet::default(), names: FxHashSet::default() };
        for node in tree.node_ids() {
            let is_elsewhere = |name: Name| {
                holders.around(node).all(|it| !tree[it].is_test() && tree[it].name != name)
            };
            match (tree[node].kind, program.resolved(node).source) {
                (Kind::Attribute(_) | Kind::Dispatch { .. }, Source::Attribute(attribute)) => {
                    if program.in_one_file(node, tree[attribute].value)
                        && is_elsewhere(tree[attribute].name)
                    {
                        called.attributes.insert(attribute);
                    }
                }
                (Kind::Dispatch { name, .. }, Source::Unsure) if is_elsewhere(name) => {
                    called.names.insert((program.file(node).root, name));
                }
                // An argument with a name of its own is used where it stands.
                (Kind::Application(_) | Kind::Dispatch { .. }, _) => {}
                _ => continue,
            }
            tree.for_each_part(node, |part| {
                let part = tree.bare(part);
                called.attributes.extend(holders.of(part).filter(|&it| tree[it].value == part));
            });
        }
        called
    }

    fn contains(&self, program: &Program<'_>, id: AttributeId) -> bool {
        let attribute = &program.tree[id];
        self.attributes.contains(&id)
            || self.names.contains(&(program.file(attribute.value).root, attribute.name))
    }
}
