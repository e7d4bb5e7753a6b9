//! Methods, and the calls that they make.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::parent_calls;
use super::reach::Reach;
use crate::base::id::id;
use crate::eo::eval::trace::OpenCode;
use crate::eo::name::Name;
use crate::eo::refine::{Lookup, Meaning, Program, Source};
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
    /// `origin.name self` in this object, which decorates an `origin` that it is given.
    Inherited(ObjectId, Name),
    /// `^.name` in an attribute of this object, in a release where an heir becomes that `^`.
    Parent(ObjectId, Name),
    /// In such a release, an attribute that is taken from this very object, whatever `^` is.
    Direct(ObjectId, Name),
}

impl Callee {
    pub fn late_name(self) -> Option<Name> {
        match self {
            Self::Late(name)
            | Self::Inherited(_, name)
            | Self::Parent(_, name)
            | Self::Direct(_, name) => Some(name),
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
    on_others: Vec<Call>,
    fixed_callees: FxHashSet<ObjectId>,
    /// Whether any is a [`Callee::Parent`], which may land in a formation that takes no `self`.
    pub go_through_parents: bool,
    /// The program with a hole at each of them.
    pub(super) code: OpenCode,
}

impl Calls {
    pub fn new(program: &Program<'_>, reach: Option<&Reach<'_>>) -> Self {
        let (mut all, mut on_others) = (Vec::new(), Vec::new());
        let tree = &program.tree;
        let methods = tree.object_ids().filter(|&object| is_method(tree, object));
        let name =
            |method: ObjectId| tree[method].binding.map_or(Name::ANONYMOUS, |it| tree[it].name);
        let method_names: FxHashSet<_> = methods.map(name).collect();
        for application in tree.application_ids().take_while(|_| !method_names.is_empty()) {
            let Some(passed) = passed_as_self(tree, tree.arguments(application)) else { continue };
            let (count, passed) = (all.len(), program.unwrapped(passed));
            add_calls(program, application, passed, &mut all);
            if all.len() == count && !matches!(passed, Meaning::External | Meaning::Number) {
                add_calls_on_others(program, application, &method_names, &mut on_others);
            }
        }
        let go_through_parents = parent_calls::add(program, &mut all);
        all.sort_by_key(|call| call.caller);
        if let Some(reach) = reach {
            all = reach.reached_calls(&all);
        }
        Self { on_others, go_through_parents, ..Self::of_sorted(program, all) }
    }

    /// `all` must be sorted by caller and then by node.
    pub fn of_sorted(program: &Program<'_>, all: Vec<Call>) -> Self {
        let mut by_caller = vec![0..0; if all.is_empty() { 0 } else { program.tree.objects.len() }];
        let mut start = 0;
        for calls in all.chunk_by(|a, b| a.caller == b.caller) {
            by_caller[calls[0].caller.index()] = start..start + calls.len() as u32;
            start += calls.len() as u32;
        }
        let fixed_callees = all.iter().filter_map(|call| call.callee.fixed()).collect();
        Self {
            all,
            by_caller,
            on_others: Vec::new(),
            fixed_callees,
            go_through_parents: false,
            code: OpenCode::default(),
        }
    }

    /// Whether some call names this very method.
    pub fn is_fixed_callee(&self, method: ObjectId) -> bool {
        self.fixed_callees.contains(&method)
    }

    pub fn all(&self) -> &[Call] {
        &self.all
    }

    /// The applications in methods that may call a method of another object than `self`, whether
    /// or not they can run. Each callee is a guess: only the arguments tell where the call lands.
    pub fn on_others(&self) -> &[Call] {
        &self.on_others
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

/// Adds the calls that `application` makes, if `passed`, the callee's `self`, is the caller's.
fn add_calls(
    program: &Program<'_>,
    application: ApplicationId,
    passed: Meaning,
    calls: &mut Vec<Call>,
) {
    let tree = &program.tree;
    let Application { node, head, .. } = tree[application];
    let Meaning::Void(void) = passed else { return };
    let Some(caller) = method_of_self(tree, void).filter(|&method| tree[method].contains(node))
    else {
        return;
    };
    let mut add = |callee| calls.push(Call { caller, node, callee });
    match (program.meaning(head), tree[tree.bare(head)].kind) {
        (Meaning::Member { void: of, name }, _) if of == void => add(Callee::Late(name)),
        (Meaning::Undefined(at), Kind::Dispatch { receiver, name }) if at == tree.bare(head) => {
            if let Some(object) = program.meaning(receiver).object() {
                add(Callee::Missing(object, name));
            }
        }
        (meaning, Kind::Dispatch { receiver, name }) if meaning.is_from_argument() => {
            match (tree[caller].parent, decoratee_at(program, caller, receiver)) {
                (Some(owner), Some(decoratee))
                    if methods_named(program, decoratee, name).next().is_none() =>
                {
                    if program.decoratee(owner).is_some_and(|it| it != Meaning::External) {
                        add(Callee::Inherited(owner, name));
                    }
                }
                _ => {
                    let part = part_of_self(program, caller, receiver).map(|it| tree[it].value);
                    part.into_iter()
                        .flat_map(|part| methods_named(program, part, name))
                        .for_each(add);
                }
            }
        }
        _ => methods(program, head).for_each(add),
    }
}

fn add_calls_on_others(
    program: &Program<'_>,
    application: ApplicationId,
    method_names: &FxHashSet<Name>,
    calls: &mut Vec<Call>,
) {
    let tree = &program.tree;
    let Application { node, head, .. } = tree[application];
    let open_dispatch = match tree[tree.bare(head)].kind {
        Kind::Dispatch { receiver, name } if program.depends_on_arguments(head) => {
            method_names.contains(&name).then_some((receiver, name))
        }
        _ => None,
    };
    if open_dispatch.is_none() && methods(program, head).next().is_none() {
        return;
    }
    let mut around = tree.object_around(node).into_iter().flat_map(|it| tree.ancestors(it));
    let Some(caller) = around.find(|&object| is_method(tree, object)) else { return };
    let mut add = |callee| calls.push(Call { caller, node, callee });
    let Some((receiver, name)) = open_dispatch else { return methods(program, head).for_each(add) };
    match decoratee_at(program, caller, receiver) {
        Some(decoratee) if !program.depends_on_arguments(decoratee) => {
            methods_named(program, decoratee, name).for_each(add)
        }
        _ => add(Callee::Late(name)),
    }
}

/// The methods that `node` may stand for.
fn methods(program: &Program<'_>, node: NodeId) -> impl Iterator<Item = Callee> {
    let objects = program.objects(node).iter().copied();
    objects.filter(|&object| is_method(&program.tree, object)).map(Callee::Fixed)
}

/// The methods that `holder.name` may stand for.
fn methods_named(
    program: &Program<'_>,
    holder: NodeId,
    name: Name,
) -> impl Iterator<Item = Callee> {
    let value = move |&object: &ObjectId| match program.find(object, name) {
        Lookup::Found(attribute) => Some(program.tree[attribute].value),
        Lookup::Missing | Lookup::Unknown => None,
    };
    program.objects(holder).iter().filter_map(value).flat_map(|value| methods(program, value))
}

/// The argument that binds the callee's `self`.
pub fn passed_as_self(tree: &Tree, arguments: &[NodeId]) -> Option<NodeId> {
    let &first = arguments.first()?;
    let names_self = |&&argument: &&NodeId| {
        matches!(tree[argument].kind, Kind::Labelled { label: Name::SELF | Name::THIS, .. })
    };
    match tree[first].kind {
        Kind::Labelled { .. } => Some(*arguments.iter().find(names_self).unwrap_or(&first)),
        _ => Some(first),
    }
}

/// The attribute that `self.super` or `self.@` takes, in the object that defines `method`.
fn part_of_self(program: &Program<'_>, method: ObjectId, node: NodeId) -> Option<AttributeId> {
    if let Meaning::Member { void, name } = program.unwrapped(node)
        && method_of_self(&program.tree, void) == Some(method)
        && let Lookup::Found(part) = program.find(program.tree[method].parent?, name)
    {
        return Some(part);
    }
    None
}

/// The `@` of the object that defines `method`, if `node` stands for it.
fn decoratee_at(program: &Program<'_>, method: ObjectId, node: NodeId) -> Option<NodeId> {
    let decoratee = program.tree[program.tree[method].parent?].decoratee?;
    let named = match (part_of_self(program, method, node), program.unwrapped(node)) {
        (Some(part), _) | (None, Meaning::Void(part)) => part,
        _ if let Source::Attribute(attribute) = program.resolved(node).source => attribute,
        _ => return None,
    };
    let is_it = program.tree[named].value == decoratee
        || program.resolved(decoratee).source == Source::Attribute(named)
        || program.meaning(decoratee) == Meaning::Void(named);
    is_it.then_some(decoratee)
}
