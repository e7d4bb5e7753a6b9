//! The EO release that each file is written for.
//!
//! Where nothing declares it, it is the newest that allows all that the file holds. Each release
//! below is the last tag of objectionary/eo whose grammar or runtime has the thing beside it.

use std::cell::LazyCell;

use super::{Group, Index, LinkedFile};
use crate::eo::data::Class;
use crate::eo::lower::{
    AttributeId, AttributeRole, Code, FormationId, Mark, NodeId, Op, trimmed_block,
};
use crate::eo::name::{Name, Names};
use crate::eo::runtime;
use crate::source::Release;

pub(super) const fn v0(minor: u16, patch: u16) -> Release {
    Release::new(0, minor, patch)
}

const LAST_WITH_VERTEX: Release = v0(35, 11);
const LAST_WITH_HOME: Release = v0(37, 0);
const LAST_IN_ORG_EOLANG: Release = v0(59, 6);
const FIRST_WITH_TEST_ATTRIBUTES: Release = v0(56, 2);

/// How many names and operations may stand between a receiver and the literal that it comes from.
const SHORT_WALK: usize = 16;

/// Gives the code of `file` the meaning that it has in `release`.
pub fn apply(code: &mut Code, file: FormationId, text: &str, release: Release) {
    for node in code[file].inner_nodes() {
        let span = code[node].span;
        match &mut code.nodes[node].op {
            &mut Op::Formation(formation) => code.formations[formation].release = release,
            Op::Literal(datum) if datum.class == Class::Integer && !release.has_integers() => {
                datum.class = Class::Number;
            }
            Op::Literal(datum)
                if datum.class == Class::Text
                    && release.trims_text_blocks()
                    && let Some(trimmed) = trimmed_block(&text[span.range()], release) =>
            {
                *datum = code.constants.add(trimmed.as_bytes(), Class::Text);
            }
            Op::Marked { mark: mark @ Mark::Bytes, .. } if !release.constant_is_bytes() => {
                *mark = Mark::Frozen;
            }
            &mut Op::Marked { mark: Mark::Bytes, value } if release.drops_constant_bytes() => {
                if matches!(code[value].op, Op::Literal(it) if it.class == Class::Bytes) {
                    code.nodes[value].op = Op::Literal(code.constants.add(&[], Class::Bytes));
                }
            }
            _ => {}
        }
    }
    code.formations[file].release = release;
}

/// The newest release that allows all in `member`, which is file number `file` of `group`.
pub fn guess(
    group: &Group,
    file: usize,
    member: &LinkedFile<'_>,
    names: &Names<'_>,
    index: &Index<'_>,
) -> Release {
    let (file, unit) = (&group.files[file], &member.unit);
    let evidence = Evidence { group, code: &group.code, text: &member.source.text, names, index };
    let root = &group.code[file.root];
    // Beside a `+>`, a `memory` or an `array` cannot be the old runtime's.
    let has_tests = LazyCell::new(|| unit.code.attributes.iter().any(|it| it.is_test()));
    let has_varargs = unit.code.attributes.iter().any(|it| it.role == AttributeRole::Varargs);
    root.inner_nodes()
        .filter_map(|node| evidence.last_with(node))
        .chain(unit.metas.iter().filter_map(|meta| last_with_meta(meta.name, meta.value)))
        .chain(has_varargs.then_some(Release::LAST_WITH_VARARGS))
        .filter(|&last| last >= FIRST_WITH_TEST_ATTRIBUTES || !*has_tests)
        .min()
        .unwrap_or(Release::NEWEST)
}

struct Evidence<'a> {
    group: &'a Group,
    code: &'a Code,
    text: &'a str,
    names: &'a Names<'a>,
    index: &'a Index<'a>,
}

impl Evidence<'_> {
    /// The last release that allows `node`, unless the newest does.
    fn last_with(&self, node: NodeId) -> Option<Release> {
        match self.code[node].op {
            Op::Marked { mark: Mark::Spread, .. } => Some(Release::LAST_WITH_VARARGS),
            Op::Marked { mark: Mark::Copy, .. } => Some(v0(35, 11)),

            Op::Application(application) => {
                let is_seq = self.global(self.code[application].head) == Some("seq");
                (is_seq && self.code.arguments(application).len() > 1)
                    .then_some(Release::LAST_WITH_VARARGS)
            }
            Op::Dispatch { receiver, name, .. } => self.last_with_dispatch(receiver, name),
            Op::Scope(..) | Op::External => {
                last_with_sign(&self.text[self.code[node].span.range()])
            }
            _ => self.global(node).and_then(last_with_global),
        }
    }

    fn last_with_dispatch(&self, receiver: NodeId, name: Name) -> Option<Release> {
        match name {
            Name::VERTEX => Some(LAST_WITH_VERTEX),
            Name::HOME => Some(LAST_WITH_HOME),
            Name::WHILE => self.is_comparison(receiver).then_some(v0(35, 11)),
            // On anything but a number, these may be the program's own.
            _ if name.is_old_operator() => self.is_number(receiver).then_some(v0(23, 10)),
            _ => None,
        }
    }

    /// The global object of the runtime that `node` names, whether or not its source was read.
    fn global(&self, node: NodeId) -> Option<&str> {
        match self.code[node].op {
            Op::Runtime(name) => Some(self.names.text(name)),
            Op::Attribute(attribute) if self.is_in_the_old_runtime(attribute) => {
                Some(self.names.text(self.code[attribute].name))
            }
            _ => None,
        }
    }

    fn is_in_the_old_runtime(&self, attribute: AttributeId) -> bool {
        let attribute = &self.code[attribute];
        self.index.is_runtime(attribute.name)
            && self.code[attribute.owner].is_file()
            && self.index.package_of(self.group.file(attribute.value).index) == runtime::PACKAGES[0]
    }

    /// Whether `node` is a number literal, a name for one, or arithmetic on one.
    fn is_number(&self, node: NodeId) -> bool {
        let operand = |&node: &NodeId| match self.code[self.code.bare(node)].op {
            Op::Attribute(attribute) => Some(self.code[attribute].value),
            _ => match self.operation(node)? {
                (receiver, Name::PLUS | Name::MINUS | Name::TIMES | Name::DIV) => Some(receiver),
                _ => None,
            },
        };
        std::iter::successors(Some(node), operand)
            .take(SHORT_WALK)
            .any(|node| matches!(self.code[self.code.bare(node)].op, Op::Literal(it) if it.class.is_number()))
    }

    fn is_comparison(&self, node: NodeId) -> bool {
        self.operation(node).is_some_and(|(_, name)| name.is_comparison())
    }

    /// The parts of `receiver.name argument`.
    fn operation(&self, node: NodeId) -> Option<(NodeId, Name)> {
        self.code.dispatch(self.code[self.code.application(node)?].head)
    }
}

/// A released file names the runtime that has its atoms: `+rt jvm org.eolang:eo-runtime:0.59.5`.
pub fn of_runtime(meta: &str, value: &str) -> Option<Release> {
    let (_, version) = value.split_once(":eo-runtime:").filter(|_| meta == "rt")?;
    version.trim().parse().ok().filter(|&release| release != v0(0, 0))
}

fn last_with_meta(name: &str, value: &str) -> Option<Release> {
    match name {
        "rt" => of_runtime(name, value),
        // The compiler took it for longer, but from here on EO itself wrote `+tests`.
        "junit" => Some(v0(29, 3)),
        "alias" if value.contains("org.eolang.gray.") => Some(v0(23, 10)),
        "alias" if value.contains("org.eolang.") => Some(LAST_IN_ORG_EOLANG),
        "package" if value == runtime::PACKAGES[0] => Some(LAST_IN_ORG_EOLANG),
        _ => None,
    }
}

/// For what lowering and linking leave only in the text.
fn last_with_sign(text: &str) -> Option<Release> {
    match text {
        _ if text.starts_with('\'') => Some(v0(23, 5)),
        _ if text.starts_with('/') => Some(v0(23, 10)),
        "<" => Some(LAST_WITH_VERTEX),
        "&" => Some(LAST_WITH_HOME),
        "QQ" | "Q.org.eolang" => Some(LAST_IN_ORG_EOLANG),
        _ => None,
    }
}

fn last_with_global(name: &str) -> Option<Release> {
    Some(match name {
        "char" => v0(23, 5),
        "array" => v0(29, 0),
        "goto" | "heap" | "ram" => v0(35, 11),
        "TRUE" | "FALSE" | "memory" | "if" => Release::LAST_WITH_CAPITAL_TRUTH,
        "int" | "float" => v0(38, 4),
        "cage" => v0(43, 2),
        "rust" => v0(49, 1),
        "as-phi" => v0(49, 2),
        "negative-infinity" | "positive-infinity" => Release::LAST_WITH_LONG_INFINITY,
        "cti" | "error" | "go" | "try" => Release::LAST_WITH_ERROR,
        _ => return None,
    })
}

#[cfg(test)]
mod tests;
