//! Methods, and the calls that they make.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::parent_calls;
use super::reach::Reach;
use crate::base::id::id;
use crate::eo::name::Name;
use crate::eo::refine::{Lookup, Meaning, Program};
use crate::eo::syntax::{Application, ApplicationId, AttributeId, Kind, NodeId, ObjectId, Tree};

id!(CallId for Call);

#[derive(Clone, Copy, Debug)]
pub struct Call {
    pub caller: ObjectId,
    /// The application.
    pub node: NodeId,
    pub callee: Callee,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Callee {
    /// `self.name self`: what it lands in depends on the object.
    Late(Name),
    /// `X.name self`, where `X` has this method.
    Fixed(ObjectId),
    /// `X.name self`, where `X` is this object and has no such attribute.
    Missing(ObjectId, Name),
    /// `^.name` in an attribute of this object, in a release where an heir becomes that `^`.
    Parent(ObjectId, Name),
    /// In such a release, an attribute that is taken from this very object, whatever `^` is.
    Direct(ObjectId, Name),
}

impl Callee {
    pub fn late_name(self) -> Option<Name> {
        match self {
            Self::Late(name) | Self::Parent(_, name) | Self::Direct(_, name) => Some(name),
            Self::Fixed(_) | Self::Missing(..) => None,
        }
    }

    pub fn fixed(self) -> Option<ObjectId> {
        match self {
            Self::Fixed(method) => Some(method),
            _ => None,
        }
    }
}

/// Every call that counts, by caller and then by node.
pub struct Calls {
    all: Vec<Call>,
    by_caller: Vec<Range<u32>>,
    fixed_callees: FxHashSet<ObjectId>,
    /// Whether any is a [`Callee::Parent`], which may land in a formation that takes no `self`.
    pub go_through_parents: bool,
}

impl Calls {
    pub fn new(program: &Program<'_>, reach: Option<&Reach<'_>>) -> Self {
        let mut all = Vec::new();
        for application in program.tree.application_ids() {
            add_calls(program, application, &mut all);
        }
        let go_through_parents = parent_calls::add(program, &mut all);
        all.sort_by_key(|call| call.caller);
        if let Some(reach) = reach {
            all = reach.reached_calls(&all);
        }
        let mut by_caller = vec![0..0; if all.is_empty() { 0 } else { program.tree.objects.len() }];
        let mut start = 0;
        for calls in all.chunk_by(|a, b| a.caller == b.caller) {
            by_caller[calls[0].caller.index()] = start..start + calls.len() as u32;
            start += calls.len() as u32;
        }
        let fixed_callees = all.iter().filter_map(|call| call.callee.fixed()).collect();
        Self { all, by_caller, fixed_callees, go_through_parents }
    }

    /// Whether some call names this very method.
    pub fn is_fixed_callee(&self, method: ObjectId) -> bool {
        self.fixed_callees.contains(&method)
    }

    pub fn all(&self) -> &[Call] {
        &self.all
    }

    pub fn get(&self, id: CallId) -> Call {
        self.all[id]
    }

    pub fn ids(&self, caller: ObjectId) -> impl Iterator<Item = CallId> + use<> {
        self.range(caller).map(CallId::new)
    }

    pub fn of(&self, caller: ObjectId) -> &[Call] {
        &self.all[self.range(caller)]
    }

    /// The calls that `caller` makes at `node`: several if the callee is one of several.
    pub fn at(&self, caller: ObjectId, node: NodeId) -> &[Call] {
        let calls = self.of(caller);
        let rest = &calls[calls.partition_point(|call| call.node < node)..];
        &rest[..rest.partition_point(|call| call.node == node)]
    }

    fn range(&self, caller: ObjectId) -> Range<usize> {
        self.by_caller
            .get(caller.index())
            .map_or(0..0, |range| range.start as usize..range.end as usize)
    }
}

/// Whether the object's first void attribute is `self` or `this`.
pub fn is_method(tree: &Tree, object: ObjectId) -> bool {
    tree.is_method(object)
}

/// The method whose `self` is `void`.
pub fn method_of_self(tree: &Tree, void: AttributeId) -> Option<ObjectId> {
    let owner = tree[void].owner;
    (tree[owner].attributes().next() == Some(void) && is_method(tree, owner)).then_some(owner)
}

fn add_calls(program: &Program<'_>, application: ApplicationId, calls: &mut Vec<Call>) {
    let tree = &program.tree;
    let Application { node, head, .. } = tree[application];
    let Some(receiver) = passed_as_self(tree, tree.arguments(application)) else { return };
    let Meaning::Void(void) = program.unwrapped(receiver) else { return };
    let Some(caller) = method_of_self(tree, void).filter(|&method| tree[method].contains(node))
    else {
        return;
    };
    let mut add = |callee| calls.push(Call { caller, node, callee });
    let mut add_methods = |objects: &[ObjectId]| {
        objects
            .iter()
            .filter(|&&object| is_method(tree, object))
            .for_each(|&method| add(Callee::Fixed(method)));
    };
    match (program.meaning(head), tree[tree.bare(head)].kind) {
        (Meaning::Member { void: of, name }, _) if of == void => add(Callee::Late(name)),
        (Meaning::Undefined(at), Kind::Dispatch { receiver, name }) if at == tree.bare(head) => {
            if let Some(object) = program.meaning(receiver).object() {
                add(Callee::Missing(object, name));
            }
        }
        (Meaning::FromArgument, Kind::Dispatch { receiver, name }) => {
            for &object in part_of_self(program, caller, void, receiver) {
                if let Lookup::Found(method) = program.find(object, name) {
                    add_methods(program.objects(tree[method].value));
                }
            }
        }
        _ => add_methods(program.objects(head)),
    }
}

/// The argument that binds the callee's `self`.
fn passed_as_self(tree: &Tree, arguments: &[NodeId]) -> Option<NodeId> {
    let &first = arguments.first()?;
    let names_self = |&&argument: &&NodeId| {
        matches!(tree[argument].kind, Kind::Labelled { label: Name::SELF | Name::THIS, .. })
    };
    match tree[first].kind {
        Kind::Labelled { .. } => Some(*arguments.iter().find(names_self).unwrap_or(&first)),
        _ => Some(first),
    }
}

/// What `self.super` or `self.@` is in the object that defines `method`.
fn part_of_self<'p>(
    program: &'p Program<'_>,
    method: ObjectId,
    void: AttributeId,
    node: NodeId,
) -> &'p [ObjectId] {
    if let Meaning::Member { void: of, name } = program.unwrapped(node)
        && of == void
        && let Some(owner) = program.tree[method].parent
        && let Lookup::Found(part) = program.find(owner, name)
    {
        return program.objects(program.tree[part].value);
    }
    &[]
}
