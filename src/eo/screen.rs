//! Tells from the summaries of plain files which of them no default rule needs to see.
//!
//! Where nothing is redefined no loop is closed, and where every name is found none is undefined.
//! Any other file is a suspect. It is analyzed with its heirs, and with all that those name.

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, Reversed};
use rayon::prelude::*;

use super::link::runtimes::RuntimeFiles;
use super::link::{Links, Target};
use super::name::Name;
use super::partial::{Class, Decoratee, PartialFile};
use crate::diagnostic::{Options, Rule};
use crate::source::Language;

/// The rules that find nothing in a file which is no suspect.
const SCREENED: [Rule; 12] = [
    Rule::MutualRecursion,
    Rule::DecorationCycle,
    Rule::UndefinedDecoratee,
    Rule::UndefinedMethod,
    Rule::InfiniteRecursion,
    Rule::RunawayRecursion,
    Rule::NameError,
    Rule::TypeError,
    Rule::MissingReturn,
    Rule::UnreachableCode,
    Rule::SyntaxError,
    Rule::UnreadableInput,
];

/// These find nothing there either, once each file with state, a division or an assertion is a
/// suspect too.
const FRAGILE_BASE: [Rule; 3] =
    [Rule::DirectStateAccess, Rule::UnjustifiedAssumption, Rule::LiskovPrinciple];

/// A class with more decoratees is a suspect, and so is any in a decoration cycle.
const MAX_DECORATEES: usize = 64;

/// The rules that a file is cleared for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Clearance {
    Default,
    WithFragileBase,
}

impl Clearance {
    /// `None` if the options need every file.
    pub fn of(options: &Options) -> Option<Self> {
        let is_other = |rule: &Rule| !SCREENED.contains(rule) && options.runs(*rule, Language::Eo);
        let others: Vec<_> = Rule::ALL.into_iter().filter(is_other).collect();
        let clearance = if others.is_empty() { Self::Default } else { Self::WithFragileBase };
        let applies = !options.with_structure && others.iter().all(|it| FRAGILE_BASE.contains(it));
        applies.then_some(clearance)
    }

    /// Whether a file that uses or takes `name` is a suspect for that alone.
    fn suspects(self, name: Name) -> bool {
        self == Self::WithFragileBase
            && (matches!(name, Name::MEMORY | Name::CAGE | Name::DIV | Name::MOD | Name::ASSERT)
                || name.is_primitive_constructor())
    }
}

pub struct Screen<'a, 's> {
    pub files: &'a [PartialFile<'s>],
    pub links: &'a [Links<'s>],
    pub clearance: Clearance,
}

impl Screen<'_, '_> {
    /// Whether each file must be analyzed.
    pub fn needed(&self, runtimes: &[RuntimeFiles]) -> Vec<bool> {
        let all = 0..self.files.len();
        let mut suspects: Vec<_> =
            all.clone().into_par_iter().filter(|&file| !self.is_clean(file)).collect();
        suspects.extend(runtimes.iter().flatten());
        let mut imports = DiGraph::<(), ()>::with_capacity(all.len(), all.len());
        all.clone().for_each(|_| _ = imports.add_node(()));
        for (file, links) in self.links.iter().enumerate() {
            for other in links.files() {
                imports.add_edge(NodeIndex::new(file), NodeIndex::new(other), ());
            }
        }
        let mut importers = Dfs::empty(Reversed(&imports));
        importers.stack.extend(suspects.into_iter().map(NodeIndex::new));
        let mut imported = Dfs::empty(&imports);
        imported.stack.extend(std::iter::from_fn(|| importers.next(Reversed(&imports))));
        while imported.next(&imports).is_some() {}
        all.map(|file| imported.discovered[file]).collect()
    }

    fn is_clean(&self, file: usize) -> bool {
        let (Some(summary), links) = (self.files[file].summary(), &self.links[file]) else {
            return false;
        };
        let is_outside = |name| match links.of(name) {
            // A cage can hold an expression that reads it, and `while` is a recursion.
            Some(Target::Runtime(global)) => {
                !matches!(global, Name::CAGE | Name::WHILE) && !self.clearance.suspects(global)
            }
            target => matches!(target, Some(Target::External)),
        };
        let mut taken = summary.classes().iter().flat_map(|class| class.taken.iter());
        !links.lacks_a_tree
            && !taken.any(|name| self.clearance.suspects(name))
            && links.extended.is_empty()
            && summary.used.iter().all(is_outside)
            && summary.classes().iter().all(|class| self.inherits_cleanly(file, class).is_some())
    }

    /// `None` if the class redefines what a decoratee takes, or takes what no decoratee has.
    fn inherits_cleanly(&self, mut file: usize, heir: &Class) -> Option<()> {
        let mut missing: Vec<_> = heir.inherited.iter().collect();
        let mut class = heir;
        for _ in 0..MAX_DECORATEES {
            let attribute;
            (file, attribute) = match class.decoratee {
                Decoratee::None => return missing.is_empty().then_some(()),
                Decoratee::Data => return Some(()),
                Decoratee::Local(attribute) => (file, attribute),
                Decoratee::Free(name) => match self.links[file].of(name)? {
                    Target::Defined { file, attribute } => (file, attribute),
                    Target::Package(_) | Target::Runtime(_) | Target::External => return Some(()),
                },
            };
            class = self.files[file].summary()?.class(attribute)?;
            if heir.defined.overlaps(&class.taken) {
                return None;
            }
            missing.retain(|&name| !class.defined.contains(name));
        }
        None
    }
}
