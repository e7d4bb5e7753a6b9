//! Where each name is used, and which names may lead to a failure. It goes by names alone, and only
//! picks the methods that are worth running.

use rustc_hash::{FxHashMap, FxHashSet};

use super::decorator::method;
use super::helpers;

use crate::eo::calls::{Holders, Program};
use crate::eo::lower::{AttributeId, FormationId, Idiom, NodeId, Op};
use crate::eo::name::Name;

/// The assertions and the divisions.
pub fn failure_sites(program: &Program<'_>) -> Vec<NodeId> {
    let may_fail = |&node: &NodeId| match program.code[node].op {
        Op::Dispatch { name, .. } => matches!(name, Name::DIV | Name::MOD),
        Op::Application(application) => program.code[application].idiom == Some(Idiom::Assertion),
        _ => program.is_assert(node),
    };
    program.code.node_ids().filter(may_fail).collect()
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
        let code = program.code;
        let mut by_name = FxHashMap::<_, Vec<_>>::default();
        let mut taken_by = FxHashMap::default();
        for node in code.node_ids() {
            match code[node].op {
                Op::Dispatch { name, .. } => by_name.entry(name).or_default().push(node),
                Op::Attribute(id) if !is_local(program, id) => {
                    by_name.entry(code[id].name).or_default().push(node);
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
        let holders = Holders::new(code);
        let (mut fallible, mut pending) = (FxHashSet::default(), failure_sites.to_vec());
        while let Some(node) = pending.pop() {
            let user = holders.around(node).find(|&it| !is_local(program, it));
            if let Some(name) = user.map(|it| code[it].name).filter(|&it| fallible.insert(it)) {
                pending.extend(by_name.get(&name).into_iter().flatten());
            }
        }
        Self { program, holders, by_name, fallible }
    }

    pub fn may_fail(&self, name: Name) -> bool {
        self.fallible.contains(&name)
    }

    /// The attributes of `object` that use `name`, once for each use.
    pub fn users(&self, object: FormationId, name: Name) -> impl Iterator<Item = AttributeId> {
        let code = self.program.code;
        let all = self.by_name.get(&name).map_or(&[][..], Vec::as_slice);
        let rest = all[all.partition_point(|&node| node < code[object].first)..].iter();
        rest.take_while(move |&&node| node < code[object].node)
            .filter_map(move |&node| self.holders.around(node).find(|&it| code[it].owner == object))
    }
}

/// Whether `attribute` is a part of some method, and no method itself.
fn is_local(program: &Program<'_>, attribute: AttributeId) -> bool {
    let code = program.code;
    code.method_around(code[attribute].owner).is_some() && method(program, attribute).is_none()
}
