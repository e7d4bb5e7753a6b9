//! Files that name each other's objects, joined into one piece of code.

use std::sync::Arc;

use rayon::prelude::*;

use super::globals::{Links, Target};
use super::{Index, release};
use crate::eo::lower::{
    Alias, AttributeId, Body, Code, FormationId, Node, NodeId, Offsets, Op, Threads, Unit,
};
use crate::eo::name::{Name, Names};
use crate::eo::runtime;
use crate::source::{FileId, Release, SourceFile, Span};

const FILES_FOR_A_THREAD: usize = 32;

/// No name leads from one group to another, so each is analyzed by itself.
pub struct Group {
    pub code: Code,
    pub files: Vec<GroupFile>,
    /// The file that `odin eval` made.
    pub expression: Option<FileId>,
}

/// The file that holds the expression of `odin eval`.
#[derive(Clone, Copy)]
pub struct Expression {
    pub file: FileId,
    /// Where several files define a name, it takes this one's.
    pub home: Option<FileId>,
}

pub struct GroupFile {
    /// Its place among the EO files.
    pub index: usize,
    pub id: FileId,
    pub root: FormationId,
    /// Where its unit stands in the group's code.
    pub offsets: Offsets,
    pub aliases: Vec<Import>,
    /// Whether it is a source of the EO runtime.
    pub is_in_runtime: bool,
    /// Whether all its objects are tests, as in older releases.
    pub holds_tests: bool,
}

/// What a `+alias` line names.
pub struct Import {
    pub name: Name,
    pub span: Span,
    /// A place among the EO files and an attribute of that unit, which need not be in the group.
    pub target: Option<(usize, AttributeId)>,
}

/// A unit with what its free names lead to.
pub struct LinkedFile<'s> {
    /// Its place among the EO files.
    pub index: usize,
    pub id: FileId,
    /// The `index` of the first file in its group.
    pub group: usize,
    pub is_in_runtime: bool,
    /// The release that is declared for it.
    pub release: Option<Release>,
    pub source: &'s SourceFile,
    pub unit: Arc<Unit<'s>>,
    pub links: Links<'s>,
}

impl<'s> LinkedFile<'s> {
    pub(super) fn new(
        index: usize,
        (id, source): (FileId, &'s SourceFile),
        unit: Arc<Unit<'s>>,
        links: Links<'s>,
    ) -> Self {
        let release = source.release;
        Self { index, id, group: index, is_in_runtime: false, release, source, unit, links }
    }
}

impl Group {
    /// `members` must be in the order of their `index`. The file `expression`, if there is one, gets
    /// the release of the first file that it names.
    pub fn join(
        members: Vec<LinkedFile<'_>>,
        names: &Names<'_>,
        index: &Index<'_>,
        expression: Option<FileId>,
    ) -> Self {
        let units: Vec<_> = members.iter().map(|it| &it.unit.code).collect();
        let (code, offsets) = Code::join(&units, Threads::All);
        let mut group = Self { code, files: Vec::with_capacity(members.len()), expression };
        members.iter().zip(&offsets).for_each(|(member, &offsets)| group.add_file(member, offsets));
        let op_of = |target| match target {
            Target::Defined { file, attribute } => {
                let home = members.partition_point(|member| member.index < file);
                Op::Attribute(offsets[home].attribute(attribute))
            }
            Target::Runtime(name) => Op::Runtime(name),
            Target::Package(_) | Target::External => Op::External,
        };
        let mut rest = &mut group.code.nodes[..];
        let nodes: Vec<_> =
            units.iter().filter_map(|it| rest.split_off_mut(..it.nodes.len())).collect();
        let each = nodes.into_par_iter().zip(&members).with_min_len(FILES_FOR_A_THREAD);
        each.for_each(|(nodes, member)| write_links(nodes, &member.links, op_of));
        for (member, offsets) in members.iter().zip(&offsets) {
            group.extend_with_packages(&member.links, offsets, op_of);
        }
        let guess = |(at, member): (usize, &LinkedFile<'_>)| {
            member.release.unwrap_or_else(|| release::guess(&group, at, member, names, index))
        };
        let each = members.par_iter().enumerate().with_min_len(FILES_FOR_A_THREAD);
        let releases: Vec<_> = each.map(guess).collect();
        for (at, member) in members.iter().enumerate() {
            let declared = member.release;
            let declared = if Some(member.id) == expression {
                group.release_called_by(at).or(declared)
            } else {
                declared
            };
            let release = declared.unwrap_or(releases[at]);
            release::apply(&mut group.code, group.files[at].root, &member.source.text, release);
            // The runtime's own sources may be newer than any tag.
            if !member.is_in_runtime && declared.is_some_and(Release::passes_receiver_first) {
                pass_receivers_first(&mut group.code, group.files[at].root);
            }
        }
        group
    }

    fn add_file(&mut self, member: &LinkedFile<'_>, offsets: Offsets) {
        let &LinkedFile { index, id, is_in_runtime, ref unit, .. } = member;
        let holds_tests = unit.metas.iter().any(|meta| matches!(meta.name, "junit" | "tests"));

        let import = |(alias, &target): (&Alias<'_>, _)| {
            let target = match target {
                Target::Defined { file, attribute } => Some((file, attribute)),
                _ => None,
            };
            Import { name: alias.name, span: alias.span, target }
        };
        let aliases = unit.aliases.iter().zip(&member.links.aliases).map(import).collect();
        let root = offsets.formation(unit.code.root());
        self.files.push(GroupFile {
            index,
            id,
            root,
            offsets,
            aliases,
            is_in_runtime,
            holds_tests,
        });
        // The `^` of an object in a package is the object that the package extends.
        if !unit.package.is_empty() {
            self.code.formations[root].body = Body::Incomplete;
        }
    }

    /// Gives each object that `links` list the members of the package of its name.
    fn extend_with_packages<'s>(
        &mut self,
        links: &Links<'s>,
        offsets: &Offsets,
        op_of: impl Fn(Target<'s>) -> Op,
    ) {
        let code = &mut self.code;
        for (attribute, members) in &links.extended {
            let Some(extended) = code.formation(offsets.attribute(*attribute)) else { continue };
            code.formations[extended].is_extended = true;
            for &target in members {
                if let Op::Attribute(member) = op_of(target) {
                    add_package_member(code, extended, member);
                }
            }
        }
    }

    fn release_called_by(&self, file: usize) -> Option<Release> {
        let (code, root) = (&self.code, &self.code[self.files[file].root]);
        root.inner_nodes().find_map(|node| match code[node].op {
            Op::Attribute(it) if !root.contains(code[it].value) => {
                Some(code[code[it].owner].release)
            }
            _ => None,
        })
    }

    /// The file that decides which library the group gets: the first of those with the oldest release.
    /// A guess at a release is only a bound, so the oldest says the most.
    pub fn lead(&self) -> (FileId, Release) {
        let files = self.files.iter().map(|file| (file.id, self.code[file.root].release));
        let lead = files.min_by_key(|&(id, release)| (Some(id) == self.expression, release));
        lead.unwrap_or((FileId::new(0), Release::NEWEST))
    }

    pub fn file(&self, node: NodeId) -> &GroupFile {
        &self.files[self.files.partition_point(|file| self.code[file.root].node < node)]
    }

    /// The global objects that the runtime's sources define, if they are among the files.
    pub fn runtime_globals(&self, index: &Index<'_>) -> impl Iterator<Item = AttributeId> {
        let is_home = |file: &&GroupFile| {
            file.is_in_runtime && runtime::PACKAGES.contains(&index.package_of(file.index))
        };
        self.files.iter().filter(is_home).flat_map(|file| self.code[file.root].attributes())
    }
}

/// `nodes` are those of the file that has the `links`.
fn write_links<'s>(nodes: &mut [Node], links: &Links<'s>, op_of: impl Fn(Target<'s>) -> Op) {
    for node in &mut *nodes {
        if let Op::Name(name) = node.op
            && let Some(target) = links.of(name)
        {
            node.op = op_of(target);
        }
    }
    for &(node, target) in &links.paths {
        nodes[node.index()].op = op_of(target);
    }
}

/// Gives each member of a package in `file` its receiver as the first argument, even one that uses `^`.
fn pass_receivers_first(code: &mut Code, file: FormationId) {
    for attribute in code[file].attributes() {
        if let Some(id) = code.formation(attribute) {
            let member = &mut code.formations[id];
            member.takes_receiver |=
                member.extends.is_some() && member.voids > 0 && member.declared_parent.is_none();
        }
    }
}

fn add_package_member(code: &mut Code, extended: FormationId, member: AttributeId) {
    code.package_members.insert((extended, code[member].name), member);
    let Some(id) = code.formation(member) else { return };
    let names_its_file =
        |node: NodeId| matches!(code[node].op, Op::Scope(it, _) if it == code[member].owner);
    let uses_parent =
        code[id].declared_parent.is_some() || code[id].inner_nodes().any(names_its_file);
    let formation = &mut code.formations[id];
    formation.extends = Some(extended);
    formation.takes_receiver = formation.voids > 0 && !uses_parent;
}
