//! What the files apply to each object, and so what a void attribute may stand for.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Meaning, Operation, Program, Source};
use crate::eo::name::Name;
use crate::eo::syntax::{
    ApplicationId, AttributeId, AttributeRole, Body, Kind, Mark, NodeId, ObjectId,
};

/// How many expressions a search follows, before it answers yes.
const MAX_SEARCH: usize = 1_000;

/// The program's applications, by what they apply.
#[derive(Default)]
pub struct Applications {
    of_object: FxHashMap<ObjectId, Vec<ApplicationId>>,
    /// Those of an attribute of an argument, or of `self`, of which only the name is known.
    of_name: FxHashMap<Name, Vec<ApplicationId>>,
}

impl Applications {
    fn new(program: &Program<'_>) -> Self {
        let mut index = Self::default();
        for application in program.tree.application_ids() {
            let head = program.tree[application].head;
            for &object in program.objects(head) {
                index.of_object.entry(object).or_default().push(application);
            }
            if program.depends_on_arguments(head)
                && let Some(name) = program.last_name(head)
            {
                index.of_name.entry(name).or_default().push(application);
            }
        }
        index
    }
}

impl Program<'_> {
    /// Whether `node` may stand for more objects than it shows, once the voids have arguments.
    pub fn depends_on_arguments(&self, node: NodeId) -> bool {
        match self.meaning(node) {
            Meaning::Choice(choice) => self.resolution.choices[choice].is_open,
            meaning => meaning.is_from_argument(),
        }
    }

    /// The applications that may apply `object`.
    pub fn applications_of(&self, object: ObjectId) -> impl Iterator<Item = ApplicationId> {
        let index = self.applications.get_or_init(|| Applications::new(self));
        let name = self.tree[object].binding.map(|binding| self.tree[binding].name);
        let by_name = name.and_then(|name| index.of_name.get(&name));
        index.of_object.get(&object).into_iter().chain(by_name).flatten().copied()
    }

    /// Each void of `object` that `application` binds, with its argument. An earlier application
    /// has taken the voids that are not `is_free`.
    pub fn bindings(
        &self,
        application: ApplicationId,
        object: ObjectId,
        is_free: impl Fn(AttributeId) -> bool,
    ) -> impl Iterator<Item = (AttributeId, NodeId)> {
        let tree = &self.tree;
        let mut free = tree
            .voids(object)
            .filter(move |&void| tree[void].name != Name::PARENT && is_free(void));
        let binding = move |&argument: &NodeId| {
            let void = match tree[argument].kind {
                Kind::Labelled { label, .. } => self.labelled_void(object, label),
                Kind::Marked { mark: Mark::Spread, .. } => None,
                _ => free.next(),
            };
            Some((void.filter(|&void| tree[void].role == AttributeRole::Void)?, argument))
        };
        tree.arguments(application).iter().map_while(binding)
    }

    /// A label is the name of a void attribute, or its position.
    fn labelled_void(&self, object: ObjectId, label: Name) -> Option<AttributeId> {
        let by_position = || self.tree.voids(object).nth(self.text(label).parse().ok()?);
        self.own_attribute(object, label).or_else(by_position)
    }

    /// Whether `receiver.name` may be the program's own, because an object that has it is passed as
    /// `receiver`.
    pub fn may_redefine(&self, receiver: NodeId, name: Name) -> bool {
        self.unwrapped(receiver).is_from_argument() && self.may_have(receiver, name)
    }

    /// Whether the files let `node` stand for an object that has or inherits `name`.
    pub fn may_have(&self, node: NodeId, name: Name) -> bool {
        let mut search = Sources::new(self);
        search.pending.push(node);
        search.has(name)
    }

    /// Whether the files apply to `void` an object that has or inherits `name`.
    pub fn is_given(&self, void: AttributeId, name: Name) -> bool {
        let mut search = Sources::new(self);
        search.follow_void(void);
        search.has(name)
    }

    /// Whether `dispatch` takes from an object around it an attribute that a decorator of that
    /// object defines.
    pub fn is_supplied_by_a_decorator(&self, dispatch: NodeId) -> bool {
        let tree = &self.tree;
        let Kind::Dispatch { receiver, name } = tree[dispatch].kind else { return false };
        let Some(holder) = self.meaning(receiver).object() else { return false };
        let mut search = Sources::new(self);
        let definitions = self.attributes_named(name).iter().take(MAX_SEARCH);
        search.pending.extend(definitions.filter_map(|&id| tree[tree[id].owner].decoratee));
        tree[holder].contains(dispatch) && search.any(|object| object == holder)
    }

    /// Whether evaluating `node` fails on purpose, or jumps by the token of a `goto`.
    pub fn is_jump(&self, node: NodeId) -> bool {
        let is_failure = |name| matches!(name, Name::ERROR | Name::BOTTOM);
        match (self.tree[self.tree.bare(node)].kind, self.meaning(node)) {
            (_, Meaning::Runtime(name)) => is_failure(name),
            // The runtime's own sources are among the files.
            (_, Meaning::Object(object)) => {
                self.tree[object].body == Body::Atom && self.last_name(node).is_some_and(is_failure)
            }
            (Kind::Dispatch { receiver, name: name @ (Name::FORWARD | Name::BACKWARD) }, _) => {
                self.resolved(node).source == Source::Outside && !self.may_have(receiver, name)
            }
            _ => false,
        }
    }

    /// The attributes called `name`, other than void ones.
    pub fn attributes_named(&self, name: Name) -> &[AttributeId] {
        let by_name = self.attributes_by_name.get_or_init(|| {
            let mut by_name = FxHashMap::<_, Vec<_>>::default();
            for id in self.tree.attribute_ids().filter(|&id| !self.tree[id].is_void()) {
                by_name.entry(self.tree[id].name).or_default().push(id);
            }
            by_name
        });
        by_name.get(&name).map_or(&[], Vec::as_slice)
    }
}

/// A search backwards from an expression, for the objects that may flow into it.
struct Sources<'p> {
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

    fn has(self, name: Name) -> bool {
        let program = self.program;
        !program.attributes_named(name).is_empty()
            && self.any(|object| program.own_attribute(object, name).is_some())
    }

    /// Whether `is_wanted` accepts one of the objects or their decoratees, or they are too many.
    fn any(mut self, is_wanted: impl Fn(ObjectId) -> bool) -> bool {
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
        if let Meaning::Void(void) = program.unwrapped(receiver)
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
