//! Where each name is used, and which names may lead to a failure. It goes by names alone, and only
//! picks the methods that are worth running.

use rustc_hash::{FxHashMap, FxHashSet};

use super::decorator::method;
use super::helpers;
use crate::eo::eval::Holders;
use crate::eo::name::Name;
use crate::eo::refine::Program;
use crate::eo::syntax::{AttributeId, Kind, NodeId, ObjectId};

/// The assertions and the divisions.
pub fn failure_sites(program: &Program<'_>) -> Vec<NodeId> {
    let may_fail = |&node: &NodeId| match program.tree[node].kind {
        Kind::Dispatch { name, .. } => matches!(name, Name::DIV | Name::MOD),
        Kind::Application(application) => program.asserted(application).is_some(),
        _ => program.is_assert(node),
    };
    program.tree.node_ids().filter(may_fail).collect()
}

pub struct Uses<'a> {
    program: &'a Program<'a>,
    holders: Holders,
    /// In the order of the nodes. The locals of methods are left out. The application of a helper
    /// uses the names that the helper does.
    by_name: FxHashMap<Name, Vec<NodeId>>,
    fallible: FxHashSet<Name>,
}

impl<'a> Uses<'a> {
    pub fn new(program: &'a Program<'a>, failure_sites: &[NodeId]) -> Self {
        let tree = &program.tree;
        let mut by_name = FxHashMap::<_, Vec<_>>::default();
        let mut taken_by = FxHashMap::default();
        for node in tree.node_ids() {
            match tree[node].kind {
                Kind::Dispatch { name, .. } => by_name.entry(name).or_default().push(node),
                Kind::Attribute(id) if !is_local(program, id) => {
                    by_name.entry(tree[id].name).or_default().push(node);
                }
                _ if let Some(helper) = helpers::applied_at(program, node) => {
                    let taken = || helpers::names_taken(program, helper);
                    for &name in taken_by.entry(helper).or_insert_with(taken).iter() {
                        by_name.entry(name).or_default().push(node);
                    }
                }
                _ => {}
            }
        }
        let holders = Holders::new(tree);
        let (mut fallible, mut pending) = (FxHashSet::default(), failure_sites.to_vec());
        while let Some(node) = pending.pop() {
            let user = holders.around(node).find(|&it| !is_local(program, it));
            if let Some(name) = user.map(|it| tree[it].name).filter(|&it| fallible.insert(it)) {
                pending.extend(by_name.get(&name).into_iter().flatten());
            }
        }
        Self { program, holders, by_name, fallible }
    }

    pub fn may_fail(&self, name: Name) -> bool {
        self.fallible.contains(&name)
    }

    /// The attributes of `object` that use `name`, once for each use.
    pub fn users(&self, object: ObjectId, name: Name) -> impl Iterator<Item = AttributeId> {
        let tree = &self.program.tree;
        let all = self.by_name.get(&name).map_or(&[][..], Vec::as_slice);
        let rest = all[all.partition_point(|&node| node < tree[object].first)..].iter();
        rest.take_while(move |&&node| node < tree[object].node)
            .filter_map(move |&node| self.holders.around(node).find(|&it| tree[it].owner == object))
    }
}

/// Whether `attribute` is a part of some method, and no method itself.
fn is_local(program: &Program<'_>, attribute: AttributeId) -> bool {
    let tree = &program.tree;
    tree.ancestors(tree[attribute].owner).any(|it| tree.is_method(it))
        && method(program, attribute).is_none()
}
