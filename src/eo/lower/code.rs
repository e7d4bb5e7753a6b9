//! Flat code: the one form of a program that every later stage reads.
//!
//! A node stands after its parts, so a formation and all inside it are one run of nodes.

use std::ops::{Index, Range};

use rustc_hash::FxHashMap;

use super::attribute::{Access, Attribute, AttributeId};
use super::{Body, Idiom};
use crate::base::id::id;
use crate::eo::data::{ByteStore, Datum};
use crate::eo::name::Name;
use crate::source::{Release, Span};

id!(NodeId for Node);
id!(ApplicationId for Application);
id!(FormationId for Formation);
id!(LabelId);

#[derive(Clone, Default)]
pub struct Code {
    pub nodes: Vec<Node>,
    pub applications: Vec<Application>,
    pub arguments: Vec<NodeId>,
    /// Those of the few applications that have any, in the order of the arguments.
    pub(super) labels: Vec<Label>,
    /// A file is a formation too. It stands after those in it.
    pub formations: Vec<Formation>,
    pub attributes: Vec<Attribute>,
    /// The attributes of each large formation, sorted by name.
    pub(super) by_name: Vec<(Name, AttributeId)>,
    pub constants: ByteStore,
    /// What the package of the same name adds to a formation. Linking fills it in.
    pub package_members: FxHashMap<(FormationId, Name), AttributeId>,
}

#[derive(Clone, Copy)]
pub struct Node {
    pub op: Op,
    pub span: Span,
}

/// An expression. It is evaluated in an object of the formation around it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Op {
    Literal(Datum),
    Formation(FormationId),
    /// The value of a void attribute.
    Void,
    /// A name of this attribute.
    Attribute(AttributeId),
    /// A sign, with the formation that it stands for where no other object takes that place.
    Scope(FormationId, Sign),
    Dispatch {
        receiver: NodeId,
        name: Name,
        access: Access,
    },
    Application(ApplicationId),
    Marked {
        value: NodeId,
        mark: Mark,
    },
    /// A name that the file does not define. One that is left after linking is defined nowhere.
    Name(Name),
    /// A global object of the EO runtime.
    Runtime(Name),
    /// Anything else outside the files read.
    External,
    /// A line with a syntax error.
    Broken,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    /// `$`
    Own,
    /// `^`
    Parent,
    /// `&`
    Home,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    /// `value!`, which gives its bytes.
    Bytes,
    /// `value!` in an old release, which keeps its attributes and freezes its data.
    Frozen,
    /// `value'`
    Copy,
    /// `...value`
    Spread,
    /// `value.while` in an old release, which evaluates `value` anew on each trip. Only an image has it.
    While,
}

#[derive(Clone)]
pub struct Application {
    pub node: NodeId,
    pub head: NodeId,
    pub arguments: Range<u32>,
    /// Where its labels start, if it has any.
    pub(super) labels: Option<LabelId>,
    pub idiom: Option<Idiom>,
}

/// The void attribute that an argument asks for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Label {
    None,
    Position(u32),
    Name(Name),
}

#[derive(Clone)]
pub struct Formation {
    /// The first node inside it, or `node` if there is none.
    pub first: NodeId,
    pub node: NodeId,
    /// The void ones come first.
    pub attributes: Range<u32>,
    /// In [`Code::by_name`]. Empty for a small formation.
    pub(super) by_name: Range<u32>,
    /// Its `@`. That of an atom is not among `attributes`.
    pub phi: Option<AttributeId>,
    /// The value of the `@` that its text gives it.
    pub decoratee: Option<NodeId>,
    /// The formation around it. Only a file has none.
    pub parent: Option<FormationId>,
    /// The attribute whose value it is.
    pub binding: Option<AttributeId>,
    /// The `^` of `[^ x]`, which takes no argument.
    pub declared_parent: Option<AttributeId>,
    pub body: Body,
    /// How many arguments it takes. They fill its first slots.
    pub voids: u32,
    /// How many values an object of it keeps, without and with those that are formations.
    pub slots: u32,
    pub slots_with_formations: u32,

    // Linking fills in the rest.
    pub release: Release,
    /// Whether a package has its name, and so may give it more attributes.
    pub is_extended: bool,
    /// The formation that it is an attribute of by being in its package.
    pub extends: Option<FormationId>,
    /// Up to 0.62.1 a member of a package gets its object as the first argument, and not as `^`.
    pub takes_receiver: bool,
}

impl Formation {
    pub fn attributes(&self) -> impl DoubleEndedIterator<Item = AttributeId> + use<> {
        self.attributes.clone().map(|index| AttributeId::new(index as usize))
    }

    /// The void attribute in this slot.
    #[inline]
    pub fn void(&self, slot: u32) -> Option<AttributeId> {
        let index = (self.attributes.start + slot) as usize;
        let skips = self.declared_parent.is_some_and(|parent| parent.index() <= index);
        (slot < self.voids).then(|| AttributeId::new(index + usize::from(skips)))
    }

    /// All that stand inside the formation, at any depth.
    pub fn inner_nodes(&self) -> impl Iterator<Item = NodeId> + Clone + use<> {
        (self.first.index()..self.node.index()).map(NodeId::new)
    }

    pub fn contains(&self, node: NodeId) -> bool {
        (self.first..=self.node).contains(&node)
    }

    pub fn is_file(&self) -> bool {
        self.parent.is_none()
    }

    /// Whether its text shows all its attributes.
    pub fn is_complete(&self) -> bool {
        self.body == Body::Complete && !self.is_extended
    }
}

impl Code {
    pub fn node_ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..self.nodes.len()).map(NodeId::new)
    }

    pub fn application_ids(&self) -> impl Iterator<Item = ApplicationId> + use<> {
        (0..self.applications.len()).map(ApplicationId::new)
    }

    pub fn attribute_ids(&self) -> impl Iterator<Item = AttributeId> + use<> {
        (0..self.attributes.len()).map(AttributeId::new)
    }

    pub fn formation_ids(&self) -> impl DoubleEndedIterator<Item = FormationId> + Clone + use<> {
        (0..self.formations.len()).map(FormationId::new)
    }

    /// The formation of the last file.
    pub fn root(&self) -> FormationId {
        FormationId::new(self.formations.len() - 1)
    }

    #[inline]
    pub fn arguments(&self, application: ApplicationId) -> &[NodeId] {
        let Range { start, end } = self[application].arguments;
        &self.arguments[start as usize..end as usize]
    }

    #[inline]
    pub fn labelled_arguments(
        &self,
        application: ApplicationId,
    ) -> impl Iterator<Item = (Label, NodeId)> + Clone {
        let first = self[application].labels;
        let mut labels = first.map_or(&[][..], |first| &self.labels[first.index()..]).iter();
        self.arguments(application)
            .iter()
            .map(move |&it| (*labels.next().unwrap_or(&Label::None), it))
    }

    /// The attribute that the text of `formation` gives this name, whoever may see it. Of several it
    /// is the first, and a test only if there is no other.
    #[inline]
    pub fn defined(&self, formation: FormationId, name: Name) -> Option<AttributeId> {
        let Formation { by_name, attributes, .. } = &self[formation];
        if by_name.is_empty() {
            let own = &self.attributes[attributes.start as usize..attributes.end as usize];
            let first = own.iter().position(|it| it.name == name)?;
            let other = || own.iter().position(|it| it.name == name && !it.is_test());
            let at = own[first].is_test().then(other).flatten().unwrap_or(first);
            return Some(AttributeId::new(attributes.start as usize + at));
        }
        let sorted = &self.by_name[by_name.start as usize..by_name.end as usize];
        sorted.binary_search_by_key(&name, |entry| entry.0).ok().map(|at| sorted[at].1)
    }

    /// The formation that `attribute` is bound to, if its value is one.
    #[inline]
    pub fn formation(&self, attribute: AttributeId) -> Option<FormationId> {
        match self[self.bare(self[attribute].value)].op {
            Op::Formation(formation) => Some(formation),
            _ => None,
        }
    }

    pub fn voids(&self, formation: FormationId) -> impl Iterator<Item = AttributeId> {
        (0..).map_while(move |slot| self[formation].void(slot))
    }

    /// Whether the formation's first void attribute is `self` or `this`.
    pub fn is_method(&self, formation: FormationId) -> bool {
        self[formation].void(0).is_some_and(|it| matches!(self[it].name, Name::SELF | Name::THIS))
    }

    /// The method whose `self` is `void`.
    pub fn method_of_self(&self, void: AttributeId) -> Option<FormationId> {
        Some(self[void].owner).filter(|&it| self[it].void(0) == Some(void) && self.is_method(it))
    }

    /// `formation` if it is a method, or else the innermost method around it.
    pub fn method_around(&self, formation: FormationId) -> Option<FormationId> {
        self.ancestors(formation).find(|&outer| self.is_method(outer))
    }

    /// Visits the nodes that `node` is directly made of.
    pub fn for_each_part(&self, node: NodeId, mut visit: impl FnMut(NodeId)) {
        match self[node].op {
            Op::Formation(inner) => self[inner].attributes().for_each(|it| visit(self[it].value)),
            Op::Dispatch { receiver: part, .. } | Op::Marked { value: part, .. } => visit(part),
            Op::Application(application) => {
                visit(self[application].head);
                self.arguments(application).iter().copied().for_each(visit);
            }
            _ => {}
        }
    }

    /// All nodes, less those of the tests that `is_skipped` accepts.
    pub fn outside_tests(
        &self,
        is_skipped: impl Fn(NodeId) -> bool,
    ) -> impl Iterator<Item = NodeId> {
        let mut is_in_test = vec![false; self.nodes.len()];
        for test in self.attributes.iter().filter(|it| it.is_test() && is_skipped(it.value)) {
            is_in_test[test.value.index()] = true;
        }
        // Backwards, a node comes before its parts.
        for node in self.node_ids().rev() {
            if is_in_test[node.index()] {
                self.for_each_part(node, |part| is_in_test[part.index()] = true);
            }
        }
        self.node_ids().filter(move |node| !is_in_test[node.index()])
    }

    /// `node` without its marks.
    #[inline]
    pub fn bare(&self, mut node: NodeId) -> NodeId {
        while let Op::Marked { value, .. } = self[node].op {
            node = value;
        }
        node
    }

    /// The expression at the place of `node`. A part that has a name of its own is lowered to that
    /// attribute and a use of it, and this leads from the use back to the part.
    pub fn in_place(&self, node: NodeId) -> NodeId {
        match self[node].op {
            Op::Attribute(id)
                if let Attribute { value, owner, .. } = self[id]
                    && self[value].span == self[node].span
                    && self[value].op != Op::Void
                    && (self[owner].first..node).contains(&value)
                    && self[owner].contains(node) =>
            {
                value
            }
            _ => node,
        }
    }

    /// The receiver and the name, if `node` is a dispatch.
    pub fn dispatch(&self, node: NodeId) -> Option<(NodeId, Name)> {
        match self[self.bare(node)].op {
            Op::Dispatch { receiver, name, .. } => Some((receiver, name)),
            _ => None,
        }
    }

    pub fn application(&self, node: NodeId) -> Option<ApplicationId> {
        match self[self.bare(node)].op {
            Op::Application(application) => Some(application),
            _ => None,
        }
    }

    /// The innermost formation that `node` is inside of.
    pub fn formation_around(&self, node: NodeId) -> Option<FormationId> {
        let next = self.formations.partition_point(|formation| formation.node <= node);
        self.formations.get(next)?;
        self.ancestors(FormationId::new(next)).find(|&outer| self[outer].contains(node))
    }

    /// All that `node` is inside of, from the inside out.
    pub fn formations_around(&self, node: NodeId) -> impl Iterator<Item = FormationId> {
        std::iter::successors(self.formation_around(node), |&inner| self[inner].parent)
    }

    /// The innermost attribute whose expression holds `node`.
    pub fn attribute_around(&self, node: NodeId) -> Option<&Attribute> {
        let Range { start, end } = self[self.formation_around(node)?].attributes;
        let attributes = &self.attributes[start as usize..end as usize];
        attributes.get(attributes.partition_point(|it| it.is_void() || it.value < node))
    }

    /// The names from the top-level object to `formation`, as far as they have any.
    pub fn path<'t>(&self, formation: FormationId, text: impl Fn(Name) -> &'t str) -> Vec<&'t str> {
        let bindings = self.ancestors(formation).map_while(|it| self[it].binding);
        let mut path: Vec<_> = bindings.map(|it| text(self[it].name)).collect();
        path.reverse();
        path
    }

    /// `formation` and those around it, out to its file.
    pub fn ancestors(&self, formation: FormationId) -> impl Iterator<Item = FormationId> + Clone {
        std::iter::successors(Some(formation), |&inner| self[inner].parent)
    }
}

macro_rules! index_code {
    ($($id:ty => $field:ident: $item:ty),*) => {$(
        impl Index<$id> for Code {
            type Output = $item;

            #[inline]
            fn index(&self, id: $id) -> &$item {
                &self.$field[id]
            }
        }
    )*};
}

index_code! {
    NodeId => nodes: Node,
    ApplicationId => applications: Application,
    FormationId => formations: Formation,
    AttributeId => attributes: Attribute
}
