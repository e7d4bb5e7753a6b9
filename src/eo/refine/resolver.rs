//! Works out the [`Meaning`] of every node.
//!
//! A chain of names has no limit, so nothing here recurses: an attempt that lacks an answer names
//! the [`Goal`] it needs, and is made again once that is settled. A goal under way reads as
//! [`Meaning::Unknown`], which is how a cycle ends.

use rustc_hash::FxHashMap;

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

/// How many lookups are remembered, besides two for each node.
const BASE_LOOKUPS: usize = 100_000;

#[derive(Clone, Copy)]
enum Goal {
    Node(NodeId),
    Lookup(ObjectId, Name),
}

type Attempt<T> = Result<T, Goal>;

/// The attribute that a lookup found. `None` if there is certainly no such attribute.
type Found = Option<Resolved>;

pub struct Resolution {
    pub nodes: Vec<Option<Resolved>>,
    pub choices: Vec<Choice>,
    /// The first node at which a limit left something unfollowed.
    pub cut_at: Option<NodeId>,
}

pub fn resolve(tree: &Tree, members: &Members) -> Resolution {
    let mut resolver = Resolver {
        tree,
        members,
        result: Resolution {
            nodes: tree.node_ids().map(|node| evident(tree, node).map(Resolved::outside)).collect(),
            choices: Vec::new(),
            cut_at: None,
        },
        lookups: FxHashMap::default(),
        is_cut: false,
    };
    let mut goals = Vec::new();
    for node in tree.node_ids() {
        if resolver.result.nodes[node.index()].is_none() {
            // Most nodes need only what comes before them.
            match resolver.attempt(node) {
                Ok(resolved) => resolver.result.nodes[node.index()] = Some(resolved),
                Err(_) => resolver.settle(node, &mut goals),
            }
            if resolver.is_cut {
                resolver.result.cut_at.get_or_insert(node);
            }
        }
    }
    resolver.result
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

struct Resolver<'a> {
    tree: &'a Tree,
    members: &'a Members,
    result: Resolution,
    lookups: FxHashMap<(ObjectId, Name), Found>,
    is_cut: bool,
}

impl Resolver<'_> {
    fn settle(&mut self, node: NodeId, waiting: &mut Vec<Goal>) {
        let mut goal = Goal::Node(node);
        loop {
            let attempt = match goal {
                Goal::Node(node) => self.attempt(node).map(Some),
                Goal::Lookup(object, name) => self.lookup(object, name),
            };
            let (answer, next) = match attempt {
                Ok(found) => (found, waiting.pop()),
                Err(needed) => {
                    waiting.push(goal);
                    (Some(Resolved::UNKNOWN), Some(needed))
                }
            };
            match goal {
                Goal::Node(node) => self.result.nodes[node.index()] = answer,
                Goal::Lookup(object, name) => _ = self.lookups.insert((object, name), answer),
            }
            let Some(next) = next else { return };
            goal = next;
        }
    }

    fn node(&self, node: NodeId) -> Attempt<Resolved> {
        self.result.nodes[node.index()].ok_or(Goal::Node(node))
    }

    #[inline(always)]
    fn attempt(&mut self, node: NodeId) -> Attempt<Resolved> {
        match self.tree[node].kind {
            Kind::Attribute(attribute) => self.attribute(attribute),
            Kind::Dispatch { receiver, name } => self.dispatch(node, receiver, name),
            Kind::Marked { value, mark: Mark::Copy } => self.node(value).map(Resolved::indirect),
            Kind::Labelled { value, .. } | Kind::Marked { value, .. } => self.node(value),
            Kind::Application(application) => self.application(application).map(Resolved::outside),
            _ => self.node(node),
        }
    }

    fn attribute(&self, id: AttributeId) -> Attempt<Resolved> {
        let attribute = &self.tree[id];
        let meaning = if attribute.is_void() {
            Meaning::Void(id)
        } else {
            self.node(attribute.value)?.meaning
        };
        Ok(Resolved { meaning, source: Source::Attribute(id) })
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
            (Meaning::Object(object), ..) => self.lookup(object, name)?,
            (Meaning::Copy(object), ..) => self.lookup(object, name)?.map(Resolved::indirect),
            _ => self.lookup_beyond(receiver, name)?,
        };
        Ok(found.unwrap_or(Resolved::outside(Meaning::Undefined(node))))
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
                (Body::Complete, Some(decoratee)) => self.node(decoratee)?.meaning,
                (Body::Complete, None) => return Ok(None),
            };
            let Some(next) = decoratee.object() else {
                return Ok(finish(self.lookup_beyond(decoratee, name)?, is_direct));
            };
            is_direct &= matches!(decoratee, Meaning::Object(_));
            object = next;
        }
        Ok(finish(self.remembered(object, name)?, is_direct))
    }

    /// Looks `name` up in what is not one known object.
    fn lookup_beyond(&mut self, meaning: Meaning, name: Name) -> Attempt<Found> {
        let choice = match meaning {
            Meaning::Choice(choice) => self.result.choices[choice].clone(),
            Meaning::Void(void) => {
                return Ok(Some(Resolved::outside(Meaning::Member { void, name })));
            }
            Meaning::Unknown => return Ok(Some(Resolved::UNKNOWN)),
            _ => return Ok(Some(Resolved::outside(Meaning::External))),
        };
        let mut found = Vec::new();
        for &object in &choice.objects {
            found.extend(self.remembered(object, name)?.map(Resolved::indirect));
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

    fn remembered(&mut self, object: ObjectId, name: Name) -> Attempt<Found> {
        match self.lookups.get(&(object, name)) {
            Some(&found) => Ok(found),
            // Many names, each looked up through a long chain, would take quadratic time.
            None if self.lookups.len() > BASE_LOOKUPS + 2 * self.tree.nodes.len() => {
                self.is_cut = true;
                Ok(Some(Resolved::UNKNOWN))
            }
            None => Err(Goal::Lookup(object, name)),
        }
    }

    fn either(&mut self, a: Meaning, b: Meaning) -> Meaning {
        if a == b {
            return a;
        }
        let choices = &self.result.choices;
        let mut objects = [meaning::objects(&a, choices), meaning::objects(&b, choices)].concat();
        if objects.is_empty() {
            return if [a, b].contains(&Meaning::Unknown) {
                Meaning::Unknown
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
        self.is_cut |= is_cut;
        self.result.choices.push(Choice { objects, is_open });
        Meaning::Choice(ChoiceId::new(self.result.choices.len() - 1))
    }
}
