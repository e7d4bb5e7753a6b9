//! The EO release that each file is written for.
//!
//! Where nothing declares it, it is the newest that allows all that the file holds. Each release
//! below is the last tag of objectionary/eo whose grammar or runtime has the thing beside it.

use std::cell::LazyCell;

use super::Program;
use crate::eo::link::{GroupFile, World};
use crate::eo::name::Name;
use crate::eo::runtime;
use crate::eo::syntax::{AttributeId, AttributeRole, Kind, Literal, Mark, NodeId, Tree};
use crate::source::Release;

const fn v0(minor: u16, patch: u16) -> Release {
    Release::new(0, minor, patch)
}

const LAST_WITH_VERTEX: Release = v0(35, 11);
const LAST_WITH_HOME: Release = v0(37, 0);
const LAST_IN_ORG_EOLANG: Release = v0(59, 6);
const FIRST_WITH_TEST_ATTRIBUTES: Release = v0(56, 2);

/// How many names and operations may stand between a receiver and the literal that it comes from.
const SHORT_WALK: usize = 16;

impl Program<'_> {
    /// The release of the file that holds `node`.
    pub fn release(&self, node: NodeId) -> Release {
        of_file(self.file(node), &self.files, &self.tree, self.world)
    }
}

/// The release of `file`, one of the `files` in `tree`. It needs no resolved names.
pub fn of_file(file: &GroupFile, files: &[GroupFile], tree: &Tree, world: &World<'_>) -> Release {
    let infer = || Evidence { file, files, tree, world }.newest_allowed();
    *file.release.get_or_init(|| world.sources[file.id].release.unwrap_or_else(infer))
}

struct Evidence<'a> {
    file: &'a GroupFile,
    files: &'a [GroupFile],
    tree: &'a Tree,
    world: &'a World<'a>,
}

impl Evidence<'_> {
    fn newest_allowed(&self) -> Release {
        let root = &self.tree[self.file.root];
        let nodes = (root.first.index()..=root.node.index()).map(NodeId::new);
        // Beside a `+>`, a `memory` or an `array` cannot be the old runtime's.
        let has_tests = LazyCell::new(|| nodes.clone().any(|node| self.has_role(node, is_test)));
        let in_metas = metas(self.text(self.file)).filter_map(last_with_meta);
        nodes
            .clone()
            .filter_map(|node| self.last_with(node))
            .chain(in_metas)
            .filter(|&last| last >= FIRST_WITH_TEST_ATTRIBUTES || !*has_tests)
            .min()
            .unwrap_or(Release::NEWEST)
    }

    /// The last release that allows `node`, unless the newest does.
    fn last_with(&self, node: NodeId) -> Option<Release> {
        match self.tree[node].kind {
            Kind::Literal(Literal::Character) => Some(v0(23, 5)),
            Kind::Literal(Literal::Regex) => Some(v0(23, 10)),
            Kind::Marked { mark: Mark::Spread, .. } => Some(Release::LAST_WITH_VARARGS),
            Kind::Marked { mark: Mark::Copy, .. } => Some(v0(35, 11)),
            Kind::Formation(_) => self
                .has_role(node, |role| role == AttributeRole::Varargs)
                .then_some(Release::LAST_WITH_VARARGS),
            Kind::Application(application) => {
                let is_seq = self.global(self.tree[application].head) == Some("seq");
                (is_seq && self.tree.arguments(application).len() > 1)
                    .then_some(Release::LAST_WITH_VARARGS)
            }
            Kind::Dispatch { receiver, name } => self.last_with_dispatch(receiver, name),
            Kind::Void | Kind::Literal(_) => None,
            Kind::Attribute(attribute) if self.tree[attribute].is_void() => None,
            _ => match self.global(node) {
                Some(global) => last_with_global(global),
                None => last_with_sign(self.text(self.file).get(self.tree[node].span.range())?),
            },
        }
    }

    fn last_with_dispatch(&self, receiver: NodeId, name: Name) -> Option<Release> {
        match name {
            Name::VERTEX => Some(LAST_WITH_VERTEX),
            Name::HOME => Some(LAST_WITH_HOME),
            Name::WHILE => self.is_comparison(receiver).then_some(v0(35, 11)),
            // On anything but a number, these may be the program's own.
            Name::ADD | Name::SUB | Name::MUL => self.is_number(receiver).then_some(v0(23, 10)),
            Name::LESS | Name::LEQ | Name::GREATER | Name::GEQ => {
                self.is_number(receiver).then_some(v0(23, 10))
            }
            _ => None,
        }
    }

    /// Whether `node` is a formation with an attribute in such a role.
    fn has_role(&self, node: NodeId, is_wanted: impl Fn(AttributeRole) -> bool) -> bool {
        let Kind::Formation(object) = self.tree[node].kind else { return false };
        self.tree[object].attributes().any(|attribute| is_wanted(self.tree[attribute].role))
    }

    /// The global object of the runtime that `node` names, whether or not its source was read.
    fn global(&self, node: NodeId) -> Option<&str> {
        match self.tree[node].kind {
            Kind::Runtime(name) => Some(self.world.names.text(name)),
            Kind::Attribute(attribute) if self.is_in_the_old_runtime(attribute) => {
                Some(self.world.names.text(self.tree[attribute].name))
            }
            _ => None,
        }
    }

    fn is_in_the_old_runtime(&self, attribute: AttributeId) -> bool {
        let attribute = &self.tree[attribute];
        self.world.index.is_runtime(attribute.name)
            && self.files.binary_search_by_key(&attribute.owner, |file| file.root).is_ok_and(|at| {
                metas(self.text(&self.files[at])).any(|it| it == ("package", runtime::PACKAGES[0]))
            })
    }

    /// Whether `node` is a number literal, a name for one, or arithmetic on one.
    fn is_number(&self, node: NodeId) -> bool {
        let operand = |&node: &NodeId| match self.tree[self.tree.bare(node)].kind {
            Kind::Attribute(attribute) => Some(self.tree[attribute].value),
            _ => match self.operation(node)? {
                (receiver, Name::PLUS | Name::MINUS | Name::TIMES | Name::DIV) => Some(receiver),
                _ => None,
            },
        };
        std::iter::successors(Some(node), operand)
            .take(SHORT_WALK)
            .any(|node| self.tree[self.tree.bare(node)].kind == Kind::Literal(Literal::Number))
    }

    fn is_comparison(&self, node: NodeId) -> bool {
        self.operation(node).is_some_and(|(_, name)| {
            matches!(name, Name::EQ | Name::NEQ | Name::LT | Name::LTE | Name::GT | Name::GTE)
                || matches!(name, Name::LESS | Name::LEQ | Name::GREATER | Name::GEQ)
        })
    }

    /// The parts of `receiver.name argument`.
    fn operation(&self, node: NodeId) -> Option<(NodeId, Name)> {
        let Kind::Application(application) = self.tree[self.tree.bare(node)].kind else {
            return None;
        };
        match self.tree[self.tree[application].head].kind {
            Kind::Dispatch { receiver, name } => Some((receiver, name)),
            _ => None,
        }
    }

    fn text(&self, file: &GroupFile) -> &str {
        &self.world.sources[file.id].text
    }
}

fn is_test(role: AttributeRole) -> bool {
    matches!(role, AttributeRole::Test | AttributeRole::ThrowingTest)
}

/// The name and value of each meta above the first object.
fn metas(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let lines = text.lines().map(str::trim).filter(|it| !it.is_empty() && !it.starts_with('#'));
    lines.map_while(|line| line.strip_prefix('+')).map(|meta| {
        let (name, value) = meta.split_once(char::is_whitespace).unwrap_or((meta, ""));
        (name, value.trim_start())
    })
}

fn last_with_meta((name, value): (&str, &str)) -> Option<Release> {
    match name {
        // The compiler took it for longer, but from here on EO itself wrote `+tests`.
        "junit" => Some(v0(29, 3)),
        "alias" if value.contains("org.eolang.gray.") => Some(v0(23, 10)),
        "alias" if value.contains("org.eolang.") => Some(LAST_IN_ORG_EOLANG),
        "package" if value == runtime::PACKAGES[0] => Some(LAST_IN_ORG_EOLANG),
        _ => None,
    }
}

/// For what binding and linking leave only in the text.
fn last_with_sign(text: &str) -> Option<Release> {
    match text {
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
        "TRUE" | "FALSE" | "memory" | "if" => v0(36, 0),
        "int" | "float" => v0(38, 4),
        "cage" => v0(43, 2),
        "rust" => v0(49, 1),
        "as-phi" => v0(49, 2),
        "negative-infinity" | "positive-infinity" => v0(61, 1),
        "cti" | "error" | "go" | "try" => v0(61, 3),
        _ => return None,
    })
}

#[cfg(test)]
mod tests;
