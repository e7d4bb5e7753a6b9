//! The names and places of a program's parts, as reports give them.

use super::Program;
use crate::diagnostic::{Family, Step};
use crate::eo::link::GroupFile;
use crate::eo::name::Name;
use crate::eo::syntax::{AttributeId, Kind, Node, NodeId, ObjectId};
use crate::source::{Location, Role, Span};

const ANONYMOUS: &str = "(anonymous)";

impl<'a> Program<'a> {
    pub fn file(&self, node: NodeId) -> &GroupFile {
        &self.files[self.files.partition_point(|file| self.tree[file.root].node < node)]
    }

    pub fn in_one_file(&self, a: NodeId, b: NodeId) -> bool {
        self.files.len() == 1 || self.file(a).id == self.file(b).id
    }

    pub fn location(&self, node: NodeId) -> Location {
        Location { file: self.file(node).id, span: self.tree[node].span }
    }

    /// Whether findings at `node` are reported.
    pub fn is_checked(&self, node: NodeId) -> bool {
        self.world.sources[self.file(node).id].role != Role::Library
    }

    pub fn source_text(&self, node: NodeId) -> &'a str {
        self.text_at(node, self.tree[node].span)
    }

    /// The text at `span` in the file that holds `node`.
    pub fn text_at(&self, node: NodeId, span: Span) -> &'a str {
        &self.world.sources[self.file(node).id].text[span.range()]
    }

    /// Where the last name of a path, bare or applied, is written: `b` in `a.b c` and in `b. a c`.
    pub fn name_span(&self, mut node: NodeId) -> Span {
        while let Kind::Application(application) = self.tree[self.tree.bare(node)].kind {
            node = self.tree[application].head;
        }
        let Node { kind, span } = self.tree[self.tree.bare(node)];
        let text = self.text_at(node, span);
        let is_reversed = matches!(kind, Kind::Dispatch { receiver, .. }
            if self.tree[receiver].span.start > span.start && !text.starts_with('('));
        if is_reversed {
            let length = text.find(['.', '?']).unwrap_or(text.len());
            return Span { end: span.start + length as u32, ..span };
        }
        Span { start: span.start + text.rfind('.').map_or(0, |dot| dot as u32 + 1), ..span }
    }

    pub fn text(&self, name: Name) -> &'a str {
        if name == Name::ANONYMOUS { ANONYMOUS } else { self.world.names.text(name) }
    }

    pub fn object_name(&self, object: ObjectId) -> &'a str {
        self.tree[object].binding.map_or(ANONYMOUS, |binding| self.text(self.tree[binding].name))
    }

    /// The object's path inside its file. Empty for the file itself.
    pub fn path(&self, object: ObjectId) -> String {
        let inside_file =
            self.tree.ancestors(object).filter(|&outer| self.tree[outer].parent.is_some());
        let mut names: Vec<_> = inside_file.map(|outer| self.object_name(outer)).collect();
        names.reverse();
        names.join(".")
    }

    /// The path of the attribute whose expression holds `node`. For an `@`, that of its object.
    pub fn path_at(&self, node: NodeId) -> String {
        let Some(object) = self.tree.object_around(node) else { return ANONYMOUS.to_owned() };
        let holder = self.tree.attribute_around(node);
        let (path, name) = (self.path(object), holder.map_or(Name::ANONYMOUS, |it| it.name));
        match name {
            _ if path.is_empty() => self.text(name).to_owned(),
            Name::DECORATEE => path,
            _ => format!("{path}.{}", self.text(name)),
        }
    }

    pub fn family(&self, object: ObjectId) -> Family {
        let location = self.location(self.tree[object].node);
        let name = match self.tree[object].parent {
            Some(_) => self.path(object),
            None => self.world.sources[location.file].name().into_owned(),
        };
        Family { name, location }
    }

    /// `attribute` as a step of a loop that goes on at `call`.
    pub fn step(&self, attribute: AttributeId, call: NodeId) -> Step {
        let attribute = &self.tree[attribute];
        Step {
            name: self.text(attribute.name).to_owned(),
            defined_in: Some(self.path(attribute.owner)).filter(|path| !path.is_empty()),
            definition: self.location(attribute.value),
            call: self.location(call),
        }
    }

    /// The name that `node` ends in, if it is a name or a dispatch.
    pub fn last_name(&self, node: NodeId) -> Option<Name> {
        match self.tree[self.tree.bare(node)].kind {
            Kind::Name(name) | Kind::Runtime(name) | Kind::Dispatch { name, .. } => Some(name),
            Kind::Attribute(attribute) => Some(self.tree[attribute].name),
            _ => None,
        }
    }
}
