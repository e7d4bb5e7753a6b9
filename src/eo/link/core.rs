//! The built-in core of the runtime, which is lowered from `core.eo` once.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use crate::eo::data::{Class, Datum};
use crate::eo::lower::{Access, Body, Code, FormationId, Lowerer, Op};
use crate::eo::name::{Interner, Name, Names};

static CORE: LazyLock<(Code, Names<'static>)> = LazyLock::new(|| {
    let interner = Interner::new();
    let unit = Lowerer::new(&interner).lower(include_str!("core.eo"));
    debug_assert_eq!(unit.errors, []);
    let mut code = unit.code;
    for node in &mut code.nodes {
        node.op = match node.op {
            Op::Name(name @ (Name::TRUE | Name::FALSE)) => {
                Op::Literal(Datum::bool(name == Name::TRUE))
            }
            Op::Name(name) => Op::Runtime(name),
            Op::Literal(it) if it.class == Class::Integer => {
                Op::Literal(it.as_class(Class::Number))
            }
            op => op,
        };
    }
    code.formation_ids().for_each(|formation| restrict(&mut code, formation));
    (code, interner.finish())
});

pub fn code() -> &'static Code {
    &CORE.0
}

/// The names of the runtime's global objects that it has.
pub fn globals() -> impl Iterator<Item = Name> {
    code()[code().root()].attributes().map(|it| code()[it].name).chain([Name::TRUE, Name::FALSE])
}

/// Whether any of its objects offers an attribute of this name.
pub fn defines(name: Name) -> bool {
    static NAMES: LazyLock<BTreeSet<Name>> = LazyLock::new(|| {
        let offered = code().attributes.iter().filter(|it| !it.is_private()).map(|it| it.name);
        offered.chain([Name::TRUE, Name::FALSE, Name::TUPLE]).collect()
    });
    NAMES.contains(&name)
}

/// The names that it takes from any object, and so perhaps from one that it is given.
pub fn taken_names() -> &'static [Name] {
    static NAMES: LazyLock<Vec<Name>> = LazyLock::new(|| {
        let taken = code().node_ids().filter_map(|node| code().dispatch(node)).map(|it| it.1);
        BTreeSet::from_iter(taken.chain([Name::AS_BYTES])).into_iter().collect()
    });
    &NAMES
}

/// The global objects that it names and does not have.
pub fn needed_globals() -> impl Iterator<Item = Name> {
    let named = code()
        .nodes
        .iter()
        .filter_map(|node| if let Op::Runtime(name) = node.op { Some(name) } else { None });
    named.filter(|&name| !defines(name))
}

/// An interner that numbers the core's names as the core does, so that a program can link to it.
pub fn interner<'s>() -> Interner<'s> {
    Interner::from(CORE.1.clone())
}

/// Keeps the core from claiming to know more about the runtime's objects than it does.
fn restrict(code: &mut Code, id: FormationId) {
    // The core has only some of the attributes that the runtime's `tuple` has.
    if code[id].phi.is_none() {
        code.formations[id].body = Body::Incomplete;
    }
    // The names inside its functions are not the runtime's, so they must not hide an attribute of
    // the result: `(c.if a b).right` is that of `a` or `b`.
    let offers =
        code[id].attributes().any(|it| code[it].is_named_value() && !code[it].is_private());
    if !offers || code.ancestors(id).count() > 2 {
        for attribute in code[id].attributes() {
            if code[attribute].name != Name::DECORATEE {
                code.attributes[attribute].access = Access::Private;
            }
        }
    }
}
