//! A search backwards from an expression, for the objects that may flow into it.

use rustc_hash::FxHashSet;

use super::{Meaning, Operation, Program, Source, is_comparison_or_arithmetic};
use crate::eo::name::Name;
use crate::eo::syntax::{AttributeId, Kind, NodeId, ObjectId};

/// How many expressions a search follows, before it answers yes.
const MAX_SEARCH: usize = 1_000;

pub struct Sources<'p> {
    program: &'p Program<'p>,
    pending: Vec<NodeId>,
    objects: Vec<ObjectId>,
    /// The attributes that are taken on the way from one of `objects`.
    taken: Vec<Name>,
    steps: usize,
}

impl<'p> Sources<'p> {
    fn new(program: &'p Program<'p>) -> Self {
        Self { program, pending: Vec::new(), objects: Vec::new(), taken: Vec::new(), steps: 0 }
    }

    pub fn of_nodes(program: &'p Program<'p>, nodes: impl IntoIterator<Item = NodeId>) -> Self {
        Self { pending: nodes.into_iter().take(MAX_SEARCH).collect(), ..Self::new(program) }
    }

    pub fn of_voids(
        program: &'p Program<'p>,
        voids: impl IntoIterator<Item = AttributeId>,
    ) -> Self {
        let mut search = Self::new(program);
        voids.into_iter().take(MAX_SEARCH).for_each(|void| search.follow_void(void));
        search
    }

    pub fn has(self, name: Name) -> bool {
        let program = self.program;
        !program.attributes_named(name).is_empty()
            && self.any(|object| program.own_attribute(object, name).is_some())
    }

    /// Whether `is_wanted` accepts one of the objects or their decoratees, or they are too many.
    pub fn any(mut self, is_wanted: impl Fn(ObjectId) -> bool) -> bool {
        let mut seen = FxHashSet::default();
        while let Some(node) = self.pending.pop() {
            self.steps += 1;
            if self.steps > MAX_SEARCH || self.program.objects(node).iter().any(|&it| is_wanted(it))
            {
                return true;
            }
            if seen.insert(node) {
                self.follow(node);
            }
        }
        false
    }

    fn follow(&mut self, node: NodeId) {
        let (program, tree) = (self.program, &self.program.tree);
        match (tree[node].kind, program.resolved(node).source) {
            (Kind::Labelled { value, .. } | Kind::Marked { value, .. }, _) => {
                self.pending.push(value)
            }
            (_, Source::Attribute(attribute)) => self.follow_attribute(attribute),
            (Kind::Formation(object), _) => self.follow_object(object),
            (Kind::Dispatch { receiver, name }, _) => self.follow_dispatch(receiver, name),
            (Kind::Application(application), _) => match program.operation(application) {
                Operation::If { then, otherwise, .. } => self.pending.extend([then, otherwise]),
                Operation::Seq(steps) => self.pending.extend(steps.last()),
                Operation::Builtin { receiver, name, .. }
                    if is_comparison_or_arithmetic(name)
                        && program.meaning(receiver) == Meaning::Number => {}
                _ => {
                    let head = tree[application].head;
                    self.pending.push(head);
                    // What is outside the files may give back any of its arguments.
                    if program.objects(head).is_empty() && !program.depends_on_arguments(head) {
                        self.pending.extend(tree.arguments(application).iter().take(MAX_SEARCH));
                    }
                }
            },
            _ => {}
        }
        self.pending.extend(program.objects(node).iter().map(|&object| tree[object].node));
    }

    fn follow_object(&mut self, object: ObjectId) {
        self.objects.push(object);
        self.pending.extend(self.program.tree[object].decoratee);
        for at in 0..self.taken.len() {
            self.take(object, self.taken[at]);
        }
    }

    fn follow_dispatch(&mut self, receiver: NodeId, name: Name) {
        let (program, tree) = (self.program, &self.program.tree);
        // `self` is any heir, whether or not the files call the method.
        if let Meaning::Void(void) = program.plainly_unwrapped(receiver)
            && matches!(tree[void].name, Name::SELF | Name::THIS)
        {
            let named = program.attributes_named(name).iter().take(MAX_SEARCH);
            return self.pending.extend(named.map(|&attribute| tree[attribute].value));
        }
        self.pending.push(receiver);
        if !self.taken.contains(&name) {
            self.taken.push(name);
            for at in 0..self.objects.len() {
                self.take(self.objects[at], name);
            }
        }
    }

    fn take(&mut self, object: ObjectId, name: Name) {
        if let Some(attribute) = self.program.own_attribute(object, name) {
            self.follow_attribute(attribute);
        }
    }

    fn follow_attribute(&mut self, id: AttributeId) {
        match &self.program.tree[id] {
            void if void.is_void() => self.follow_void(id),
            bound => self.pending.push(bound.value),
        }
    }

    fn follow_void(&mut self, void: AttributeId) {
        let (program, tree) = (self.program, &self.program.tree);
        let owner = tree[void].owner;
        for application in
            program.applications_of(owner).take(MAX_SEARCH.saturating_sub(self.steps))
        {
            self.steps += 1;
            let head = tree[application].head;
            // A copy may have some arguments already, which shifts the rest.
            if matches!(program.meaning(head), Meaning::Object(_) | Meaning::Member { .. })
                || matches!(program.resolved(head).source, Source::Attribute(named) if tree[owner].binding == Some(named))
            {
                let mut bindings = program.bindings(application, owner, |_| true);
                self.pending.extend(bindings.find(|binding| binding.0 == void).map(|it| it.1));
            } else {
                self.pending.extend(tree.arguments(application).iter().take(MAX_SEARCH));
            }
        }
    }
}
