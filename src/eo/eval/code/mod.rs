//! A program in the form that the machine runs: the built-in core, then the program's own tree.
//!
//! Names are resolved, literals are parsed, and all that differs between releases is decided.

mod core;
mod holes;
pub mod literal;
mod lower;
mod runtime;

use std::ops::Range;

use super::data::{ByteStore, Class, Datum};
use super::native::{Access, Native};
use crate::base::id::id;
use crate::eo::name::Name;
use crate::eo::refine::Program;
use crate::eo::syntax::{AttributeId, NodeId, ObjectId};

pub use holes::Hole;
pub use runtime::{Shortcut, Shortcuts};

id!(OpId for Op);
id!(FormationId for Formation);
id!(MemberId for Member);
id! {
    /// The name of an attribute, in the core or in the program.
    Label
}

impl Label {
    // Every interner numbers the known names alike.
    pub const DECORATEE: Self = Self::new(Name::DECORATEE.index());
    pub const PARENT: Self = Self::new(Name::PARENT.index());
    pub const HOME: Self = Self::new(Name::HOME.index());
    pub const IF: Self = Self::new(Name::IF.index());

    const LOCAL: usize = 1 << 30;

    /// The label of a `>> name`, which no dispatch from outside its object can spell.
    fn local(self) -> Self {
        Self::new(self.index() | Self::LOCAL)
    }
}

/// An expression. It is evaluated in an object of the formation around it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Op {
    Literal(Datum),
    /// A formation that has no name.
    Formation(FormationId),
    /// An attribute of a formation around the expression.
    Local(MemberId),
    /// A top-level attribute.
    Global(MemberId),
    Own,
    Parent,
    /// The object that the formation stands in, whichever object took it.
    Home,
    /// `^.label`
    OfParent(Label),
    Dispatch {
        receiver: OpId,
        label: Label,
    },
    /// The arguments are `first..end` of [`Code::arguments`].
    Apply {
        head: OpId,
        first: u32,
        end: u32,
    },
    /// `value!`
    Constant(OpId),
    /// In open code, the machine stops here, and is told what the inner op does.
    Hole(Hole, OpId),
    /// What is outside the files, or has no meaning here.
    Unknown,
}

#[derive(Clone, Copy)]
pub struct Argument {
    pub value: OpId,
    pub target: Target,
}

/// The void attribute that an argument binds.
#[derive(Clone, Copy)]
pub enum Target {
    /// The first that is still free.
    Next,
    Position(u32),
    Named(Label),
}

#[derive(Clone, Copy)]
pub struct Member {
    pub label: Label,
    pub owner: FormationId,
    pub definition: Definition,
    pub shortcut: Option<Shortcut>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Definition {
    Void {
        slot: u32,
    },
    /// Its value is kept in the slot once it is known.
    Expression {
        slot: u32,
        op: OpId,
    },
    /// Each use makes a new object.
    Formation(FormationId),
    /// The decoratee of an atom.
    Native {
        slot: u32,
        native: Native,
    },
    Datum(Datum),
    /// An atom that the machine lacks, or a name that is defined twice.
    Unknown(OpId),
}

impl Definition {
    pub fn slot(self) -> Option<u32> {
        match self {
            Self::Void { slot } | Self::Expression { slot, .. } | Self::Native { slot, .. } => {
                Some(slot)
            }
            _ => None,
        }
    }
}

#[derive(Clone)]
pub struct Formation {
    /// In [`Code::lookup`]. The members of its package are among them.
    members: Range<u32>,
    /// In [`Code::voids`].
    first_void: u32,
    /// The first of its slots are those of its void attributes.
    pub voids: u32,
    pub slots: u32,
    pub decoratee: Option<MemberId>,
    pub atom: Option<Native>,
    /// The formation around it. A file has none.
    pub home: Option<FormationId>,
    /// The object that it is an attribute of by being in its package.
    pub extends: Option<FormationId>,
    pub class: Option<Class>,
    /// Whether it may have attributes that the files do not show.
    pub is_open: bool,
    /// Whether its last void attribute takes the remaining arguments as a tuple.
    pub is_variadic: bool,
    /// See [`Release::rebinds_parent`](crate::source::Release).
    pub rebinds_parent: bool,
    /// Up to 0.62.1 a member of a package gets its object as the first argument, and not as `^`.
    pub takes_receiver: bool,
    /// Whether a `memory` or a `cage` stands in it, so that two of its objects may differ in state.
    pub has_cells: bool,
}

impl Formation {
    /// Whether it is a `memory` or a `cage`.
    pub fn is_cell(&self) -> bool {
        matches!(self.atom, Some(Native::Memory(Access::LoadData | Access::LoadObject)))
    }

    /// Whether it is a class whose one argument is its bytes. That of `bool` is its `if`.
    pub fn holds_its_bytes(&self) -> bool {
        self.class.is_some_and(|class| class != Class::Bool)
    }
}

/// The runtime's objects that the language itself needs.
#[derive(Clone, Default)]
pub struct Globals {
    pub classes: [Option<FormationId>; Class::COUNT],
    /// `false`, then `true`.
    pub truths: [Option<MemberId>; 2],
    pub tuple: Option<MemberId>,
    pub chunk: Option<MemberId>,
    pub bottom: Option<MemberId>,
}

#[derive(Clone, Default)]
pub struct Code {
    pub ops: Vec<Op>,
    /// The node of the program that each op comes from. The core's have none.
    origins: Vec<Option<NodeId>>,
    pub arguments: Vec<Argument>,
    pub formations: Vec<Formation>,
    pub members: Vec<Member>,
    /// The members of each formation, sorted by label.
    lookup: Vec<(Label, MemberId)>,
    voids: Vec<MemberId>,
    pub constants: ByteStore,
    pub core: Globals,
    /// Those that the runtime's sources define, if they are among the files.
    pub runtime: Globals,
    /// The members of `runtime` that have a [`Shortcut`].
    pub shortened: Vec<MemberId>,
    /// Whether the program uses `memory` or `cage`.
    pub has_cells: bool,
    /// Whether the machine asks about what it does not know, rather than fail. See [`Code::open`].
    pub is_open: bool,
    /// Where the program's own ids start.
    start: Offsets,
    /// How many attributes the program has.
    attribute_count: usize,
}

#[derive(Clone, Copy, Default)]
struct Offsets {
    ops: usize,
    formations: usize,
    members: usize,
}

impl Code {
    pub fn new(program: &Program<'_>) -> Self {
        let mut code = core::code().clone();
        lower::program(&mut code, program);
        code
    }

    /// The label with this text, if the core has one.
    pub fn core_label(text: &str) -> Option<Label> {
        core::label(text)
    }

    /// The core's top-level formation with this name.
    pub fn core_formation(&self, text: &str) -> Option<FormationId> {
        self.formation_at(core::global(text)?)
    }

    pub fn label_text<'a>(label: Label, program: &Program<'a>) -> &'a str {
        core::text(Label::new(label.index() & !Label::LOCAL))
            .unwrap_or_else(|index| program.text(Name::new(index)))
    }

    pub fn member(&self, formation: FormationId, label: Label) -> Option<MemberId> {
        let members = self.members_of(formation);
        let at = members.binary_search_by_key(&label, |&(label, _)| label).ok()?;
        Some(members[at].1)
    }

    pub fn members_of(&self, formation: FormationId) -> &[(Label, MemberId)] {
        let Range { start, end } = self.formations[formation].members;
        &self.lookup[start as usize..end as usize]
    }

    pub fn op_of(&self, node: NodeId) -> OpId {
        OpId::new(self.start.ops + node.index())
    }

    pub fn formation_of(&self, object: ObjectId) -> FormationId {
        FormationId::new(self.start.formations + object.index())
    }

    pub fn member_of(&self, attribute: AttributeId) -> MemberId {
        MemberId::new(self.start.members + attribute.index())
    }

    /// `None` in the core, here and below.
    pub fn node(&self, op: OpId) -> Option<NodeId> {
        self.origins[op.index()]
    }

    pub fn object(&self, formation: FormationId) -> Option<ObjectId> {
        formation.index().checked_sub(self.start.formations).map(ObjectId::new)
    }

    pub fn attribute(&self, member: MemberId) -> Option<AttributeId> {
        let index = member.index().checked_sub(self.start.members)?;
        (index < self.attribute_count).then(|| AttributeId::new(index))
    }

    /// The formation that `member` is, unless it is another kind of expression.
    pub fn formation_at(&self, member: MemberId) -> Option<FormationId> {
        match self.members[member].definition {
            Definition::Formation(formation) => Some(formation),
            Definition::Expression { op, .. } if let Op::Formation(formation) = self.ops[op] => {
                Some(formation)
            }
            _ => None,
        }
    }

    /// The shortcut that this atom of the core serves, if any.
    pub fn shortcut_through(&self, atom: FormationId) -> Shortcuts {
        let mut all = self.shortened.iter().filter_map(|&member| self.members[member].shortcut);
        let shortcut = all.find(|it| self.formation_at(it.replacement) == Some(atom));
        shortcut.map_or(Shortcuts::NONE, |it| it.flag)
    }

    /// The void attribute in this slot.
    pub fn void(&self, formation: FormationId, slot: u32) -> Option<MemberId> {
        let formation = &self.formations[formation];
        (slot < formation.voids).then(|| self.voids[(formation.first_void + slot) as usize])
    }

    pub fn as_bytes(&self) -> Label {
        let void =
            self.core.classes[Class::Number as usize].and_then(|number| self.void(number, 0));
        void.map_or(Label::DECORATEE, |void| self.members[void].label)
    }

    pub fn tuple(&self) -> Option<MemberId> {
        self.runtime.tuple.or(self.core.tuple)
    }
}
