//! The runtime's own sources, where they are among the files.

use rustc_hash::FxHashMap;

use super::{Code, Definition, FormationId, Globals, Member, MemberId, core};
use crate::eo::eval::data::{Class, Datum};
use crate::eo::eval::native::{Arithmetic, Function, Native};
use crate::eo::refine::Program;
use crate::eo::syntax::AttributeId;

/// An atom of the core that can stand in for a definition in the runtime's sources. It takes a
/// fraction of the steps, and works on symbols.
#[derive(Clone, Copy)]
pub struct Shortcut {
    /// The set that holds this one alone.
    pub flag: Shortcuts,
    pub replacement: MemberId,
}

/// A set of [`Shortcut`]s.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Shortcuts(u64);

impl Shortcuts {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(u64::MAX);
    /// `true`, `false` and their attributes go together.
    pub const BOOLEANS: Self = Self(1);

    pub fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    pub fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

#[derive(Default)]
pub struct RuntimeSources {
    globals: FxHashMap<String, AttributeId>,
    /// How many void attributes its `tuple` has.
    pub tuple_voids: Option<usize>,
}

impl RuntimeSources {
    pub fn of(program: &Program<'_>) -> Self {
        let tree = &program.tree;
        let mut globals = FxHashMap::default();
        for attribute in program.runtime_globals() {
            globals.entry(program.text(tree[attribute].name).to_owned()).or_insert(attribute);
        }
        let tuple = globals.get("tuple").and_then(|&tuple| tree.formation(tuple));
        let tuple_voids = tuple.map(|object| tree.voids(object).count());
        Self { globals, tuple_voids }
    }

    pub fn global(&self, text: &str) -> Option<AttributeId> {
        self.globals.get(text).copied()
    }
}

/// Finds the globals among the attributes that were lowered last, and marks the classes.
pub fn globals(code: &mut Code, find: impl Fn(&str) -> Option<AttributeId>) -> Globals {
    let member = |code: &Code, text| find(text).map(|attribute| code.member_of(attribute));
    let mut globals = Globals {
        classes: [None; Class::COUNT],
        truths: ["false", "true"].map(|text| member(code, text)),
        tuple: member(code, "tuple"),
        chunk: member(code, "chunk"),
        bottom: member(code, "T"),
    };
    for (class, text) in Class::GLOBALS {
        let formation = member(code, text).and_then(|member| code.formation_at(member));
        // In the oldest releases a class does not take its bytes as an argument.
        if let Some(formation) = formation.filter(|&it| code.formations[it].voids == 1) {
            code.formations[formation].class = Some(class);
            globals.classes[class as usize] = Some(formation);
        }
    }
    globals
}

pub fn add_shortcuts(code: &mut Code) {
    for (truth, member) in [false, true].into_iter().zip(code.runtime.truths) {
        let Some(member) = member else { continue };
        let definition = Definition::Datum(Datum::bool(truth));
        code.members.push(Member { definition, ..code.members[member] });
        let replacement = MemberId::new(code.members.len() - 1);
        code.members[member].shortcut = Some(Shortcut { flag: Shortcuts::BOOLEANS, replacement });
        code.shortened.push(member);
    }
    let mut flags = (1..u64::BITS).map(|bit| Shortcuts(1 << bit));
    for class in [Class::Bytes, Class::Number, Class::I64] {
        let in_core = code.core.classes[class as usize];
        let Some((source, in_core)) = code.runtime.classes[class as usize].zip(in_core) else {
            continue;
        };
        for &(label, replacement) in core::code().members_of(in_core) {
            if let Some(member) = code.member(source, label)
                && let Some((long, short)) =
                    code.formation_at(member).zip(code.formation_at(replacement))
                && can_replace(code, long, short)
                && let Some(flag) = flags.next()
            {
                code.members[member].shortcut = Some(Shortcut { flag, replacement });
                code.shortened.push(member);
            }
        }
    }
}

fn can_replace(code: &Code, long: FormationId, short: FormationId) -> bool {
    let (long, short) = (&code.formations[long], &code.formations[short]);
    // The core's `power` gives only exact results.
    let is_partial = short.atom == Some(Native::Function(Function::Number(Arithmetic::Power)));
    long.atom.is_none() && !is_partial && long.voids - u32::from(long.takes_receiver) <= short.voids
}
