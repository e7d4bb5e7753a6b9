//! Files that name each other's objects, joined into one tree.

use std::sync::OnceLock;

use super::globals::{Links, Target};
use crate::eo::name::Name;
use crate::eo::partial::PartialFile;
use crate::eo::syntax::{
    Application, ApplicationId, Attribute, AttributeId, Body, Kind, Node, NodeId, Object, ObjectId,
    Sizes, Tree,
};
use crate::source::{FileId, Release};

/// No name leads from one group to another, so each is analyzed by itself.
pub struct Group {
    pub tree: Tree,
    pub files: Vec<GroupFile>,
    /// Each top-level attribute that shares its name with a package, with each object in that.
    pub package_members: Vec<(AttributeId, AttributeId)>,
}

#[derive(Clone)]
pub struct GroupFile {
    /// Its place among the EO files.
    pub index: usize,
    pub id: FileId,
    pub root: ObjectId,
    pub aliases: Vec<Name>,
    /// Whether it is a source of the EO runtime.
    pub is_in_runtime: bool,
    /// Worked out when it is first asked for.
    pub release: OnceLock<Release>,
}

/// A file whose links are resolved, and not yet written into its tree.
pub struct LinkedFile<'f, 's> {
    /// Its place among the EO files.
    pub index: usize,
    pub id: FileId,
    /// The `index` of the first file in its group.
    pub group: usize,
    pub is_in_runtime: bool,
    pub partial: &'f mut PartialFile<'s>,
    pub links: Links<'s>,
}

impl Group {
    /// Takes the trees of `members`, which must be in the order of their `index`.
    pub fn join(members: &mut [LinkedFile<'_, '_>]) -> Self {
        let mut first_attributes = Vec::with_capacity(members.len());
        let mut count = 0;
        for member in &*members {
            first_attributes.push((member.index, count));
            count += member.partial.sizes().attributes;
        }
        let kind_of = |target| match target {
            Target::Defined { file, attribute } => {
                let home = first_attributes.partition_point(|&(index, _)| index < file);
                Kind::Attribute(AttributeId::new(first_attributes[home].1 + attribute.index()))
            }
            Target::Runtime(name) => Kind::Runtime(name),
            Target::Package(_) | Target::External => Kind::External,
        };
        let mut tree = with_room_for(members);
        let mut files = Vec::with_capacity(members.len());
        let mut package_members = Vec::new();
        for LinkedFile { index, id, is_in_runtime, partial, links, .. } in members {
            let mut own = partial.take_tree();
            open_extended_objects(&mut own, partial.package, links);
            let shift = append(&mut tree, own);
            for node in &mut tree.nodes[shift.0.nodes..] {
                if let Kind::Name(name) = node.kind
                    && let Some(target) = links.of(name)
                {
                    node.kind = kind_of(target);
                }
            }
            for &(node, target) in &links.paths {
                tree.nodes[shift.node(node)].kind = kind_of(target);
            }
            for &(extended, target) in &links.members {
                if let Kind::Attribute(member) = kind_of(target) {
                    package_members.push((shift.attribute(extended), member));
                }
            }
            let aliases = partial.aliases.iter().map(|alias| alias.name).collect();
            files.push(GroupFile {
                index: *index,
                id: *id,
                root: tree.root(),
                aliases,
                is_in_runtime: *is_in_runtime,
                release: OnceLock::new(),
            });
        }
        Self { tree, files, package_members }
    }
}

/// An empty tree with capacity for all `members`. A single file needs none: its tree is reused.
fn with_room_for(members: &[LinkedFile<'_, '_>]) -> Tree {
    if members.len() == 1 {
        return Tree::default();
    }
    let total =
        |length: fn(Sizes) -> usize| members.iter().map(|it| length(it.partial.sizes())).sum();
    Tree {
        nodes: Vec::with_capacity(total(|sizes| sizes.nodes)),
        applications: Vec::with_capacity(total(|sizes| sizes.applications)),
        arguments: Vec::with_capacity(total(|sizes| sizes.arguments)),
        objects: Vec::with_capacity(total(|sizes| sizes.objects)),
        attributes: Vec::with_capacity(total(|sizes| sizes.attributes)),
    }
}

fn open_extended_objects(tree: &mut Tree, package: &str, links: &Links<'_>) {
    // The `^` of an object in a package is the object that the package extends.
    if !package.is_empty() {
        let root = tree.root();
        tree.objects[root].body = Body::Incomplete;
    }
    for &attribute in &links.extended {
        if let Kind::Formation(object) = tree[tree[attribute].value].kind
            && tree[object].body == Body::Complete
        {
            tree.objects[object].body = Body::Incomplete;
        }
    }
}

/// How far a file's ids move when its tree is appended to the group's.
struct Shift(Sizes);

fn append(tree: &mut Tree, other: Tree) -> Shift {
    let shift = Shift(tree.sizes());
    if tree.nodes.capacity() == 0 {
        *tree = other;
        return shift;
    }
    tree.nodes.extend(other.nodes.iter().map(|node| Node { kind: shift.kind(node.kind), ..*node }));
    tree.arguments.extend(other.arguments.iter().map(|&argument| shift.node(argument)));
    tree.applications.extend(other.applications.iter().map(|application| Application {
        node: shift.node(application.node),
        head: shift.node(application.head),
        arguments: moved(&application.arguments, shift.0.arguments),
    }));
    tree.attributes.extend(other.attributes.iter().map(|attribute| Attribute {
        value: shift.node(attribute.value),
        owner: shift.object(attribute.owner),
        ..*attribute
    }));
    tree.objects.extend(other.objects.iter().map(|object| Object {
        first: shift.node(object.first),
        node: shift.node(object.node),
        attributes: moved(&object.attributes, shift.0.attributes),
        decoratee: object.decoratee.map(|node| shift.node(node)),
        parent: object.parent.map(|parent| shift.object(parent)),
        binding: object.binding.map(|attribute| shift.attribute(attribute)),
        body: object.body,
    }));
    shift
}

fn moved(range: &std::ops::Range<u32>, by: usize) -> std::ops::Range<u32> {
    range.start + by as u32..range.end + by as u32
}

impl Shift {
    fn node(&self, id: NodeId) -> NodeId {
        NodeId::new(id.index() + self.0.nodes)
    }

    fn object(&self, id: ObjectId) -> ObjectId {
        ObjectId::new(id.index() + self.0.objects)
    }

    fn attribute(&self, id: AttributeId) -> AttributeId {
        AttributeId::new(id.index() + self.0.attributes)
    }

    fn kind(&self, kind: Kind) -> Kind {
        match kind {
            Kind::Formation(object) => Kind::Formation(self.object(object)),
            Kind::Scope(object) => Kind::Scope(self.object(object)),
            Kind::Attribute(attribute) => Kind::Attribute(self.attribute(attribute)),
            Kind::Application(id) => {
                Kind::Application(ApplicationId::new(id.index() + self.0.applications))
            }
            Kind::Dispatch { receiver, name } => {
                Kind::Dispatch { receiver: self.node(receiver), name }
            }
            Kind::Labelled { value, label } => Kind::Labelled { value: self.node(value), label },
            Kind::Marked { value, mark } => Kind::Marked { value: self.node(value), mark },
            Kind::Void
            | Kind::Name(_)
            | Kind::Literal(_)
            | Kind::Broken
            | Kind::Runtime(_)
            | Kind::External => kind,
        }
    }
}
