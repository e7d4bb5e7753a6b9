//! Which attributes a caller may take from a method's result, as in `(self.parse self).rest`.
//!
//! Methods are told apart by name alone, which errs on the side of taking.

use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::{is_method, method_of_self};
use crate::eo::name::Name;
use crate::eo::refine::{Meaning, Operation, Program, Source, is_comparison_or_arithmetic};
use crate::eo::syntax::{AttributeId, Kind, NodeId, ObjectId};

/// How many names or callers are followed before the attribute is simply taken.
const MAX_STEPS: usize = 200;

#[derive(Default)]
pub struct Taken {
    method_names: FxHashSet<Name>,
    /// By a dispatch from outside the method that is known to take it.
    exactly: FxHashSet<AttributeId>,
    /// The origins of the receivers that each name is taken from.
    by_name: FxHashMap<Name, FxHashSet<Origin>>,
    /// The methods whose result is passed as an argument.
    passed: FxHashSet<Name>,
    any_may_be_passed: bool,
    /// The objects that are passed as an argument themselves, and their decoratees.
    passed_objects: FxHashSet<ObjectId>,
    /// The methods that call each method or are another name for it, and so may return its result.
    callers: FxHashMap<Name, FxHashSet<Name>>,
}

/// Where the receiver of a dispatch comes from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Origin {
    ResultOf(Name),
    /// A void attribute or the runtime, which has only what was passed on.
    Argument,
    Anywhere,
}

impl Taken {
    pub fn new(program: &Program<'_>) -> Self {
        let tree = &program.tree;
        let mut taken = Self::default();
        for attribute in &tree.attributes {
            for &method in
                program.objects(attribute.value).iter().filter(|&&it| is_method(tree, it))
            {
                taken.method_names.insert(attribute.name);
                if let Some(own_name) = name_of_method_around(program, method) {
                    taken.callers.entry(own_name).or_default().insert(attribute.name);
                }
            }
        }
        for node in tree.node_ids() {
            match tree[node].kind {
                Kind::Dispatch { receiver, name } => {
                    taken.note_dispatch(program, node, receiver, name)
                }
                Kind::Application(application) => {
                    taken.note_call(program, node, tree[application].head);
                    let only_evaluates = match program.operation(application) {
                        Operation::Builtin { name, .. } => is_comparison_or_arithmetic(name),
                        Operation::If { .. } | Operation::Seq(_) => true,
                        Operation::Other => false,
                    };
                    for &argument in if only_evaluates { &[] } else { tree.arguments(application) }
                    {
                        taken.note_argument(program, argument);
                    }
                }
                _ => {}
            }
        }
        taken
    }

    /// `attribute` is that of an object which `method` returns or passes on.
    pub fn contains(
        &self,
        program: &Program<'_>,
        method: ObjectId,
        attribute: AttributeId,
    ) -> bool {
        let owner = program.tree[attribute].owner;
        // An object without `@` is passed for its attributes, whoever gets it.
        let is_handler =
            self.passed_objects.contains(&owner) && program.tree[owner].decoratee.is_none();
        if self.exactly.contains(&attribute) || is_handler {
            return true;
        }
        let Some(origins) = self.by_name.get(&program.tree[attribute].name) else { return false };
        let is_in_argument = program.tree.ancestors(owner).any(|outer| {
            self.passed_objects.contains(&outer) && method_around(program, outer).is_some()
        });
        if origins.contains(&Origin::Anywhere) || is_in_argument {
            return true;
        }
        let mut methods: Vec<_> = [owner, method]
            .into_iter()
            .filter_map(|it| name_of_method_around(program, it))
            .collect();
        let mut next = 0;
        while let Some(&method) = methods.get(next) {
            // What is passed on can come back out of anything.
            let is_passed = self.passed.contains(&method) || self.any_may_be_passed;
            let callers = self.callers.get(&method);
            if origins.contains(&Origin::ResultOf(method))
                || is_passed
                || methods.len() + callers.map_or(0, FxHashSet::len) > MAX_STEPS
            {
                return true;
            }
            let new: Vec<_> =
                callers.into_iter().flatten().filter(|caller| !methods.contains(caller)).collect();
            methods.extend(new);
            next += 1;
        }
        false
    }

    fn note_dispatch(&mut self, program: &Program<'_>, node: NodeId, receiver: NodeId, name: Name) {
        let tree = &program.tree;
        match (program.resolved(node).source, program.meaning(receiver)) {
            (Source::Attribute(attribute), _) => {
                // A use inside the method is followed by the walk itself.
                let owner = tree[attribute].owner;
                if !tree[method_around(program, owner).unwrap_or(owner)].contains(node) {
                    self.exactly.insert(attribute);
                }
            }
            (_, Meaning::Number | Meaning::Runtime(_)) => {}
            (_, Meaning::Void(void)) if method_of_self(tree, void).is_some() => {}
            _ => {
                let origin = self.origin(program, receiver);
                self.by_name.entry(name).or_default().insert(origin);
            }
        }
    }

    fn note_call(&mut self, program: &Program<'_>, node: NodeId, head: NodeId) {
        if let Origin::ResultOf(callee) = self.origin(program, head)
            && let Some(around) = program.tree.object_around(node)
            && let Some(caller) = name_of_method_around(program, around)
        {
            self.callers.entry(callee).or_default().insert(caller);
        }
    }

    fn note_argument(&mut self, program: &Program<'_>, argument: NodeId) {
        let mut objects = program.objects(argument).to_vec();
        while let Some(object) = objects.pop() {
            if self.passed_objects.insert(object) {
                objects.extend(program.decoratees(object));
            }
        }
        match self.origin(program, argument) {
            Origin::ResultOf(method) => _ = self.passed.insert(method),
            Origin::Anywhere => self.any_may_be_passed = true,
            Origin::Argument => {}
        }
    }

    fn origin(&self, program: &Program<'_>, mut node: NodeId) -> Origin {
        let tree = &program.tree;
        for _ in 0..MAX_STEPS {
            if let Some(name) =
                program.last_name(node).filter(|name| self.method_names.contains(name))
            {
                return Origin::ResultOf(name);
            }
            node = match (tree[node].kind, program.resolved(node).source) {
                (_, Source::Attribute(attribute)) => tree[attribute].value,
                (Kind::Application(application), _) => match program.operation(application) {
                    Operation::If { .. } | Operation::Seq(_) => break,
                    _ => tree[application].head,
                },
                (Kind::Dispatch { .. }, _) if is_on_self(program, node) => break,
                (
                    Kind::Dispatch { receiver: inner, .. }
                    | Kind::Labelled { value: inner, .. }
                    | Kind::Marked { value: inner, .. },
                    _,
                ) => inner,
                (Kind::Formation(object) | Kind::Scope(object), _)
                    if let Some(decoratee) = tree[object].decoratee =>
                {
                    decoratee
                }
                _ => return Origin::Argument,
            };
        }
        Origin::Anywhere
    }
}

fn is_on_self(program: &Program<'_>, dispatch: NodeId) -> bool {
    let Meaning::Member { void, .. } = program.meaning(dispatch) else { return false };
    method_of_self(&program.tree, void).is_some()
}

fn method_around(program: &Program<'_>, object: ObjectId) -> Option<ObjectId> {
    program.tree.ancestors(object).find(|&outer| is_method(&program.tree, outer))
}

fn name_of_method_around(program: &Program<'_>, object: ObjectId) -> Option<Name> {
    Some(program.tree[program.tree[method_around(program, object)?].binding?].name)
}
