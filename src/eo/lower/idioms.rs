//! What no EO release defines, but j2eo, the translator from Java, writes.

use super::{Code, NodeId, Op};
use crate::eo::name::Name;

/// What an application means in Java, whether or not j2eo's library is among the files.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Idiom {
    /// `condition.if TRUE ([] ("AssertionError" > msg))`
    Assertion,
    /// `prim__int.constructor_2 prim__int.new 5` as an `@`, so that nothing can write to it.
    Constant,
    /// Any other value of a primitive type. Its second argument, if any, is its first value.
    Variable,
}

/// `name` is that of the attribute whose value the application is.
pub fn recognize(
    code: &Code,
    text: &str,
    head: NodeId,
    arguments: &[NodeId],
    name: Option<Name>,
) -> Option<Idiom> {
    let Op::Dispatch { receiver, name: taken, .. } = code[head].op else { return None };
    let text = |node: NodeId| &text[code[node].span.range()];
    if taken.is_primitive_constructor() && text(receiver).starts_with("prim__") {
        let is_constant = name == Some(Name::DECORATEE) && arguments.len() > 1;
        return Some(if is_constant { Idiom::Constant } else { Idiom::Variable });
    }
    let (Name::IF, &[then, otherwise]) = (taken, arguments) else { return None };
    let Op::Formation(error) = code[otherwise].op else { return None };
    let message =
        code.defined(error, Name::MESSAGE).filter(|_| code[error].attributes.len() == 1)?;
    (text(code[message].value) == "\"AssertionError\"" || code[then].op == Op::Name(Name::OLD_TRUE))
        .then_some(Idiom::Assertion)
}
