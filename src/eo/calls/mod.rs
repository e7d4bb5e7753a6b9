//! What each expression may be, and what evaluating it may or must need. Nothing is run.
//!
//! A [`Program`] follows `semantics` with as much care for arguments as a question needs:
//!
//! | where | a void attribute is | for |
//! | --- | --- | --- |
//! | `resolver` | left open | what holds whatever is applied |
//! | `flows` | all that any application gives it | what cannot happen, the graph and the editor |
//! | `instances` | what one application gives it | a finding that rests on arguments |
//!
//! Only the first is worked out at once. `needs` then tells what evaluates what, and `uses` what to show.

mod answers;
mod arguments;
mod cycles;
mod describe;
mod flows;
mod functions;
mod holders;
mod idioms;
mod instances;
mod meaning;
mod need_loops;
pub mod needs;
mod operation;
mod print;
mod reach;
mod recursions;
mod resolver;
#[cfg(test)]
mod tests;
mod uses;
mod wrappers;

use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub use functions::{FunctionGraph, function_calls};
pub use holders::Holders;
pub use instances::{InstanceId, Instances};
pub use meaning::{Meaning, Resolved, Source};
pub use need_loops::{AttributeLoop, endless_loops};
pub use operation::{Operation, is_defined_by_the_program};
pub use print::print;
pub use reach::Reach;
pub use recursions::{Recursion, Recursions};
pub use uses::Uses;

use super::link::{Group, Image, World};
use super::lower::{ApplicationId, AttributeId, Code, FormationId, NodeId};
use super::name::Name;
use super::semantics::{self, Lookup};
use crate::diagnostic::Notice;
use crate::source::{FileId, Release};
use arguments::Applications;
use flows::{Detail, Flows};
use resolver::Resolution;

/// How many objects a search without a budget of its own looks through.
const SHORT_WALK: usize = 64;

/// One [`Group`] of files, with every name resolved.
pub struct Program<'a> {
    pub world: &'a World<'a>,
    pub code: &'a Code,
    pub decoration_cycles: Vec<Vec<FormationId>>,
    group: &'a Group,
    resolution: Resolution,
    is_in_decoration_cycle: Vec<bool>,
    /// The global objects that the runtime's sources define, if they are among the files.
    runtime_globals: FxHashMap<Name, AttributeId>,
    has_library: bool,
    image: OnceLock<Image>,
    image_with_library: OnceLock<Option<Image>>,
    flows: OnceLock<Flows>,
    applications: OnceLock<Applications>,
    attributes_by_name: OnceLock<FxHashMap<Name, SmallVec<[AttributeId; 4]>>>,
    taken_by_the_core: OnceLock<Vec<Name>>,
    /// The void attributes from which some expression takes each name.
    voids_by_member: OnceLock<FxHashMap<Name, Vec<AttributeId>>>,
}

impl<'a> Program<'a> {
    pub fn new(group: &'a Group, world: &'a World<'a>) -> Self {
        let code = &group.code;
        let mut program = Self {
            world,
            code,
            decoration_cycles: Vec::new(),
            group,
            resolution: resolver::resolve(code),
            is_in_decoration_cycle: vec![false; code.formations.len()],
            runtime_globals: group
                .runtime_globals(&world.index)
                .map(|it| (code[it].name, it))
                .collect(),
            has_library: false,
            image: OnceLock::new(),
            image_with_library: OnceLock::new(),
            flows: OnceLock::new(),
            applications: OnceLock::new(),
            attributes_by_name: OnceLock::new(),
            taken_by_the_core: OnceLock::new(),
            voids_by_member: OnceLock::new(),
        };
        let (lead, release) = group.lead();
        program.has_library =
            !program.holds_the_runtime() && world.has_library(&world.sources[lead], release);
        program.decoration_cycles = cycles::decoration_cycles(&program);
        for object in program.decoration_cycles.iter().flatten() {
            program.is_in_decoration_cycle[object.index()] = true;
        }
        program
    }

    /// The code for a machine that takes the standard library to be outside the files.
    pub fn image_without_library(&self) -> &Image {
        self.image.get_or_init(|| Image::new(self.group, None, self.world))
    }

    /// The code as EO runs it.
    pub fn image(&self) -> &Image {
        let with_library = self.image_with_library.get().unwrap_or_else(|| {
            // Reading it shares out work, which a thread must not wait for while it holds the cell.
            let (lead, release) = self.group.lead();
            let library =
                self.has_library().then(|| self.world.library(&self.world.sources[lead], release));
            let image = |library| Image::new(self.group, Some(library), self.world);
            self.image_with_library.get_or_init(|| library.flatten().map(image))
        });
        with_library.as_ref().unwrap_or_else(|| self.image_without_library())
    }

    /// Whether [`Self::image`] has a library. It has none if the runtime's sources are in the group.
    pub fn has_library(&self) -> bool {
        self.has_library
    }

    /// The file and the release that pick its library, if that is one which a build or a pull left.
    pub fn lead_to_library(&self) -> Option<(FileId, Release)> {
        (self.has_library && !self.world.has_given_library()).then(|| self.group.lead())
    }

    pub fn holds_the_runtime(&self) -> bool {
        !self.runtime_globals.is_empty()
    }

    fn flows(&self) -> &Flows {
        self.flows.get_or_init(|| Flows::new(self, Detail::Coarse))
    }

    /// A notice for each limit that left something unfollowed so far.
    pub fn cuts(&self) -> impl Iterator<Item = Notice> {
        let notice =
            |node, message: &str| Notice { location: self.location(node), message: message.into() };
        let of_names = self.resolution.cut_at.map(|node| {
            notice(node, "This expression may stand for too many objects; some were not followed")
        });
        let first = self.roots().map(|root| self.code[root].first).find(|&it| self.is_checked(it));
        let of_flows = first.filter(|_| self.flows.get().is_some_and(|it| it.is_cut)).map(|node| {
            notice(node, "Too many objects are passed around here and in the linked files; any argument was taken to be any of them")
        });
        of_names.into_iter().chain(of_flows)
    }

    pub fn resolved(&self, node: NodeId) -> Resolved {
        self.resolution.nodes[node.index()].unwrap_or(Resolved::UNKNOWN)
    }

    pub fn meaning(&self, node: NodeId) -> Meaning {
        self.resolved(node).meaning
    }

    /// The objects that `node` may stand for without any argument.
    pub fn objects(&self, node: NodeId) -> &[FormationId] {
        match &self.resolution.nodes[node.index()] {
            Some(resolved) => meaning::objects(&resolved.meaning, &self.resolution.choices),
            None => &[],
        }
    }

    pub fn operation(&self, application: ApplicationId) -> Operation<'a> {
        Operation::of(self.code, application, self.resolved(self.code[application].head))
    }

    pub fn decoratee(&self, object: FormationId) -> Option<Meaning> {
        self.code[object].decoratee.map(|decoratee| self.meaning(decoratee))
    }

    /// The objects that `object` may decorate. One in a decoration cycle inherits nothing.
    pub fn decoratees(&self, object: FormationId) -> &[FormationId] {
        match self.code[object].decoratee {
            Some(decoratee) if !self.is_in_decoration_cycle(object) => self.objects(decoratee),
            _ => &[],
        }
    }

    /// Whether `object` may have attributes that neither it nor its known decoratees show.
    pub fn is_open(&self, object: FormationId) -> bool {
        let decorates_the_unknown = match self.decoratee(object) {
            None => false,
            Some(Meaning::Choice(choice)) => self.resolution.choices[choice].is_open,
            Some(meaning) => meaning.object().is_none() || self.is_in_decoration_cycle(object),
        };
        decorates_the_unknown || !self.code[object].is_complete()
    }

    pub fn is_in_decoration_cycle(&self, object: FormationId) -> bool {
        self.is_in_decoration_cycle[object.index()]
    }

    /// Looks `name` up in `object` and its nearer decoratees, for a path that no node spells.
    pub fn find(&self, object: FormationId, name: Name) -> Lookup {
        let only_decoratee = |&heir: &FormationId| match self.decoratees(heir) {
            &[decoratee] if !self.is_open(heir) => Some(decoratee),
            _ => None,
        };
        let chain = std::iter::successors(Some(object), only_decoratee);
        semantics::find(self.code, chain.take(SHORT_WALK), name).0
    }
}
