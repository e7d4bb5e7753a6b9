//! The refined program: what each name and path means, and what each object decorates.

mod answers;
mod applications;
mod arguments;
mod cycles;
mod describe;
mod duplicates;
mod idioms;
mod instances;
mod meaning;
mod members;
mod operation;
mod packages;
mod release;
mod resolver;
mod sources;
mod wrappers;

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

pub use duplicates::Definitions;
pub use idioms::Primitive;
pub use instances::{InstanceId, Instances};
pub use meaning::{Meaning, Resolved, Source};
pub use operation::{
    Operation, is_comparison, is_comparison_or_arithmetic, is_defined_by_the_program,
};

use super::link::{Group, GroupFile, World};
use super::name::Name;
use super::syntax::{ApplicationId, AttributeId, Body, NodeId, ObjectId, Tree};
use crate::diagnostic::Notice;
use applications::Applications;
use members::Members;
use resolver::Resolution;

/// How many objects a search without a budget of its own looks through.
const SHORT_WALK: usize = 64;

/// One [`Group`] of files, with every name resolved.
pub struct Program<'a> {
    pub world: &'a World<'a>,
    pub tree: Tree,
    pub decoration_cycles: Vec<Vec<ObjectId>>,
    files: Vec<GroupFile>,
    package_members: Vec<(AttributeId, AttributeId)>,
    members: Members,
    resolution: Resolution,
    is_in_decoration_cycle: Vec<bool>,
    applications: OnceLock<Applications>,
    attributes_by_name: OnceLock<FxHashMap<Name, Vec<AttributeId>>>,
    /// The void attributes from which some expression takes each name.
    voids_by_member: OnceLock<FxHashMap<Name, Vec<AttributeId>>>,
}

/// The outcome of [`Program::find`].
pub enum Lookup {
    Found(AttributeId),
    Missing,
    Unknown,
}

impl<'a> Program<'a> {
    pub fn new(Group { tree, files, package_members }: Group, world: &'a World<'a>) -> Self {
        let members = Members::new(&tree, &package_members);
        let constant_is_bytes = |node| {
            let file = &files[files.partition_point(|file| tree[file.root].node < node)];
            release::of_file(file, &files, &tree, world).constant_is_bytes()
        };
        let resolution = resolver::resolve(&tree, &members, &constant_is_bytes);
        let is_in_decoration_cycle = vec![false; tree.objects.len()];
        let mut program = Self {
            world,
            tree,
            decoration_cycles: Vec::new(),
            files,
            package_members,
            members,
            resolution,
            is_in_decoration_cycle,
            applications: OnceLock::new(),
            attributes_by_name: OnceLock::new(),
            voids_by_member: OnceLock::new(),
        };
        program.decoration_cycles = cycles::decoration_cycles(&program);
        for object in program.decoration_cycles.iter().flatten() {
            program.is_in_decoration_cycle[object.index()] = true;
        }
        program
    }

    /// Whether a file outside this group writes to `name` in an object that it is given.
    pub fn is_written_from_outside(&self, name: Name) -> bool {
        let mut writers = self.world.index.writers(name).iter();
        writers.any(|writer| self.files.binary_search_by_key(writer, |file| file.index).is_err())
    }

    pub fn notice(&self, object: ObjectId, message: String) -> Notice {
        Notice { location: self.location(self.tree[object].node), message }
    }

    pub fn cut(&self) -> Option<Notice> {
        let message = "This expression may stand for too many objects; some were not followed";
        Some(Notice { location: self.location(self.resolution.cut_at?), message: message.into() })
    }

    pub fn resolved(&self, node: NodeId) -> Resolved {
        self.resolution.nodes[node.index()].unwrap_or(Resolved::UNKNOWN)
    }

    pub fn meaning(&self, node: NodeId) -> Meaning {
        self.resolved(node).meaning
    }

    /// The objects that `node` may stand for.
    pub fn objects(&self, node: NodeId) -> &[ObjectId] {
        match &self.resolution.nodes[node.index()] {
            Some(resolved) => meaning::objects(&resolved.meaning, &self.resolution.choices),
            None => &[],
        }
    }

    pub fn operation(&self, application: ApplicationId) -> Operation<'_> {
        Operation::of(&self.tree, application, self.resolved(self.tree[application].head))
    }

    pub fn decoratee(&self, object: ObjectId) -> Option<Meaning> {
        let decoratee = self.tree[object].decoratee?;
        Some(if self.decorates_bytes(object) { Meaning::External } else { self.meaning(decoratee) })
    }

    fn decorates_bytes(&self, object: ObjectId) -> bool {
        self.resolution.decorators_of_bytes.binary_search(&object).is_ok()
    }

    /// The objects that `object` may decorate. One in a decoration cycle inherits nothing.
    pub fn decoratees(&self, object: ObjectId) -> &[ObjectId] {
        match self.tree[object].decoratee {
            _ if self.is_in_decoration_cycle(object) || self.decorates_bytes(object) => &[],
            Some(decoratee) => self.objects(decoratee),
            None => &[],
        }
    }

    /// Whether `object` may have attributes that neither it nor its known decoratees show.
    pub fn is_open(&self, object: ObjectId) -> bool {
        let decorates_the_unknown = match self.decoratee(object) {
            None => false,
            Some(Meaning::Choice(choice)) => self.resolution.choices[choice].is_open,
            Some(meaning) => meaning.object().is_none() || self.is_in_decoration_cycle(object),
        };
        decorates_the_unknown || self.tree[object].body != Body::Complete
    }

    pub fn is_in_decoration_cycle(&self, object: ObjectId) -> bool {
        self.is_in_decoration_cycle[object.index()]
    }

    pub fn own_attribute(&self, object: ObjectId, name: Name) -> Option<AttributeId> {
        self.members.get(&self.tree, object, name)
    }

    /// The attribute as the text inside `object` sees it, where a `>> name` is visible too.
    pub fn inner_attribute(&self, object: ObjectId, name: Name) -> Option<AttributeId> {
        self.members.defined(&self.tree, object, name)
    }

    /// Looks `name` up in `object` and its nearer decoratees, for a path that no node spells.
    pub fn find(&self, mut object: ObjectId, name: Name) -> Lookup {
        for _ in 0..SHORT_WALK {
            match (self.own_attribute(object, name), self.decoratees(object)) {
                (Some(attribute), _) => return Lookup::Found(attribute),
                _ if self.is_open(object) => break,
                (None, []) => return Lookup::Missing,
                (None, &[decoratee]) => object = decoratee,
                (None, _) => break,
            }
        }
        Lookup::Unknown
    }
}
