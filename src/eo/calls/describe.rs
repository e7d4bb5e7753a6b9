//! The names and places of a program's parts, as reports give them.

use super::Program;
use crate::diagnostic::{Family, Notice, Step, Witness};
use crate::eo::link::GroupFile;
use crate::eo::lower::{AttributeId, FormationId, Node, NodeId, Op};
use crate::eo::name::Name;
use crate::source::{Edition, FileId, Location, Release, Role, Span};

const ANONYMOUS: &str = "(anonymous)";

impl<'a> Program<'a> {
    pub fn file(&self, node: NodeId) -> &GroupFile {
        self.group.file(node)
    }

    /// The formation of each file.
    pub fn roots(&self) -> impl Iterator<Item = FormationId> {
        self.group.files.iter().map(|file| file.root)
    }

    /// The library that the program asks for.
    pub fn edition(&self) -> Edition {
        let (lead, release) = self.group.lead();
        self.world.sources[lead].edition(release)
    }

    /// A witness whose first name is defined in the file of `home`.
    pub fn witness(&self, expression: String, home: NodeId) -> Witness {
        let (home, needs_other_files) = (self.file(home).id, self.group.files.len() > 1);
        Witness { expression, home, needs_other_files, replay: Vec::new() }
    }

    /// The release of the file that holds `node`.
    pub fn release(&self, node: NodeId) -> Release {
        self.code[self.file(node).root].release
    }

    /// Whether a file outside this group writes to `name` in an object that it is given.
    pub fn is_written_from_outside(&self, name: Name) -> bool {
        let mut writers = self.world.index.writers(name).iter();
        writers
            .any(|writer| self.group.files.binary_search_by_key(writer, |file| file.index).is_err())
    }

    /// How a file without a package names a top-level attribute.
    pub fn global_name(&self, attribute: AttributeId) -> String {
        let (index, attribute) = (&self.world.index, &self.code[attribute]);
        let package = index.package_of(self.file(attribute.value).index);
        let is_plain = index.named(attribute.name).len() == 1 && !index.is_runtime(attribute.name);
        match self.text(attribute.name) {
            name if is_plain || package.is_empty() => name.to_owned(),
            name => format!("Q.{package}.{name}"),
        }
    }

    pub fn notice(&self, object: FormationId, message: String) -> Notice {
        Notice { location: self.location(self.code[object].node), message }
    }

    /// Whether a loop through these attributes is made of methods and their parts alone.
    pub fn are_only_methods(&self, mut steps: impl Iterator<Item = AttributeId> + Clone) -> bool {
        let code = self.code;
        steps.clone().filter_map(|it| code.formation(it)).any(|it| code.is_method(it))
            && steps.all(|it| {
                code.method_around(code.formation(it).unwrap_or(code[it].owner)).is_some()
            })
    }

    pub fn in_one_file(&self, a: NodeId, b: NodeId) -> bool {
        self.group.files.len() == 1 || self.file(a).id == self.file(b).id
    }

    pub fn location(&self, node: NodeId) -> Location {
        Location { file: self.file(node).id, span: self.code[node].span }
    }

    /// Whether findings at `node` are reported.
    pub fn is_checked(&self, node: NodeId) -> bool {
        self.world.sources[self.file(node).id].role != Role::Library
    }

    /// Whether `node` is in a runtime that is not checked.
    pub fn is_in_standard_library(&self, node: NodeId) -> bool {
        self.holds_the_runtime() && self.file(node).is_in_runtime && !self.is_checked(node)
    }

    /// The file of `root`, if all its objects are tests, as in older releases.
    pub fn test_file(&self, root: FormationId) -> Option<FileId> {
        let file = self.file(self.code[root].node);
        file.holds_tests.then_some(file.id)
    }

    pub fn source_text(&self, node: NodeId) -> &'a str {
        self.text_at(node, self.code[node].span)
    }

    /// The text at `span` in the file that holds `node`.
    pub fn text_at(&self, node: NodeId, span: Span) -> &'a str {
        &self.world.sources[self.file(node).id].text[span.range()]
    }

    /// Where the last name of a path, bare or applied, is written: `b` in `a.b c` and in `b. a c`.
    pub fn name_span(&self, mut node: NodeId) -> Span {
        while let Op::Application(application) = self.code[self.code.bare(node)].op {
            node = self.code[application].head;
        }
        let Node { op, span } = self.code[self.code.bare(node)];
        let text = self.text_at(node, span);
        let is_reversed = matches!(op, Op::Dispatch { receiver, .. }
            if self.code[receiver].span.start > span.start && !text.starts_with('('));
        if is_reversed {
            let length = text.find(['.', '?']).unwrap_or(text.len());
            return Span { end: span.start + length as u32, ..span };
        }
        Span { start: span.start + text.rfind('.').map_or(0, |dot| dot as u32 + 1), ..span }
    }

    pub fn text(&self, name: Name) -> &'a str {
        if name == Name::ANONYMOUS { ANONYMOUS } else { self.world.names.text(name) }
    }

    pub fn object_name(&self, object: FormationId) -> &'a str {
        self.code[object].binding.map_or(ANONYMOUS, |binding| self.text(self.code[binding].name))
    }

    /// The object's path inside its file. Empty for the file itself.
    pub fn path(&self, object: FormationId) -> String {
        let inside_file =
            self.code.ancestors(object).filter(|&outer| self.code[outer].parent.is_some());
        let mut names: Vec<_> = inside_file.map(|outer| self.object_name(outer)).collect();
        names.reverse();
        names.join(".")
    }

    /// The path of the attribute whose expression holds `node`. For an `@`, that of its object.
    pub fn path_at(&self, node: NodeId) -> String {
        let Some(object) = self.code.formation_around(node) else { return ANONYMOUS.to_owned() };
        let holder = self.code.attribute_around(node);
        let (path, name) = (self.path(object), holder.map_or(Name::ANONYMOUS, |it| it.name));
        match name {
            _ if path.is_empty() => self.text(name).to_owned(),
            Name::DECORATEE => path,
            _ => format!("{path}.{}", self.text(name)),
        }
    }

    pub fn family(&self, object: FormationId) -> Family {
        let location = self.location(self.code[object].node);
        let name = match self.code[object].parent {
            Some(_) => self.path(object),
            None => self.world.sources[location.file].name().into_owned(),
        };
        Family { name, location }
    }

    /// `attribute` as a step of a loop that goes on at `call`.
    pub fn step(&self, attribute: AttributeId, call: NodeId) -> Step {
        let attribute = &self.code[attribute];
        Step {
            name: self.text(attribute.name).to_owned(),
            defined_in: Some(self.path(attribute.owner)).filter(|path| !path.is_empty()),
            definition: self.location(attribute.value),
            call: self.location(call),
        }
    }

    /// The name that `node` ends in, if it is a name or a dispatch.
    pub fn last_name(&self, node: NodeId) -> Option<Name> {
        match self.code[self.code.bare(node)].op {
            Op::Name(name) | Op::Runtime(name) | Op::Dispatch { name, .. } => Some(name),
            Op::Attribute(attribute) => Some(self.code[attribute].name),
            _ => None,
        }
    }
}
