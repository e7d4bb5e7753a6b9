//! What is to be drawn, in no format yet.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::id::id;
use crate::base::printable::shortened;
use crate::diagnostic::structure::Object;
use crate::diagnostic::{Analysis, Notice};
use crate::report::Place;
use crate::source::{Location, Sources};

pub const LONGEST_NAME: usize = 200;

id!(NodeId for Node);

pub struct Drawing<'a> {
    pub(super) sources: &'a Sources,
    /// Hidden ones too, so that narrowing changes no [`NodeId`].
    pub(super) nodes: Vec<Node>,
    /// Only those between shown nodes.
    pub(super) edges: Vec<Edge>,
    pub(super) notices: &'a [Notice],
}

pub struct Node {
    /// Its own name.
    pub name: String,
    /// With the names of the objects around it.
    pub path: String,
    /// The path, with as much of its place as it takes to be unique.
    pub id: String,
    /// Empty if its file has none.
    pub package: Arc<str>,
    pub kind: NodeKind,
    pub origin: Origin,
    pub parent: Option<NodeId>,
    pub definition: Location,
    pub is_on_loop: bool,
    pub is_shown: bool,
}

impl Node {
    /// What a picture calls it. The frames around it show the rest of its path.
    pub fn title(&self) -> Cow<'_, str> {
        match self.parent {
            Some(_) => self.name.as_str().into(),
            None if !self.package.is_empty() || self.origin == Origin::Library => {
                self.qualified_path()
            }
            None => self.id.as_str().into(),
        }
    }

    /// What its box says. A frame around the box has the title already.
    pub fn box_title(&self, is_in_own_frame: bool) -> Cow<'_, str> {
        if is_in_own_frame { self.name.as_str().into() } else { self.title() }
    }

    pub fn qualified_path(&self) -> Cow<'_, str> {
        match &*self.package {
            "" => self.path.as_str().into(),
            package => format!("{package}.{}", self.path).into(),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Program,
    Test,
    Library,
}

impl Origin {
    pub fn name(self) -> &'static str {
        match self {
            Self::Program => "program",
            Self::Test => "test",
            Self::Library => "library",
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NodeKind {
    Object,
    /// A method, a function, a test or a computed attribute.
    Function,
    /// A method that takes calls which were written for the one it replaces.
    Redefinition,
}

/// All the calls from one function to another, or a decoration.
pub struct Edge {
    pub from: NodeId,
    pub to: NodeId,
    pub kind: EdgeKind,
    pub site: Location,
    pub is_on_loop: bool,
    /// The objects whose redefinition makes the call land in `to`.
    pub for_objects: Vec<NodeId>,
}

impl Edge {
    /// What scripts and style sheets can select it by.
    pub fn class(&self) -> String {
        format!("{}{}", self.kind.name(), if self.is_on_loop { " cycle" } else { "" })
    }

    /// A layout keeps heavy edges short and straight. So a loop lies in a row, and the call that
    /// goes back into a redefinition arcs round it.
    pub fn weight(&self) -> u8 {
        match self.kind {
            EdgeKind::Call if !self.for_objects.is_empty() => 0,
            EdgeKind::Call if self.is_on_loop => 8,
            EdgeKind::Call => 1,
            EdgeKind::Decorates => 4,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum EdgeKind {
    Call,
    Decorates,
}

impl EdgeKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Call => "call",
            Self::Decorates => "decorates",
        }
    }
}

impl<'a> Drawing<'a> {
    /// The analysis must have run with [`Options::with_structure`](crate::diagnostic::Options).
    pub fn new(sources: &'a Sources, analysis: &'a Analysis) -> Self {
        let mut drawing = Self::unnamed(sources, analysis, &[]);
        drawing.name_nodes();
        drawing
    }

    /// It has the minor objects too. Paths and ids stay empty: they are costly, and the page's
    /// script works them out itself.
    pub fn for_page(sources: &'a Sources, analysis: &'a Analysis) -> Self {
        Self::unnamed(sources, analysis, &analysis.structure.minor_objects)
    }

    fn unnamed(sources: &'a Sources, analysis: &'a Analysis, minor_objects: &[Object]) -> Self {
        let (nodes, edges) = super::build::nodes_and_edges(sources, analysis, minor_objects);
        let mut drawing = Self { sources, nodes, edges, notices: &analysis.notices };
        drawing.cut_off_libraries();
        drawing
    }

    /// The number of nodes and edges.
    pub fn size(&self) -> usize {
        self.shown().count() + self.edges.len()
    }

    pub(super) fn shown(&self) -> impl Iterator<Item = (NodeId, &Node)> {
        let nodes = self.nodes.iter().enumerate().map(|(index, node)| (NodeId::new(index), node));
        nodes.filter(|(_, node)| node.is_shown)
    }

    /// The shown nodes by what holds them, in the order of the source.
    pub(super) fn members(&self) -> Members {
        let mut shown: Vec<_> = self.shown().collect();
        shown.sort_by_key(|(_, node)| node.definition);
        let mut members = Members::default();
        for (id, node) in shown {
            members.0.entry(node.parent).or_default().push(id);
        }
        members
    }

    /// Arrows run leftward where a method is redefined, so that each base stands before its heirs.
    pub(super) fn runs_leftward(&self) -> bool {
        self.edges.iter().any(|edge| !edge.for_objects.is_empty())
    }

    /// The same as DOT and Mermaid spell it.
    pub(super) fn direction(&self) -> &'static str {
        if self.runs_leftward() { "RL" } else { "LR" }
    }

    /// A tooltip.
    pub(super) fn file_and_line(&self, location: Location) -> String {
        let Place { file, line, .. } = Place::of(location, self.sources);
        format!("{file}:{line}")
    }

    /// The node, and then the objects around it.
    pub(super) fn ancestors(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(node), |&node| self.nodes[node].parent)
    }

    /// Whether `inner` is `outer`, or lies inside it.
    pub(super) fn holds(&self, outer: NodeId, inner: NodeId) -> bool {
        self.ancestors(inner).any(|around| around == outer)
    }

    /// Whether an arrow of this `kind` ends at the frame of `node`, and not at a box.
    pub(super) fn ends_at_frame(&self, node: NodeId, kind: EdgeKind) -> bool {
        kind == EdgeKind::Decorates || self.nodes[node].kind == NodeKind::Object
    }

    /// The objects that have an arrow to or from something in them. It cannot end at the frame.
    pub(super) fn entered(&self) -> FxHashSet<NodeId> {
        let ends =
            self.edges.iter().flat_map(|it| [(it.from, it.to, it.kind), (it.to, it.from, it.kind)]);
        let entered = ends
            .filter(|&(end, other, kind)| self.ends_at_frame(end, kind) && self.holds(end, other));
        entered.map(|(end, ..)| end).collect()
    }

    /// Whether an edge only comes from a test or leads into a library, and so is drawn fainter.
    pub(super) fn is_faint(&self, edge: &Edge) -> bool {
        !edge.is_on_loop
            && [edge.from, edge.to].iter().any(|&end| self.nodes[end].origin != Origin::Program)
    }

    /// `for square`, on a call that lands in a redefinition.
    pub(super) fn label(&self, edge: &Edge) -> Option<String> {
        const NAMED: usize = 2;
        let path = |&object: &NodeId| shortened(&self.nodes[object].path, LONGEST_NAME);
        let named: Vec<_> = edge.for_objects.iter().take(NAMED).map(path).collect();
        match edge.for_objects.len() - named.len() {
            _ if named.is_empty() => None,
            0 => Some(format!("for {}", named.join(", "))),
            more => Some(format!("for {} and {more} more", named.join(", "))),
        }
    }
}

#[derive(Default)]
pub struct Members(FxHashMap<Option<NodeId>, Vec<NodeId>>);

impl Members {
    /// Whether the node is drawn as a frame around what it holds.
    pub fn is_frame(&self, id: NodeId, node: &Node) -> bool {
        node.kind == NodeKind::Object || self.0.contains_key(&Some(id))
    }

    /// What `holder` holds, or with `None` what nothing holds.
    pub fn of(&self, holder: Option<NodeId>) -> &[NodeId] {
        self.0.get(&holder).map_or(&[], Vec::as_slice)
    }
}
