//! What a name may be taken from, where the refined program leaves that open.

use rustc_hash::FxHashMap;

use super::index::Data;
use crate::eo::name::Name;
use crate::eo::refine::{Lookup, Meaning, Program, is_comparison};
use crate::eo::syntax::{AttributeId, Kind, Literal, NodeId, ObjectId};

/// How many applications of an object are read to tell what its void attribute stands for.
const MAX_APPLICATIONS: usize = 32;
/// How many names are followed on the way to a literal.
const MAX_NAMES: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Receiver {
    Object(ObjectId),
    Data(Data),
}

pub struct Receivers<'a> {
    program: &'a Program<'a>,
    arguments: FxHashMap<AttributeId, Vec<Receiver>>,
}

impl<'a> Receivers<'a> {
    pub fn new(program: &'a Program<'a>) -> Self {
        Self { program, arguments: FxHashMap::default() }
    }

    /// A void attribute stands for what is applied to it directly.
    pub fn of(&mut self, node: NodeId) -> Vec<Receiver> {
        let program = self.program;
        match program.meaning(node) {
            Meaning::Void(void) => {
                self.arguments.entry(void).or_insert_with(|| arguments(program, void)).clone()
            }
            _ => shown_by(program, node).collect(),
        }
    }
}

/// If `node` is the `self` of a method, the object that defines the method.
pub fn owner_of_self(program: &Program<'_>, node: NodeId) -> Option<ObjectId> {
    let tree = &program.tree;
    let void = match (tree[tree.bare(node)].kind, program.unwrapped(node)) {
        (Kind::Attribute(void), _) if tree[void].is_void() => void,
        (_, Meaning::Void(void)) => void,
        _ => return None,
    };
    let method = tree[void].owner;
    let is_self = tree.is_method(method) && tree.voids(method).next() == Some(void);
    tree[method].parent.filter(|_| is_self)
}

fn arguments(program: &Program<'_>, void: AttributeId) -> Vec<Receiver> {
    let (tree, owner) = (&program.tree, program.tree[void].owner);
    // A copy may have some arguments already, which shifts the rest.
    let applications = program.applications_of(owner).take(MAX_APPLICATIONS);
    let direct = applications
        .filter(|&it| !matches!(tree[tree.bare(tree[it].head)].kind, Kind::Application(_)));
    let bindings = direct.flat_map(|it| program.bindings(it, owner, |_| true));
    let given = bindings.filter(|&(bound, _)| bound == void);
    super::sorted(given.flat_map(|(_, argument)| shown_by(program, argument)))
}

/// What `node` stands for without any argument. `self.part` is read as the method's object has it.
fn shown_by(program: &Program<'_>, mut node: NodeId) -> impl Iterator<Item = Receiver> {
    if let Kind::Dispatch { receiver, name } = program.tree[program.tree.bare(node)].kind
        && let Some(owner) = owner_of_self(program, receiver)
        && let Lookup::Found(part) = program.find(owner, name)
    {
        node = program.tree[part].value;
    }
    let objects = program.objects(node).iter().copied().map(Receiver::Object);
    objects.chain(data(program, node).map(Receiver::Data))
}

fn data(program: &Program<'_>, mut node: NodeId) -> Option<Data> {
    let tree = &program.tree;
    for _ in 0..MAX_NAMES {
        node = match tree[tree.bare(node)].kind {
            _ if program.meaning(node) == Meaning::Number => return Some(Data::Number),
            Kind::Literal(Literal::String) => return Some(Data::String),
            Kind::Literal(Literal::Bytes) => return Some(Data::Bytes),
            Kind::Runtime(Name::TUPLE) => return Some(Data::Tuple),
            Kind::Dispatch { name, .. } if gives_bool(name) => return Some(Data::Bool),
            Kind::Attribute(attribute) => tree[attribute].value,
            Kind::Application(application) => tree[application].head,
            _ => return None,
        };
    }
    None
}

fn gives_bool(name: Name) -> bool {
    is_comparison(name) || matches!(name, Name::AND | Name::OR | Name::NOT)
}
