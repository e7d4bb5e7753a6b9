//! Works out the [`Meaning`] of every node, with each void attribute left open.

use rustc_hash::FxHashMap;

use super::answers::{self, Answers, Attempt, Found, Goal};
use super::meaning::{self, Choice, ChoiceId, Meaning, Resolved, Source};
use super::members::Members;
use super::operation::{Operation, is_arithmetic};
use crate::eo::name::Name;
use crate::eo::syntax::{
    ApplicationId, AttributeId, Body, Kind, Literal, Mark, NodeId, ObjectId, Tree,
};

/// The most objects that one expression is followed to.
pub const MAX_CHOICES: usize = 64;

/// How many decoratees a lookup passes before it remembers where it stands.
const STRIDE: usize = 8;

pub struct Resolution {
    pub nodes: Vec<Option<Resolved>>,
    pub choices: Vec<Choice>,
    /// The objects whose `@!` gives bytes, sorted.
    pub decorators_of_bytes: Vec<ObjectId>,
    /// The first node at which a limit left something unfollowed.
    pub cut_at: Option<NodeId>,
}

/// `constant_is_bytes` tells whether a `!` at a node gives bytes.
pub fn resolve(
    tree: &Tree,
    members: &Members,
    constant_is_bytes: &dyn Fn(NodeId) -> bool,
) -> Resolution {
    let evident = tree.node_ids().map(|node| evident(tree, node).map(Resolved::outside));
    let constants = tree.attributes.iter().filter(|attribute| attribute.is_constant());
    let mut resolver = Resolver {
        tree,
        members,
        constant_is_bytes,
        answers: Answers::new(evident.collect()),
        choices: Vec::new(),
        choice_ids: FxHashMap::default(),
        decorators_of_bytes: constants
            .filter(|it| tree[it.owner].decoratee == Some(it.value) && constant_is_bytes(it.value))
            .map(|attribute| attribute.owner)
            .collect(),
    };
    // In `[@] > wrapper`, no name stands between the decoratee and its void attribute.
    for id in tree.attribute_ids().filter(|&id| tree[id].name == Name::DECORATEE) {
        if tree[id].is_void() {
            let resolved = Resolved { meaning: Meaning::Void(id), source: Source::Attribute(id) };
            resolver.answers.nodes[tree[id].value.index()] = Some(resolved);
        }
    }
    let mut cut_at = None;
    for node in tree.node_ids() {
        if resolver.answers.nodes[node.index()].is_none() {
            // Most nodes need only what comes before them.
            match resolver.attempt_node(node) {
                Ok(resolved) => resolver.answers.nodes[node.index()] = Some(resolved),
                Err(_) => answers::settle(&mut resolver, node),
            }
            if resolver.answers.is_cut {
                cut_at.get_or_insert(node);
            }
        }
    }
    let cut_at = cut_at.or(answers::settle_cycles(&mut resolver));
    let Resolver { answers, choices, decorators_of_bytes, .. } = resolver;
    Resolution { nodes: answers.nodes, choices, decorators_of_bytes, cut_at }
}

/// The meaning of a node that depends on no other.
fn evident(tree: &Tree, node: NodeId) -> Option<Meaning> {
    Some(match tree[node].kind {
        Kind::Formation(object) | Kind::Scope(object) => Meaning::Object(object),
        Kind::Name(_) => Meaning::Undefined(node),
        Kind::Runtime(Name::MEMORY) => Meaning::Cell(node),
        Kind::Runtime(name) => Meaning::Runtime(name),
        Kind::Literal(Literal::Number) => Meaning::Number,
        Kind::Literal(_) | Kind::Void | Kind::External => Meaning::External,
        Kind::Broken => Meaning::Unknown,
        Kind::Attribute(_)
        | Kind::Dispatch { .. }
        | Kind::Application(_)
        | Kind::Labelled { .. }
        | Kind::Marked { .. } => return None,
    })
}

pub struct Resolver<'a> {
    tree: &'a Tree,
    members: &'a Members,
    constant_is_bytes: &'a dyn Fn(NodeId) -> bool,
    pub answers: Answers,
    choices: Vec<Choice>,
    /// Equal choices share an id, so that a fixed point can be told by comparing meanings.
    choice_ids: FxHashMap<Choice, ChoiceId>,
    decorators_of_bytes: Vec<ObjectId>,
}

impl Resolver<'_> {
    pub fn attempt(&mut self, goal: Goal) -> Attempt<Found> {
        match goal {
            Goal::Node(node) => self.attempt_node(node).map(Some),
            Goal::Lookup(object, name) => self.lookup(object, name),
        }
    }

    fn node(&mut self, node: NodeId) -> Attempt<Resolved> {
        self.answers.node(node)
    }

    #[inline(always)]
    fn attempt_node(&mut self, node: NodeId) -> Attempt<Resolved> {
        match self.tree[node].kind {
            Kind::Attribute(attribute) => self.attribute(attribute),
            Kind::Dispatch { receiver, name } => self.dispatch(node, receiver, name),
            Kind::Marked { value, mark: Mark::Copy } => self.node(value).map(Resolved::indirect),
            Kind::Marked { value, mark: Mark::Constant } => {
                let resolved = self.node(value)?;
                Ok(Resolved { meaning: self.constant(node, resolved.meaning), ..resolved })
            }
            Kind::Labelled { value, .. } | Kind::Marked { value, .. } => self.node(value),
            Kind::Application(application) => self.application(application).map(Resolved::outside),
            _ => self.node(node),
        }
    }

    #[inline(always)]
    fn attribute(&mut self, id: AttributeId) -> Attempt<Resolved> {
        let attribute = &self.tree[id];
        let mut meaning = Meaning::Void(id);
        if !attribute.is_void() {
            meaning = self.node(attribute.value)?.meaning;
        }
        if attribute.is_constant() {
            meaning = self.constant(attribute.value, meaning);
        }
        Ok(Resolved { meaning, source: Source::Attribute(id) })
    }

    /// Bytes have none of the attributes of the object that they come from.
    #[cold]
    fn constant(&self, node: NodeId, meaning: Meaning) -> Meaning {
        match meaning {
            Meaning::External | Meaning::Undefined(_) => meaning,
            _ if (self.constant_is_bytes)(node) => Meaning::External,
            _ => meaning,
        }
    }

    fn application(&mut self, application: ApplicationId) -> Attempt<Meaning> {
        let head = self.node(self.tree[application].head)?;
        let result = |meaning: Meaning| match meaning {
            Meaning::Undefined(_) | Meaning::Runtime(_) => Meaning::External,
            _ => meaning.indirect(),
        };
        Ok(match Operation::of(self.tree, application, head) {
            Operation::If { then, otherwise, .. } => {
                let (then, otherwise) = (self.node(then)?.meaning, self.node(otherwise)?.meaning);
                self.either(result(then), result(otherwise))
            }
            Operation::Seq([.., last]) => result(self.node(*last)?.meaning),
            Operation::Builtin { receiver, name, .. }
                if is_arithmetic(name) && self.node(receiver)?.meaning == Meaning::Number =>
            {
                Meaning::Number
            }
            _ => match head.meaning {
                Meaning::Cell(_) => Meaning::Cell(self.tree[application].node),
                Meaning::Runtime(Name::NUMBER) => Meaning::Number,
                Meaning::Undefined(_) => head.meaning,
                _ => result(head.meaning),
            },
        })
    }

    fn dispatch(&mut self, node: NodeId, receiver: NodeId, name: Name) -> Attempt<Resolved> {
        let receiver = self.node(receiver)?.meaning;
        let found = match (receiver, receiver.object(), name) {
            (Meaning::Undefined(_), ..) | (Meaning::Number, _, Name::NEG) => {
                Some(Resolved::outside(receiver))
            }
            (_, Some(object), Name::PARENT | Name::HOME) => {
                let parent = self.tree[object].parent.map_or(Meaning::External, Meaning::Object);
                let is_direct = matches!(receiver, Meaning::Object(_));
                let meaning = if is_direct { parent } else { parent.indirect() };
                Some(Resolved { meaning, source: Source::Unsure })
            }
            (.., Name::PARENT | Name::HOME | Name::VERTEX | Name::OWN) => Some(Resolved::UNKNOWN),
            (Meaning::Object(object), ..) => self.take(node, object, name)?,
            (Meaning::Copy(object), ..) => self.take(node, object, name)?.map(Resolved::indirect),
            _ => self.lookup_beyond(receiver, name)?,
        };
        Ok(found.unwrap_or(Resolved::outside(Meaning::Undefined(node))))
    }

    fn take(&mut self, dispatch: NodeId, object: ObjectId, name: Name) -> Attempt<Found> {
        if let Some(attribute) = self.members.taken_at(self.tree, object, name, dispatch) {
            return self.attribute(attribute).map(Some);
        }
        match self.members.of_package(object, name) {
            // The object may be its first argument, which makes it a copy.
            Some(member) => Ok(Some(self.attribute(member)?.indirect())),
            None => self.lookup(object, name),
        }
    }

    /// Looks `name` up in `object`, then in its decoratees.
    fn lookup(&mut self, mut object: ObjectId, name: Name) -> Attempt<Found> {
        let mut is_direct = true;
        let finish =
            |found: Found, is_direct| if is_direct { found } else { found.map(Resolved::indirect) };
        for _ in 0..STRIDE {
            if let Some(attribute) = self.members.get(self.tree, object, name) {
                return Ok(finish(Some(self.attribute(attribute)?), is_direct));
            }
            let decoratee = match (self.tree[object].body, self.tree[object].decoratee) {
                (Body::Incomplete, _) => Meaning::Unknown,
                (Body::Atom, _) => Meaning::External,
                _ if self.decorators_of_bytes.binary_search(&object).is_ok() => Meaning::External,
                (Body::Complete, Some(decoratee)) => self.node(decoratee)?.meaning,
                (Body::Complete, None) => return Ok(None),
            };
            let Some(next) = decoratee.object() else {
                return Ok(finish(self.lookup_beyond(decoratee, name)?, is_direct));
            };
            is_direct &= matches!(decoratee, Meaning::Object(_));
            object = next;
        }
        Ok(finish(self.answers.lookup(object, name)?, is_direct))
    }

    /// Looks `name` up in what is not one known object.
    fn lookup_beyond(&mut self, meaning: Meaning, name: Name) -> Attempt<Found> {
        let choice = match meaning {
            Meaning::Choice(choice) => self.choices[choice].clone(),
            Meaning::Void(void) => {
                return Ok(Some(Resolved::outside(Meaning::Member { void, name })));
            }
            Meaning::Member { .. } | Meaning::FromArgument => {
                return Ok(Some(Resolved::outside(Meaning::FromArgument)));
            }
            Meaning::Unknown => return Ok(Some(Resolved::UNKNOWN)),
            _ => return Ok(Some(Resolved::outside(Meaning::External))),
        };
        let mut found = Vec::new();
        for &object in &choice.objects {
            found.extend(self.answers.lookup(object, name)?.map(Resolved::indirect));
        }
        let is_everywhere = found.len() == choice.objects.len();
        found.extend(choice.is_open.then_some(Resolved::UNKNOWN));
        let merged = found.into_iter().reduce(|a, b| Resolved {
            meaning: self.either(a.meaning, b.meaning),
            source: if a.source == b.source { a.source } else { Source::Unsure },
        });
        Ok(merged.map(|found| {
            if is_everywhere { found } else { Resolved { source: Source::Unsure, ..found } }
        }))
    }

    fn either(&mut self, a: Meaning, b: Meaning) -> Meaning {
        if a == b {
            return a;
        }
        let choices = &self.choices;
        let mut objects = [meaning::objects(&a, choices), meaning::objects(&b, choices)].concat();
        if objects.is_empty() {
            return if [a, b].contains(&Meaning::Unknown) {
                Meaning::Unknown
            } else if a.is_from_argument() || b.is_from_argument() {
                Meaning::FromArgument
            } else {
                Meaning::External
            };
        }
        objects.sort_unstable();
        objects.dedup();
        let is_cut = objects.len() > MAX_CHOICES;
        objects.truncate(MAX_CHOICES);
        let is_open = is_cut
            || [a, b].into_iter().any(|meaning| match meaning {
                Meaning::Choice(choice) => choices[choice].is_open,
                _ => meaning.object().is_none(),
            });
        self.answers.is_cut |= is_cut;
        let id = self.choice_ids.entry(Choice { objects, is_open }).or_insert_with_key(|choice| {
            self.choices.push(choice.clone());
            ChoiceId::new(self.choices.len() - 1)
        });
        Meaning::Choice(*id)
    }
}
