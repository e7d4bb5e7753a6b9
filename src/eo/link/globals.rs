//! Resolves the names that a file leaves free: aliases, its package, `Q.` paths and other files.

use rustc_hash::FxHashMap;

use super::index::{Candidates, Definition, Index, Nearest, split_path};
use crate::eo::name::{Name, Names};
use crate::eo::partial::PartialFile;
use crate::eo::runtime;
use crate::eo::syntax::{Body, Kind, NodeId, Tree};

/// A name in one file for an attribute of another.
pub struct Link<'s> {
    pub node: NodeId,
    pub target: Definition<'s>,
}

#[derive(Clone, Copy)]
enum Target<'s> {
    Defined(Definition<'s>),
    Package(&'s str),
    Runtime(Name),
    External,
    Undefined,
}

/// Links one file after another, on one thread.
pub struct Linker<'a, 's> {
    index: &'a Index<'s>,
    names: &'a Names<'s>,
    nearest: Nearest<'s>,
    /// What each name means in the current file.
    known: FxHashMap<Name, Target<'s>>,
    file: usize,
}

impl<'a, 's> Linker<'a, 's> {
    pub fn new(index: &'a Index<'s>, names: &'a Names<'s>) -> Self {
        Self { index, names, nearest: Nearest::default(), known: FxHashMap::default(), file: 0 }
    }

    /// Marks the names that lead outside the files read, and returns those that lead to one.
    pub fn link(&mut self, index: usize, file: &mut PartialFile<'s>) -> Vec<Link<'s>> {
        self.file = index;
        self.known.clear();
        for alias in file.aliases.iter().rev() {
            let (package, name) = split_path(alias.target);
            let target = self.member(package, name);
            self.known.insert(alias.name, target);
        }
        let mut linked = Linked { links: Vec::new(), packages: FxHashMap::default() };
        for node in std::mem::take(&mut file.free) {
            let Kind::Name(name) = file.tree[node].kind else { continue };
            let target = match self.known.get(&name) {
                Some(&target) => target,
                None => self.global(file.package, name),
            };
            linked.set(&mut file.tree, node, target);
        }
        if !linked.packages.is_empty() {
            self.follow_paths(&mut file.tree, &mut linked);
        }
        self.open_extended_objects(file);
        linked.links
    }

    fn global(&mut self, package: &str, name: Name) -> Target<'s> {
        let index = self.index;
        let anywhere = index.named(name);
        let is_runtime = index.is_runtime(name);
        // An unrelated package's `seq` must not take the place of the runtime's.
        let homes = if is_runtime { &runtime::PACKAGES[..] } else { &[] };
        let near = [package].into_iter().chain(homes.iter().copied());
        let mut near = near.map(|package| index.in_package(anywhere.clone(), package));
        let target = match near.find(|candidates| !candidates.is_empty()) {
            _ if name == Name::ROOT && anywhere.is_empty() => Target::Package(""),
            Some(candidates) => self.pick(candidates),
            None if !is_runtime && !anywhere.is_empty() => self.pick(anywhere),
            None => match self.top_package(name) {
                Some(package) => Target::Package(package),
                None if is_runtime => Target::Runtime(name),
                None if index.is_doubtful(name) => Target::External,
                None => Target::Undefined,
            },
        };
        self.known.insert(name, target);
        target
    }

    /// The package that a bare name such as `io` stands for.
    fn top_package(&self, name: Name) -> Option<&'s str> {
        let text = self.names.text(name);
        runtime::PACKAGES.iter().find_map(|home| self.index.package(home, text))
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
            Some(name) if self.index.is_runtime(name) && runtime::PACKAGES.contains(&package) => {
                Target::Runtime(name)
            }
            _ => Target::External,
        }
    }

    fn pick(&mut self, candidates: Candidates) -> Target<'s> {
        self.nearest
            .pick(self.index, candidates, self.file)
            .map_or(Target::External, Target::Defined)
    }

    /// Resolves each dispatch on a package. A receiver comes before its dispatch, so one pass does.
    fn follow_paths(&mut self, tree: &mut Tree, linked: &mut Linked<'s>) {
        for node in tree.node_ids() {
            if let Kind::Dispatch { receiver, name } = tree[node].kind
                && let Some(&package) = linked.packages.get(&tree.bare(receiver))
            {
                let target = self.member(package, self.names.text(name));
                linked.set(tree, node, target);
            }
        }
    }

    /// In today's EO the objects of package `number` are attributes of the object `number`, and
    /// their `^` is that object.
    fn open_extended_objects(&self, file: &mut PartialFile<'s>) {
        let tree = &mut file.tree;
        let root = tree.root();
        if !file.package.is_empty() {
            tree.objects[root].body = Body::Incomplete;
        }
        for attribute in tree[root].attributes() {
            let Kind::Formation(object) = tree[tree[attribute].value].kind else { continue };
            let name = self.names.text(tree[attribute].name);
            if self.index.package(file.package, name).is_some()
                && tree[object].body == Body::Complete
            {
                tree.objects[object].body = Body::Incomplete;
            }
        }
    }
}

struct Linked<'s> {
    links: Vec<Link<'s>>,
    /// The nodes that name a package.
    packages: FxHashMap<NodeId, &'s str>,
}

impl<'s> Linked<'s> {
    fn set(&mut self, tree: &mut Tree, node: NodeId, target: Target<'s>) {
        tree.nodes[node].kind = match target {
            Target::Undefined => return,
            Target::Runtime(name) => Kind::Runtime(name),
            Target::External => Kind::External,
            Target::Defined(target) => {
                self.links.push(Link { node, target });
                Kind::External
            }
            Target::Package(package) => {
                self.packages.insert(node, package);
                Kind::External
            }
        };
    }
}
