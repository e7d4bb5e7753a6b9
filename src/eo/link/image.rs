//! What the machine runs: a group's code, with its library and the built-in core behind it.
//!
//! The group's ids stay as they are. Most groups are never run, so this is made on first use.

use std::ops::Deref;
use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

use super::atoms::{self, Atom};
use super::native::{Access, Arithmetic, Function, Native};
use super::shortcut::{self, Shortcut, Shortcuts};
use super::{Group, GroupFile, Library, World, core, imports};
use crate::eo::data::{Class, Datum};
use crate::eo::lower::{AttributeId, Body, Code, FormationId, Mark, NodeId, Offsets, Op, Threads};
use crate::eo::name::{Name, Names, split_path};
use crate::source::Release;

pub struct Image {
    code: Code,
    /// Where the group's own code ends.
    library_start: Offsets,
    core_start: Offsets,
    /// Whether the group has an attribute of that name, which `x.while` may then mean.
    redefines_while: bool,
    pub library: Option<Arc<Library>>,
    built_ins: Vec<BuiltIn>,
    pub core: Globals,
    /// Those that the runtime's sources define, in the group or in its library.
    pub runtime: Globals,
    /// By attribute.
    shortcuts: Vec<Option<Shortcut>>,
    /// The attributes that have a shortcut.
    pub shortened: Vec<AttributeId>,
    /// Whether the program uses `memory` or `cage`.
    pub has_cells: bool,
    /// The release that the core stands for.
    pub release: Release,
    /// Whether only the text of the files tells it, so that it may be an older one.
    pub is_release_guessed: bool,
    /// A `*` that needs no scope.
    pub empty_tuple: NodeId,
}

/// What the machine knows about a formation beyond its text.
#[derive(Clone, Copy, Default)]
pub struct BuiltIn {
    pub atom: Option<Native>,
    /// Whether the atom computes something where the newest release fails.
    pub is_lenient: bool,
    /// The kind of data that it stands for.
    pub class: Option<Class>,
    /// Whether a `memory` or a `cage` stands in it, so that two of its objects may differ in state.
    holds_cells: bool,
}

impl BuiltIn {
    pub fn has_state(self) -> bool {
        self.holds_cells
            || matches!(self.atom, Some(Native::Memory(Access::LoadData | Access::LoadObject)))
    }

    /// Whether it is a class whose one argument is its bytes. That of `bool` is its `if`.
    pub fn holds_its_bytes(self) -> bool {
        self.class.is_some_and(|class| class != Class::Bool)
    }
}

/// The global objects of a runtime.
#[derive(Default)]
pub struct Globals {
    by_name: FxHashMap<Name, AttributeId>,
    classes: [Option<FormationId>; Class::COUNT],
}

impl Globals {
    fn new(code: &Code, names: &Names<'_>, attributes: impl Iterator<Item = AttributeId>) -> Self {
        let mut globals = Self::default();
        attributes.for_each(|id| _ = globals.by_name.entry(code[id].name).or_insert(id));
        for (class, text) in Class::GLOBALS {
            let formation = names.get(text).and_then(|name| code.formation(globals.get(name)?));
            // In the oldest releases a class does not take its bytes as an argument.
            globals.classes[class as usize] = formation.filter(|&it| code[it].voids == 1);
        }
        globals
    }

    /// Those of no runtime, so that the core supplies all.
    pub fn none() -> &'static Self {
        static NONE: LazyLock<Globals> = LazyLock::new(Globals::default);
        &NONE
    }

    #[inline]
    pub fn get(&self, name: Name) -> Option<AttributeId> {
        self.by_name.get(&name).copied()
    }

    #[inline]
    pub fn class(&self, class: Class) -> Option<FormationId> {
        self.classes[class as usize]
    }
}

impl Deref for Image {
    type Target = Code;

    fn deref(&self) -> &Code {
        &self.code
    }
}

impl Image {
    pub fn new(group: &Group, library: Option<Arc<Library>>, world: &World<'_>) -> Self {
        let none = Code::default();
        let library_code = library.as_ref().map_or(&none, |library| &library.code);
        let (code, starts) = Code::join(&[&group.code, library_code, core::code()], Threads::One);
        let (library_start, core_start) = (starts[1], starts[2]);
        let of_library =
            library.iter().flat_map(|it| &it.globals).map(|&it| library_start.attribute(it));
        let globals = group.runtime_globals(&world.index).chain(of_library);
        let mut runtime = Globals::new(&code, &world.names, globals);
        // Up to 0.32 a tuple is a Java array, and `*` reads nothing of the object `tuple`.
        runtime.by_name.retain(|&name, &mut it| {
            name != Name::TUPLE_CLASS || code.formation(it).is_some_and(|it| code[it].voids > 1)
        });

        let mut core = Globals::new(&code, &world.names, code[code.root()].attributes());
        for (name, old) in [(Name::TRUE, Name::OLD_TRUE), (Name::FALSE, Name::OLD_FALSE)] {
            core.by_name.extend(core.get(old).map(|truth| (name, truth)));
        }
        let star = code.nodes.iter().rposition(|node| node.op == Op::Runtime(Name::TUPLE));
        let (lead, of_lead) = group.lead();
        let of_runtime = runtime.class(Class::Bytes).map(|it| code[it].release);
        let mut image = Self {
            release: of_runtime.unwrap_or(of_lead),
            is_release_guessed: of_runtime.is_none() && world.sources[lead].release.is_none(),
            built_ins: vec![BuiltIn::default(); code.formations.len()],
            shortcuts: vec![None; code.attributes.len()],
            runtime,
            empty_tuple: NodeId::new(star.unwrap_or_default()),
            shortened: Vec::new(),
            has_cells: false,
            redefines_while: group
                .code
                .attributes
                .iter()
                .any(|it| it.name == Name::WHILE && !group.file(it.value).is_in_runtime),
            code,
            library_start,
            core_start,
            library,
            core,
        };
        image.mark_built_ins(group, &world.names);
        if let Some(library) = image.library.clone() {
            group.files.iter().for_each(|file| image.link_to_library(file, &library, world));
            image.runtime.by_name.retain(|&name, _| !is_always_the_cores(name));
        }
        (0..core_start.nodes).for_each(|node| image.link_to_core(NodeId::new(node)));
        for (attribute, shortcut) in shortcut::find(&image) {
            image.shortcuts[attribute.index()] = Some(shortcut);
            image.shortened.push(attribute);
        }
        image
    }

    fn mark_built_ins(&mut self, group: &Group, names: &Names<'_>) {
        let atoms: Vec<_> =
            self.formation_ids().filter(|&it| self[it].body == Body::Atom).collect();
        for id in atoms {
            let is_in_runtime =
                self.user_formation(id).is_none() || group.file(self[id].node).is_in_runtime;
            let meaning = self.meaning(id, names).filter(|_| is_in_runtime);
            self.built_ins[id.index()].is_lenient = matches!(meaning, Some(Atom::Lenient(_)));
            self.built_ins[id.index()].atom = meaning.and_then(|meaning| match meaning {
                Atom::Native(native) => Some(native),
                Atom::Lenient(function) => Some(Native::Function(function)),
                Atom::Written(name) => self.core_formation(names.get(name)?).map(Native::Written),
            });
            // Its argument is called `size` only in EO's text, and does not hide the result's `size`.
            if self.built_ins[id.index()].atom == Some(Native::Memory(Access::Resize))
                && let Some(size) = self[id].void(0)
            {
                self.code.attributes[size].access = crate::eo::lower::Access::Private;
            }
        }
        for (class, _) in Class::GLOBALS {
            for formation in
                [self.core.class(class), self.runtime.class(class)].into_iter().flatten()
            {
                self.built_ins[formation.index()].class = Some(class);
            }
        }
    }

    fn meaning(&self, atom: FormationId, names: &Names<'_>) -> Option<Atom> {
        let path = self.path(atom, |name| self.text(name, names));
        let is_alone = self.runtime.class(Class::Bytes).is_none();
        match path[..] {
            _ if !self.is_in_core(atom) => atoms::meaning(&path, self[atom].release),
            // With a library its text decides, and with a guess only a result that no release doubts.
            ["number", "mod"]
                if is_alone && !self.is_release_guessed && self.release <= Release::NEWEST =>
            {
                Some(Atom::Native(Native::Function(Function::Number(Arithmetic::ModuloByDivision))))
            }
            _ => atoms::meaning(&path, self.release),
        }
    }

    /// Gives what the group leaves outside the files to the library, where that has it.
    fn link_to_library(&mut self, file: &GroupFile, library: &Library, world: &World<'_>) {
        let unit = &world.units[file.index];
        for (in_unit, path) in imports::free_paths(unit, &world.names) {
            let node = file.offsets.node(in_unit);
            let is_outside = |node: NodeId| !matches!(self[node].op, Op::Attribute(_));
            let object = match self[node].op {
                Op::Runtime(name) if self.core.get(name).is_some() => None,
                Op::Name(name) | Op::Runtime(name) => {
                    library.object(&path).or(library.object_named(name))
                }
                Op::Dispatch { receiver, .. } if is_outside(receiver) => library.object(&path),
                // An alias may go on past a top-level object.
                Op::External => library.object(&path).or_else(|| {
                    let (holder, last) = split_path(&path);
                    let holder = library.code.formation(library.object(holder)?)?;
                    library.code.defined(holder, world.names.get(last)?)
                }),
                _ => None,
            };
            if let Some(object) = object {
                self.code.nodes[node].op = Op::Attribute(self.library_start.attribute(object));
            }
        }
    }

    fn link_to_core(&mut self, node: NodeId) {
        self.code.nodes[node].op = match self[node].op {
            Op::Runtime(Name::MEMORY | Name::CAGE) => return self.mark_cell(node),
            Op::Dispatch { name, .. } if name.is_primitive_constructor() => {
                return self.mark_cell(node);
            }
            Op::Dispatch { receiver, name: Name::WHILE, .. } if self.is_loop_on_bool(node) => {
                Op::Marked { value: receiver, mark: Mark::While }
            }
            Op::Runtime(name) if self.runtime.get(name).is_some() => return,
            Op::Runtime(Name::TRUE | Name::OLD_TRUE) => Op::Literal(Datum::bool(true)),
            Op::Runtime(Name::FALSE | Name::OLD_FALSE) => Op::Literal(Datum::bool(false)),
            Op::Name(Name::ASSERT) => Op::Runtime(Name::ASSERT),
            Op::Attribute(id)
                if self.user_attribute(id).is_none()
                    && is_always_the_cores(self[id].name)
                    && self[self[id].owner].is_file() =>
            {
                Op::Runtime(self[id].name)
            }
            _ => return,
        };
    }

    fn is_loop_on_bool(&self, dispatch: NodeId) -> bool {
        let is_old =
            self.formation_around(dispatch).is_some_and(|it| self[it].release.has_while_on_bool());
        is_old && !self.redefines_while
    }

    fn mark_cell(&mut self, node: NodeId) {
        self.has_cells = true;
        for formation in self.code.formations_around(node) {
            if std::mem::replace(&mut self.built_ins[formation.index()].holds_cells, true) {
                break;
            }
        }
    }

    /// `External` for the site of what no expression asked for.
    #[inline]
    pub fn op(&self, node: NodeId) -> Op {
        self.nodes.get(node.index()).map_or(Op::External, |node| node.op)
    }

    #[inline]
    pub fn built_in(&self, formation: FormationId) -> BuiltIn {
        self.built_ins[formation.index()]
    }

    #[inline]
    pub fn shortcut(&self, attribute: AttributeId) -> Option<Shortcut> {
        self.shortcuts[attribute.index()]
    }

    /// The shortcut that this atom of the core serves, if any.
    pub fn shortcut_through(&self, atom: FormationId) -> Shortcuts {
        let mut all = self.shortened.iter().filter_map(|&attribute| self.shortcut(attribute));
        let is_formatting = matches!(
            self.built_in(atom).atom,
            Some(Native::Filled | Native::Formatted | Native::Placeholders)
        );
        let serves = |it: &Shortcut| {
            self.formation(it.replacement) == Some(atom)
                || is_formatting && self[it.replacement].name == Name::PRINTF
        };
        all.find(serves).map_or(Shortcuts::NONE, |it| it.flag)
    }

    /// The runtime's `tuple`, from its sources if they are among the files.
    pub fn tuple(&self) -> Option<FormationId> {
        self.formation(self.runtime.get(Name::TUPLE_CLASS).or(self.core.get(Name::TUPLE_CLASS))?)
    }

    /// The text of a name, which may be one that only the library has.
    pub fn text<'t>(&'t self, name: Name, names: &Names<'t>) -> &'t str {
        self.library.as_ref().and_then(|it| it.text(name)).unwrap_or_else(|| names.text(name))
    }

    /// Whether `node` is an atom of the library that is named like something in the core.
    pub fn hides_the_core(&self, node: NodeId) -> bool {
        let Op::Formation(atom) = self.op(node) else { return false };
        self.user_formation(atom).is_none()
            && self[atom].binding.is_some_and(|it| core::defines(self[it].name))
    }

    pub fn is_in_core(&self, formation: FormationId) -> bool {
        formation.index() >= self.core_start.formations
    }

    /// `node`, unless it is the library's or the core's.
    pub fn user_node(&self, node: NodeId) -> Option<NodeId> {
        (node.index() < self.library_start.nodes).then_some(node)
    }

    pub fn user_formation(&self, formation: FormationId) -> Option<FormationId> {
        (formation.index() < self.library_start.formations).then_some(formation)
    }

    pub fn user_attribute(&self, attribute: AttributeId) -> Option<AttributeId> {
        (attribute.index() < self.library_start.attributes).then_some(attribute)
    }

    pub fn core_formation(&self, name: Name) -> Option<FormationId> {
        self.formation(self.core.get(name)?)
    }
}

/// A library's `stdout` asks the system, so a run that prints could not go on. Its `dataized` catches a
/// failure only to throw it again, which a proof cannot tell from a recovery.
fn is_always_the_cores(name: Name) -> bool {
    matches!(name, Name::STDOUT | Name::STDERR | Name::DATAIZED)
}
