//! Methods, and the calls that they make.

use std::ops::Range;

use petgraph::algo::toposort;
use petgraph::graph::DiGraph;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::parent_calls;
use crate::base::id::id;
use crate::base::workers;
use crate::eo::calls::{Meaning, Program, Reach, Source};
use crate::eo::lower::{
    Application, ApplicationId, AttributeId, Code, FormationId, Label, NodeId, Op,
};
use crate::eo::name::Name;
use crate::eo::semantics::Lookup;

id!(CallId for Call);

#[derive(Clone, Copy, Debug)]
pub struct Call {
    pub caller: FormationId,
    /// The application.
    pub node: NodeId,
    pub callee: Callee,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Callee {
    /// `self.name self`: what it lands in depends on the object.
    Late(Name),
    /// `X.name self`, where `X` has this method.
    Fixed(FormationId),
    /// `X.name self`, where `X` is this object and has no such attribute.
    Missing(FormationId, Name),
    /// `origin.name self` in this object, which decorates an `origin` that it is given.
    Inherited(FormationId, Name),
    /// `^.name` in an attribute of this object, in a release where an heir becomes that `^`.
    Parent(FormationId, Name),
    /// In such a release, an attribute that is taken from this very object, whatever `^` is.
    Direct(FormationId, Name),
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

    pub fn fixed(self) -> Option<FormationId> {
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
    fixed_callees: FxHashSet<FormationId>,
    /// Whether any is a [`Callee::Parent`], which may land in a formation that takes no `self`.
    pub go_through_parents: bool,
}

impl Calls {
    pub fn new(program: &Program<'_>, reach: Option<&Reach<'_>>) -> Self {
        let code = program.code;
        let methods = code.formation_ids().filter(|&object| code.is_method(object));
        let name =
            |method: FormationId| code[method].binding.map_or(Name::ANONYMOUS, |it| code[it].name);
        let method_names: FxHashSet<_> = methods.map(name).collect();
        let add = |(mut all, mut on_others): (Vec<_>, Vec<_>), application| {
            if let Some(passed) = passed_as_self(code, application) {
                let (count, passed) = (all.len(), program.unwrapped(passed));
                add_calls(program, application, passed, &mut all);
                if all.len() == count && !matches!(passed, Meaning::External | Meaning::Number) {
                    add_calls_on_others(program, application, &method_names, &mut on_others);
                }
            }
            (all, on_others)
        };
        let count = if method_names.is_empty() { 0 } else { code.applications.len() };
        let (all, on_others): (Vec<_>, Vec<_>) = (0..count)
            .into_par_iter()
            .with_min_len(workers::GRAIN)
            .map(ApplicationId::new)
            .fold(Default::default, add)
            .unzip();
        let (mut all, on_others) = (all.concat(), on_others.concat());
        let go_through_parents = parent_calls::add(program, &mut all);
        all.sort_by_key(|call| call.caller);
        if let Some(reach) = reach {
            all = reached(reach, &all, |call| *call);
        }
        Self { on_others, go_through_parents, ..Self::of_sorted(program, all) }
    }

    /// `all` must be sorted by caller and then by node.
    pub fn of_sorted(program: &Program<'_>, all: Vec<Call>) -> Self {
        let mut by_caller =
            vec![0..0; if all.is_empty() { 0 } else { program.code.formations.len() }];
        let mut start = 0;
        for calls in all.chunk_by(|a, b| a.caller == b.caller) {
            by_caller[calls[0].caller.index()] = start..start + calls.len() as u32;
            start += calls.len() as u32;
        }
        let fixed_callees = all.iter().filter_map(|call| call.callee.fixed()).collect();
        Self { all, by_caller, on_others: Vec::new(), fixed_callees, go_through_parents: false }
    }

    /// Whether the methods of some object call each other in a ring, going by their names.
    pub fn may_loop_inside_one_object(&self, code: &Code) -> bool {
        let beside = |call: &Call| {
            let object = code[call.caller].parent?;
            let callee = call
                .callee
                .fixed()
                .or_else(|| code.formation(code.defined(object, call.callee.late_name()?)?))?;
            (code[callee].parent == Some(object))
                .then_some((call.caller.index() as u32, callee.index() as u32))
        };
        toposort(
            &DiGraph::<(), ()>::from_edges(
                self.all.iter().chain(&self.on_others).filter_map(beside),
            ),
            None,
        )
        .is_err()
    }

    /// Whether some call names this very method.
    pub fn is_fixed_callee(&self, method: FormationId) -> bool {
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

    pub fn ids(&self, caller: FormationId) -> impl Iterator<Item = CallId> + use<> {
        self.range(caller).map(CallId::new)
    }

    pub fn of(&self, caller: FormationId) -> &[Call] {
        &self.all[self.range(caller)]
    }

    /// The calls that `caller` makes at `node`: several if the callee is one of several.
    pub fn at(&self, caller: FormationId, node: NodeId) -> &[Call] {
        let calls = self.of(caller);
        let rest = &calls[calls.partition_point(|call| call.node < node)..];
        &rest[..rest.partition_point(|call| call.node == node)]
    }

    fn range(&self, caller: FormationId) -> Range<usize> {
        self.by_caller
            .get(caller.index())
            .map_or(0..0, |range| range.start as usize..range.end as usize)
    }
}

/// Those of `items` whose call can run. The calls of one method must stand together.
pub fn reached<T: Copy + Send + Sync>(
    reach: &Reach<'_>,
    items: &[T],
    call: impl Fn(&T) -> Call + Sync,
) -> Vec<T> {
    let add = |mut reached: Vec<T>, items: &[T]| {
        let unreached =
            reach.unreached(call(&items[0]).caller, items.iter().map(|it| call(it).node));
        reached.extend(items.iter().filter(|it| !unreached.contains(&call(it).node)));
        reached
    };
    let methods: Vec<_> = items.chunk_by(|a, b| call(a).caller == call(b).caller).collect();
    let parts: Vec<_> =
        methods.into_par_iter().with_min_len(workers::GRAIN).fold(Vec::new, add).collect();
    parts.concat()
}

/// Adds the calls that `application` makes, if `passed`, the callee's `self`, is the caller's.
fn add_calls(
    program: &Program<'_>,
    application: ApplicationId,
    passed: Meaning,
    calls: &mut Vec<Call>,
) {
    let code = program.code;
    let Application { node, head, .. } = code[application];
    let Meaning::Void(void) = passed else { return };
    let Some(caller) = code.method_of_self(void).filter(|&method| code[method].contains(node))
    else {
        return;
    };
    let mut add = |callee| calls.push(Call { caller, node, callee });
    match (program.meaning(head), code[code.bare(head)].op) {
        (Meaning::Member { void: of, name }, _) if of == void => add(Callee::Late(name)),
        (Meaning::Undefined(at), Op::Dispatch { receiver, name, .. }) if at == code.bare(head) => {
            if let Some(object) = program.meaning(receiver).object() {
                add(Callee::Missing(object, name));
            }
        }
        (meaning, Op::Dispatch { receiver, name, .. }) if meaning.is_from_argument() => {
            match (code[caller].parent, decoratee_at(program, caller, receiver)) {
                (Some(owner), Some(decoratee))
                    if methods_named(program, decoratee, name).next().is_none() =>
                {
                    if program.decoratee(owner).is_some_and(|it| it != Meaning::External) {
                        add(Callee::Inherited(owner, name));
                    }
                }
                _ => {
                    let part = part_of_self(program, caller, receiver).map(|it| code[it].value);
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
    let code = program.code;
    let Application { node, head, .. } = code[application];
    let open_dispatch = match code[code.bare(head)].op {
        Op::Dispatch { receiver, name, .. } if program.depends_on_arguments(head) => {
            method_names.contains(&name).then_some((receiver, name))
        }
        _ => None,
    };
    if open_dispatch.is_none() && methods(program, head).next().is_none() {
        return;
    }
    let Some(caller) = code.formations_around(node).find(|&it| code.is_method(it)) else { return };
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
    objects.filter(|&object| program.code.is_method(object)).map(Callee::Fixed)
}

/// The methods that `holder.name` may stand for.
fn methods_named(
    program: &Program<'_>,
    holder: NodeId,
    name: Name,
) -> impl Iterator<Item = Callee> {
    let value =
        move |&object: &FormationId| Some(program.code[program.find(object, name).found()?].value);
    program.objects(holder).iter().filter_map(value).flat_map(|value| methods(program, value))
}

/// The argument that binds the callee's `self`.
pub fn passed_as_self(code: &Code, application: ApplicationId) -> Option<NodeId> {
    let mut arguments = code.labelled_arguments(application);
    let (label, first) = arguments.next()?;
    let names_self = |it: &(Label, NodeId)| {
        matches!(it.0, Label::Name(Name::SELF | Name::THIS) | Label::Position(0))
    };
    Some(arguments.find(|it| label != Label::None && names_self(it)).map_or(first, |it| it.1))
}

/// The attribute that `self.super` or `self.@` takes, in the object that defines `method`.
fn part_of_self(program: &Program<'_>, method: FormationId, node: NodeId) -> Option<AttributeId> {
    if let Meaning::Member { void, name } = program.unwrapped(node)
        && program.code.method_of_self(void) == Some(method)
        && let Lookup::Found(part) = program.find(program.code[method].parent?, name)
    {
        return Some(part);
    }
    None
}

/// The `@` of the object that defines `method`, if `node` stands for it.
fn decoratee_at(program: &Program<'_>, method: FormationId, node: NodeId) -> Option<NodeId> {
    let decoratee = program.code[program.code[method].parent?].decoratee?;
    let named = match (part_of_self(program, method, node), program.unwrapped(node)) {
        (Some(part), _) | (None, Meaning::Void(part)) => part,
        _ if let Source::Attribute(attribute) = program.resolved(node).source => attribute,
        _ => return None,
    };
    let is_it = program.code[named].value == decoratee
        || program.resolved(decoratee).source == Source::Attribute(named)
        || program.meaning(decoratee) == Meaning::Void(named);
    is_it.then_some(decoratee)
}
