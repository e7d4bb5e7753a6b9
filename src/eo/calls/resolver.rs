//! Works out the [`Meaning`] of every node, with each void attribute left open.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::answers::{self, Answers, Attempt, Found, Goal};
use super::meaning::{self, Choice, ChoiceId, Meaning, Resolved, Source};
use super::operation::Operation;
use crate::base::workers;
use crate::eo::lower::{
    ApplicationId, AttributeId, Body, Code, Definition, FormationId, Mark, NodeId, Op,
};
use crate::eo::name::Name;
use crate::eo::semantics::{self, Selection, Selector};

/// The most objects that one expression is followed to.
pub const MAX_CHOICES: usize = 64;

/// How many decoratees a lookup passes before it remembers where it stands.
const STRIDE: usize = 8;

pub struct Resolution {
    pub nodes: Vec<Option<Resolved>>,
    pub choices: Vec<Choice>,

    /// The first node at which a limit left something unfollowed.
    pub cut_at: Option<NodeId>,
}

pub fn resolve(code: &Code) -> Resolution {
    let nodes = (0..code.nodes.len()).into_par_iter().with_min_len(workers::GRAIN);
    let evident = nodes.map(|at| evident(code, NodeId::new(at)).map(Resolved::outside));
    let answers = Answers::new(evident.collect());
    let mut resolver =
        Resolver { code, answers, choices: Vec::new(), choice_ids: FxHashMap::default() };
    // In `[@] > wrapper`, no name stands between the decoratee and its void attribute.
    for id in code.formations.iter().filter_map(|formation| formation.phi) {
        if code[id].is_void() {
            let resolved = Resolved { meaning: Meaning::Void(id), source: Source::Attribute(id) };
            resolver.answers.nodes[code[id].value.index()] = Some(resolved);
        }
    }
    let mut cut_at = None;
    for node in code.node_ids() {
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
    let Resolver { answers, choices, .. } = resolver;
    Resolution { nodes: answers.nodes, choices, cut_at }
}

/// The meaning of a node that depends on no other.
fn evident(code: &Code, node: NodeId) -> Option<Meaning> {
    Some(match code[node].op {
        Op::Formation(object) | Op::Scope(object, _) => Meaning::Object(object),
        Op::Name(_) => Meaning::Undefined(node),
        Op::Runtime(Name::MEMORY) => Meaning::Cell(node),
        Op::Runtime(name) => Meaning::Runtime(name),
        Op::Literal(datum) if datum.class.is_number() => Meaning::Number,
        Op::Literal(_) | Op::Void | Op::External => Meaning::External,
        Op::Broken => Meaning::Unknown,
        Op::Attribute(_) | Op::Dispatch { .. } | Op::Application(_) | Op::Marked { .. } => {
            return None;
        }
    })
}

pub struct Resolver<'a> {
    code: &'a Code,

    pub answers: Answers,
    choices: Vec<Choice>,
    /// Equal choices share an id, so that a fixed point can be told by comparing meanings.
    choice_ids: FxHashMap<Choice, ChoiceId>,
}

impl Resolver<'_> {
    pub fn attempt(&mut self, goal: Goal) -> Attempt<Found> {
        match goal {
            Goal::Node(node) => self.attempt_node(node).map(Some),
            Goal::Lookup(object, name) => self.lookup(object, name.into()),
        }
    }

    fn node(&mut self, node: NodeId) -> Attempt<Resolved> {
        self.answers.node(node)
    }

    #[inline(always)]
    fn attempt_node(&mut self, node: NodeId) -> Attempt<Resolved> {
        match self.code[node].op {
            Op::Attribute(attribute) => self.attribute(attribute),
            Op::Dispatch { receiver, name, access } => {
                self.dispatch(node, receiver, Selector { name, access })
            }
            Op::Marked { value, mark: Mark::Copy } => self.node(value).map(Resolved::indirect),
            // Bytes have none of the attributes of the object that they come from.
            Op::Marked { value, mark: Mark::Bytes } => {
                self.node(value).map(|it| match it.meaning {
                    Meaning::Undefined(_) => it,
                    _ => Resolved { meaning: Meaning::External, ..it },
                })
            }
            Op::Marked { value, .. } => self.node(value),
            Op::Application(application) => self.application(application).map(Resolved::outside),
            _ => self.node(node),
        }
    }

    #[inline(always)]
    fn attribute(&mut self, id: AttributeId) -> Attempt<Resolved> {
        let attribute = &self.code[id];
        let meaning = if attribute.is_void() {
            Meaning::Void(id)
        } else {
            self.node(attribute.value)?.meaning
        };
        Ok(Resolved { meaning, source: Source::Attribute(id) })
    }

    fn application(&mut self, application: ApplicationId) -> Attempt<Meaning> {
        let head = self.node(self.code[application].head)?;
        let result = |meaning: Meaning| match meaning {
            Meaning::Undefined(_) | Meaning::Runtime(_) => Meaning::External,
            _ => meaning.indirect(),
        };
        Ok(match Operation::of(self.code, application, head) {
            Operation::If { then, otherwise, .. } => {
                let (then, otherwise) = (self.node(then)?.meaning, self.node(otherwise)?.meaning);
                self.either(result(then), result(otherwise))
            }
            Operation::Seq([.., last]) => result(self.node(*last)?.meaning),
            Operation::Builtin { receiver, name, .. }
                if name.is_arithmetic() && self.node(receiver)?.meaning == Meaning::Number =>
            {
                Meaning::Number
            }
            _ => match head.meaning {
                Meaning::Cell(_) => Meaning::Cell(self.code[application].node),
                Meaning::Runtime(Name::NUMBER) => Meaning::Number,
                Meaning::Undefined(_) => head.meaning,
                _ => result(head.meaning),
            },
        })
    }

    fn dispatch(
        &mut self,
        node: NodeId,
        receiver: NodeId,
        selector: Selector,
    ) -> Attempt<Resolved> {
        let found = match (self.node(receiver)?.meaning, selector.name) {
            (same @ Meaning::Undefined(_), _) | (same @ Meaning::Number, Name::NEG) => {
                Some(Resolved::outside(same))
            }
            (Meaning::Object(object), _) => self.lookup(object, selector)?,
            (Meaning::Copy(object), _) => self.lookup(object, selector)?.map(Resolved::indirect),
            (_, Name::PARENT | Name::HOME | Name::VERTEX | Name::OWN) => Some(Resolved::UNKNOWN),
            (receiver, name) => self.lookup_beyond(receiver, name)?,
        };
        Ok(found.unwrap_or(Resolved::outside(Meaning::Undefined(node))))
    }

    /// As it is written, `^` is the object around.
    fn parent(&self, object: FormationId) -> Resolved {
        let meaning = self.code[object].parent.map_or(Meaning::External, Meaning::Object);
        Resolved { meaning, source: Source::Unsure }
    }

    fn lookup(&mut self, mut object: FormationId, mut selector: Selector) -> Attempt<Found> {
        let (code, name, mut is_direct) = (self.code, selector.name, true);
        let finish =
            |found: Found, is_direct| if is_direct { found } else { found.map(Resolved::indirect) };
        for _ in 0..STRIDE {
            let decoratee = match semantics::select(code, object, selector) {
                Selection::Own(it) if code[it].definition != Definition::Parent => {
                    return Ok(finish(Some(self.attribute(it)?), is_direct));
                }
                Selection::Own(_) | Selection::Parent | Selection::Home => {
                    return Ok(Some(self.parent(object)));
                }
                // The object may be its first argument, which makes it a copy.
                Selection::InPackage(member) => {
                    return Ok(Some(self.attribute(member)?.indirect()));
                }
                Selection::Inherited(_) if code[object].body == Body::Atom => Meaning::External,
                // A file of its package that was not read may define the name.
                _ if code[object].is_extended => Meaning::Unknown,
                Selection::Unknown => Meaning::Unknown,
                Selection::Inherited(phi) => self.node(code[phi].value)?.meaning,
                Selection::Missing => return Ok(None),
            };
            selector = name.into();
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
