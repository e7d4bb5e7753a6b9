//! Node names that are as short as they can be while no two are the same.

use rustc_hash::{FxHashMap, FxHashSet};

use super::drawing::{Drawing, Node, NodeId, Origin};
use crate::base::printable::shortened;
use crate::report::Place;

/// Graphviz refuses a string of more than 16 KiB.
const LONGEST_PATH: usize = 2000;

impl Drawing<'_> {
    pub(super) fn name_nodes(&mut self) {
        for index in 0..self.nodes.len() {
            let names = self.ancestors(NodeId::new(index)).map(|it| self.nodes[it].name.as_str());
            let mut names: Vec<_> = names.collect();
            names.reverse();
            let path = shortened(&names.join("."), LONGEST_PATH).into_owned();
            let node = &mut self.nodes[index];
            (node.id, node.path) = (path.clone(), path);
        }
        let sources = self.sources;
        let place = |node: &Node| Place::of(node.definition, sources);
        // A library must not change what the program's own nodes are called.
        let own = self.shown().filter(|(_, node)| node.origin != Origin::Library);
        let own: FxHashSet<_> = own.map(|(_, node)| node.id.clone()).collect();
        for node in
            self.nodes.iter_mut().filter(|it| it.origin == Origin::Library && own.contains(&it.id))
        {
            node.id = format!("{}:{}", place(node).file, node.id);
        }
        self.tell_apart(
            |node| node.definition.file,
            |node| format!("{}:{}", place(node).file, node.id),
        );
        // File names that are not UTF-8 can print alike.
        self.tell_apart(
            |node| node.definition.file,
            |node| format!("{}#{}", node.id, node.definition.file.index() + 1),
        );
        self.tell_apart(|node| node.definition, |node| format!("{}@{}", node.id, place(node).line));
        self.tell_apart(
            |node| node.definition,
            |node| format!("{}:{}", node.id, place(node).column),
        );
    }

    /// Renames all the shown nodes that share an id, unless they also share their `feature`.
    fn tell_apart<F: PartialEq>(
        &mut self,
        feature: impl Fn(&Node) -> F,
        rename: impl Fn(&Node) -> String,
    ) {
        let mut groups = FxHashMap::default();
        for (_, node) in self.shown() {
            let (first, differs) = groups.entry(&node.id).or_insert((feature(node), false));
            *differs |= *first != feature(node);
        }
        let clashing = self.shown().filter(|(_, node)| groups[&node.id].1);
        let renamed: Vec<_> = clashing.map(|(id, node)| (id, rename(node))).collect();
        for (id, name) in renamed {
            self.nodes[id].id = name;
        }
    }
}
