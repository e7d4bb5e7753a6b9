//! The refined program: what each name and path means, and what each object decorates.

mod answers;
mod arguments;
mod copies;
mod cycles;
mod describe;
mod duplicates;
mod instances;
mod meaning;
mod members;
mod operation;
mod packages;
mod release;
mod resolver;

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

pub use duplicates::Definitions;
pub use instances::{InstanceId, Instances};
pub use meaning::{Meaning, Resolved, Source};
pub use operation::{Operation, is_comparison_or_arithmetic, is_defined_by_the_program};

use super::link::{Group, GroupFile, World};
use super::name::Name;
use super::syntax::{ApplicationId, AttributeId, Body, NodeId, ObjectId, Tree};
use crate::diagnostic::Notice;
use arguments::Applications;
use members::Members;
use resolver::Resolution;

/// How many objects [`Program::find`] and [`Program::unwrapped`] look through.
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
    /// The names that some expression takes from a void attribute.
    member_names: OnceLock<FxHashSet<Name>>,
}

/// The outcome of [`Program::find`].
pub enum Lookup {
    Found(AttributeId),
    Missing,
    Unknown,
}

impl<'a> Program<'a> {
    pub fn new(Group { tree, files, package_members }: Group, world: &'a World<'a>) -> Self {
        let members = Members::new(&tree);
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
            member_names: OnceLock::new(),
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

    /// The meaning of `node`, seen through objects that only wrap it. The translator from Java
    /// wraps every name in one.
    pub fn unwrapped(&self, node: NodeId) -> Meaning {
        let inner = |meaning: &Meaning| match *meaning {
            Meaning::Object(wrapper) if self.only_wraps(wrapper) => self.decoratee(wrapper),
            _ => None,
        };
        let meanings = std::iter::successors(Some(self.meaning(node)), inner);
        meanings.take(SHORT_WALK).last().unwrap_or(Meaning::Unknown)
    }

    /// Whether nothing that is handed `object` can tell it from its decoratee.
    pub fn only_wraps(&self, object: ObjectId) -> bool {
        let member_names = || {
            let name = |resolved: &Option<Resolved>| match resolved.as_ref()?.meaning {
                Meaning::Member { name, .. } => Some(name),
                _ => None,
            };
            self.resolution.nodes.iter().filter_map(name).collect()
        };
        let names = self.tree[object].attributes().map(|attribute| self.tree[attribute].name);
        self.tree[object].decoratee.is_some()
            && self.tree[object].attributes.len() <= SHORT_WALK
            && names
                .filter(|&name| name != Name::DECORATEE)
                .all(|name| !self.member_names.get_or_init(member_names).contains(&name))
    }
}
