//! Resolves the names that a file leaves free: aliases, its package, `Q.` paths and other files.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::index::{Candidates, Index, Nearest};
use crate::eo::lower::Unit;
use crate::eo::lower::{AttributeId, Code, NodeId, Op};
use crate::eo::name::{Name, Names, split_path};
use crate::eo::runtime;

/// Where one file's free names lead.
#[derive(Default)]
pub struct Links<'s> {
    /// Sorted by name. One that is defined nowhere is left out.
    pub names: Vec<(Name, Target<'s>)>,
    /// The dispatches on a package.
    pub paths: Vec<(NodeId, Target<'s>)>,
    /// The top-level attributes that share their name with a package, each with the objects in that.
    /// In today's EO the objects of package `number` are attributes of the object `number`.
    pub extended: Vec<(AttributeId, Vec<Target<'s>>)>,
    /// Parallel to the unit's aliases. One that is not used ties no files together.
    pub aliases: Vec<Target<'s>>,
}

#[derive(Clone, Copy)]
pub enum Target<'s> {
    /// `file` counts the EO files only.
    Defined {
        file: usize,
        attribute: AttributeId,
    },
    Package(&'s str),
    Runtime(Name),
    External,
}

impl<'s> Links<'s> {
    pub fn of(&self, name: Name) -> Option<Target<'s>> {
        let at = self.names.binary_search_by_key(&name, |&(name, _)| name).ok()?;
        Some(self.names[at].1)
    }

    pub fn files(&self) -> impl Iterator<Item = usize> {
        let targets =
            self.names.iter().map(|link| link.1).chain(self.paths.iter().map(|link| link.1));
        let members = self.extended.iter().flat_map(|link| &link.1).copied();
        targets.chain(members).filter_map(|target| match target {
            Target::Defined { file, .. } => Some(file),
            _ => None,
        })
    }
}

/// Links one file after another, on one thread.
pub struct Linker<'a, 's> {
    files: &'a [Arc<Unit<'s>>],
    index: &'a Index<'s>,
    names: &'a Names<'s>,
    nearest: Nearest<'s>,
    file: usize,
    /// The file whose definitions win over those of any other.
    home: Option<usize>,
}

impl<'a, 's> Linker<'a, 's> {
    pub fn new(files: &'a [Arc<Unit<'s>>], index: &'a Index<'s>, names: &'a Names<'s>) -> Self {
        Self { files, index, names, nearest: Nearest::default(), file: 0, home: None }
    }

    pub fn link(&mut self, index: usize, home: Option<usize>) -> Links<'s> {
        let file = &self.files[index];
        (self.file, self.home) = (index, home);
        let mut links = Links { names: Vec::with_capacity(file.free.len()), ..Links::default() };
        links.aliases = file.aliases.iter().map(|alias| self.aliased(alias.target)).collect();
        for &name in &file.free {
            let target = match file.alias(name) {
                Some(at) => Some(links.aliases[at]),
                None => self.global(file.package, name),
            };
            links.names.extend(target.map(|target| (name, target)));
        }
        if links.names.iter().any(|(_, target)| matches!(target, Target::Package(_))) {
            links.paths = self.follow_paths(&file.code, &links);
        }
        for &(name, attribute) in &file.exports {
            if let Some(package) = self.index.package(file.package, self.names.text(name)) {
                let members = self.index.names_in(package).iter();
                let members = members.map(|&member| self.member(package, self.names.text(member)));
                links.extended.push((attribute, members.collect()));
            }
        }
        links
    }

    fn global(&mut self, package: &str, name: Name) -> Option<Target<'s>> {
        let index = self.index;
        let anywhere = index.named(name);
        let is_runtime = index.is_runtime(name);
        if !anywhere.is_empty() {
            let is_assert = name == Name::ASSERT;
            let homes = if is_runtime || is_assert { &runtime::PACKAGES[..] } else { &[] };
            let packages = [package].into_iter().chain(homes.iter().copied());
            let mut near = packages.map(|package| index.in_package(anywhere.clone(), package));
            // An unrelated package's `seq` or `assert` must not replace the built-in one.
            let far =
                (!is_assert && !runtime::OPERATORS.contains(&name)).then_some(anywhere.clone());
            if let Some(candidates) = near.find(|near| !near.is_empty()).or(far) {
                return Some(self.pick(candidates));
            }
        }
        match index.top_package(name) {
            Some(package) => Some(Target::Package(package)),
            None if is_runtime => Some(Target::Runtime(name)),
            None => index.is_doubtful(name).then_some(Target::External),
        }
    }

    /// An alias may go on past a top-level object, to one of its own attributes.
    fn aliased(&mut self, path: &'s str) -> Target<'s> {
        let (package, last) = split_path(path);
        let target = self.member(package, last);
        if !matches!(target, Target::External) || package.is_empty() {
            return target;
        }
        let (outer, holder) = split_path(package);
        let Target::Defined { file, attribute } = self.member(outer, holder) else { return target };
        let code = &self.files[file].code;
        let inner =
            code.formation(attribute).and_then(|it| code.defined(it, self.names.get(last)?));
        inner.map_or(target, |attribute| Target::Defined { file, attribute })
    }

    fn member(&mut self, package: &'s str, text: &'s str) -> Target<'s> {
        let name = self.names.get(text);
        let candidates =
            name.map_or(0..0, |name| self.index.in_package(self.index.named(name), package));
        if !candidates.is_empty() {
            return self.pick(candidates);
        }
        if let Some(inner) = self.index.package(package, text) {
            return Target::Package(inner);
        }
        match name {
            Some(name) if self.index.is_runtime(name) && runtime::is_home_of(package, text) => {
                Target::Runtime(name)
            }
            // No release has it, but the original Odin takes it for the runtime's.
            Some(Name::ASSERT) if runtime::PACKAGES.contains(&package) => {
                Target::Runtime(Name::ASSERT)
            }
            _ => Target::External,
        }
    }

    fn pick(&mut self, candidates: Candidates) -> Target<'s> {
        let at_home = self.home.and_then(|home| self.index.in_file(candidates.clone(), home));
        match at_home.or_else(|| self.nearest.pick(self.index, candidates, self.file)) {
            // The runtime's own sources do not change what its operators mean.
            Some(nearest)
                if nearest.package == runtime::PACKAGES[0]
                    && runtime::OPERATORS.contains(&nearest.name) =>
            {
                Target::Runtime(nearest.name)
            }
            Some(nearest) => Target::Defined { file: nearest.file, attribute: nearest.attribute },
            None => Target::External,
        }
    }

    /// Resolves each dispatch on a package. A receiver comes before its dispatch, so one pass does.
    fn follow_paths(&mut self, code: &Code, links: &Links<'s>) -> Vec<(NodeId, Target<'s>)> {
        let mut paths = Vec::new();
        let mut packages = FxHashMap::default();
        for node in code.node_ids() {
            let target = match code[node].op {
                Op::Name(name) => links.of(name),
                Op::Dispatch { receiver, name, .. }
                    if let Some(&package) = packages.get(&code.bare(receiver)) =>
                {
                    let target = self.member(package, self.names.text(name));
                    paths.push((node, target));
                    Some(target)
                }
                _ => None,
            };
            if let Some(Target::Package(package)) = target {
                packages.insert(node, package);
            }
        }
        paths
    }
}
