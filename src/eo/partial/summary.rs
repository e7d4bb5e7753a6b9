//! What is left of a plain file once its tree is dropped.
//!
//! A file is plain if it holds only classes: top-level objects with methods and data, in which no
//! expression but a class's `@` stands for an object of the file. Its attributes then cannot need
//! each other in a ring, and the names alone tell where each call lands.

use crate::eo::name::Name;
use crate::eo::syntax::{
    Attribute, AttributeId, AttributeRole, Body, Kind, NodeId, ObjectId, Tree,
};

pub struct Summary {
    /// Sorted by attribute.
    classes: Vec<Class>,
    /// The free names that stand anywhere but as a class's `@`.
    pub used: NameSet,
}

pub struct Class {
    attribute: AttributeId,
    pub decoratee: Decoratee,
    pub defined: NameSet,
    /// The names that it takes from any object.
    pub taken: NameSet,
    /// Those that it takes from `self` and does not define.
    pub inherited: NameSet,
}

#[derive(Clone, Copy)]
pub enum Decoratee {
    None,
    /// A literal, an argument, or what is computed from those.
    Data,
    /// A class of the same file.
    Local(AttributeId),
    Free(Name),
}

pub struct NameSet(Box<[Name]>);

impl NameSet {
    /// Empties `names`.
    fn new(names: &mut Vec<Name>) -> Self {
        names.sort_unstable();
        names.dedup();
        Self(names.drain(..).collect())
    }

    pub fn contains(&self, name: Name) -> bool {
        self.0.binary_search(&name).is_ok()
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        let mut others = other.iter().peekable();
        self.iter().any(|name| {
            while others.next_if(|&other| other < name).is_some() {}
            others.peek() == Some(&name)
        })
    }

    pub fn iter(&self) -> impl Iterator<Item = Name> {
        self.0.iter().copied()
    }
}

impl Summary {
    /// `None` unless the file is plain.
    pub fn of(tree: &Tree) -> Option<Self> {
        let is_class_or_method = |object| is_class(tree, object) || is_method(tree, object);
        let top_level = tree[tree.root()].attributes();
        let has_plain_role =
            |it: &Attribute| matches!(it.role, AttributeRole::Void | AttributeRole::Bound);
        if !tree.object_ids().rev().skip(1).all(is_class_or_method)
            || !tree.attributes.iter().all(has_plain_role)
            || tree
                .attributes
                .iter()
                .any(|it| it.name != Name::DECORATEE && is_self(tree, it.value))
        {
            return None;
        }
        let mut scan = Scan::default();
        let classes = top_level.map(|id| scan.class(tree, id)).collect::<Option<_>>()?;
        (!(scan.refers_back && scan.refers_ahead))
            .then(|| Self { classes, used: NameSet::new(&mut scan.used) })
    }

    pub fn classes(&self) -> &[Class] {
        &self.classes
    }

    pub fn class(&self, attribute: AttributeId) -> Option<&Class> {
        let at = self.classes.binary_search_by_key(&attribute, |class| class.attribute).ok()?;
        Some(&self.classes[at])
    }
}

/// The object that has `object` as an attribute other than `@`.
fn holder(tree: &Tree, object: ObjectId) -> Option<ObjectId> {
    let binding = &tree[tree[object].binding?];
    (tree[object].body == Body::Complete && binding.name != Name::DECORATEE)
        .then_some(binding.owner)
}

fn is_class(tree: &Tree, object: ObjectId) -> bool {
    holder(tree, object) == Some(tree.root()) && !tree.is_method(object)
}

fn is_method(tree: &Tree, object: ObjectId) -> bool {
    holder(tree, object).is_some_and(|class| is_class(tree, class)) && tree.is_method(object)
}

/// One with a name is an attribute even where it stands inside an expression.
fn is_formation(tree: &Tree, node: NodeId) -> bool {
    matches!(tree[tree.bare(node)].kind, Kind::Formation(_))
}

fn is_self(tree: &Tree, node: NodeId) -> bool {
    matches!(tree[tree.bare(node)].kind, Kind::Attribute(it)
        if matches!(tree[it].name, Name::SELF | Name::THIS))
}

#[derive(Default)]
struct Scan {
    used: Vec<Name>,
    taken: Vec<Name>,
    taken_from_self: Vec<Name>,
    /// A ring of local names needs one that leads back in the text, and one that leads ahead.
    refers_back: bool,
    refers_ahead: bool,
}

impl Scan {
    fn class(&mut self, tree: &Tree, attribute: AttributeId) -> Option<Class> {
        let Kind::Formation(object) = tree[tree[attribute].value].kind else { return None };
        let class = &tree[object];
        let decoratee = match class.decoratee.map(|node| tree[node].kind) {
            None => Decoratee::None,
            Some(Kind::Name(name)) => Decoratee::Free(name),
            Some(Kind::Attribute(it)) if tree[it].owner == tree.root() => Decoratee::Local(it),
            Some(_) => Decoratee::Data,
        };
        let named = class.decoratee.filter(|_| !matches!(decoratee, Decoratee::Data));
        for node in class.inner_nodes() {
            if Some(node) != named {
                self.node(tree, node)?;
            }
        }
        let defined = NameSet::new(&mut class.attributes().map(|it| tree[it].name).collect());
        self.taken_from_self.retain(|&name| !defined.contains(name));
        Some(Class {
            attribute,
            decoratee,
            defined,
            taken: NameSet::new(&mut self.taken),
            inherited: NameSet::new(&mut self.taken_from_self),
        })
    }

    #[inline]
    fn node(&mut self, tree: &Tree, node: NodeId) -> Option<()> {
        match tree[node].kind {
            Kind::Name(name) => add(&mut self.used, name),
            Kind::Dispatch {
                name: Name::DECORATEE | Name::PARENT | Name::HOME | Name::OWN | Name::WRITE,
                ..
            } => return None,
            Kind::Dispatch { receiver, .. } if is_formation(tree, receiver) => return None,
            Kind::Dispatch { receiver, name } => {
                add(&mut self.taken, name);
                self.taken_from_self.extend(is_self(tree, receiver).then_some(name));
            }
            Kind::Attribute(id) if tree[id].is_void() => {}
            Kind::Attribute(id) => self.reference(tree, node, &tree[id])?,
            Kind::Application(application) => {
                let mut parts = tree.arguments(application).iter().chain([&tree[application].head]);
                if parts.any(|&part| is_formation(tree, part)) {
                    return None;
                }
            }
            Kind::Formation(_) | Kind::Void | Kind::Literal(_) => {}
            Kind::Labelled { .. } | Kind::Marked { .. } => {}
            Kind::Scope(_) | Kind::Broken | Kind::Runtime(_) | Kind::External => return None,
        }
        Some(())
    }

    fn reference(&mut self, tree: &Tree, node: NodeId, target: &Attribute) -> Option<()> {
        let is_ahead = tree[target.value].span.start > tree[node].span.start;
        self.refers_ahead |= is_ahead;
        self.refers_back |= !is_ahead;
        let is_data = target.name != Name::DECORATEE && !is_formation(tree, target.value);
        (is_data && (is_ahead || target.value < node)).then_some(())
    }
}

/// Most repeats are near, and leaving them out here spares sorting them.
fn add(names: &mut Vec<Name>, name: Name) {
    if !names.iter().rev().take(8).any(|&known| known == name) {
        names.push(name);
    }
}
