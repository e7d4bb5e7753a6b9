//! Puts one piece of code behind another, as a linker does with object files.

use std::ops::Range;

use rayon::prelude::*;

use super::code::LabelId;
use super::{
    Application, ApplicationId, Attribute, AttributeId, Code, Formation, FormationId, Node, NodeId,
    Op,
};
use crate::base::workers::GRAIN;

/// Where the ids of a piece start.
#[derive(Clone, Copy, Default)]
pub struct Offsets {
    pub nodes: usize,
    pub formations: usize,
    pub attributes: usize,
    applications: usize,
    arguments: usize,
    labels: usize,
    by_name: usize,
    constants: usize,
}

/// Whether the copying may be shared out. Under a lock it may not, since a thread that waits for
/// its share takes up other jobs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Threads {
    One,
    All,
}

impl Code {
    /// The `pieces` one behind the other, and where each starts.
    pub fn join(pieces: &[&Self], threads: Threads) -> (Self, Vec<Offsets>) {
        let (mut code, mut end) = (Self::default(), Offsets::default());
        let mut starts = Vec::with_capacity(pieces.len());
        for piece in pieces {
            let by = Offsets {
                constants: code.constants.append(&piece.constants),
                labels: code.labels.len(),
                ..end
            };
            code.labels.extend(&piece.labels);
            for (&(extended, name), &member) in &piece.package_members {
                code.package_members.insert((by.formation(extended), name), by.attribute(member));
            }
            end.nodes += piece.nodes.len();
            end.formations += piece.formations.len();
            end.attributes += piece.attributes.len();
            end.applications += piece.applications.len();
            end.arguments += piece.arguments.len();
            end.by_name += piece.by_name.len();
            starts.push(by);
        }
        let is_shared = threads == Threads::All && pieces.len() > 1 && end.nodes > 16 * GRAIN;
        let all = Pieces { pieces, starts: &starts, is_shared };
        code.nodes = all.join(|it| &it.nodes, |by, it| Node { op: by.op(it.op), ..*it });
        code.applications = all.join(|it| &it.applications, Offsets::moved_application);
        code.arguments = all.join(|it| &it.arguments, |by, &it| by.node(it));
        code.attributes = all.join(|it| &it.attributes, Offsets::moved_attribute);
        code.formations = all.join(|it| &it.formations, Offsets::moved_formation);
        code.by_name = all.join(|it| &it.by_name, |by, &(name, id)| (name, by.attribute(id)));
        (code, starts)
    }
}

struct Pieces<'a> {
    pieces: &'a [&'a Code],
    starts: &'a [Offsets],
    is_shared: bool,
}

impl Pieces<'_> {
    /// One `list` of each piece, with its items `moved` to their new ids.
    fn join<T: Clone + Send + Sync>(
        &self,
        list: impl Fn(&Code) -> &Vec<T>,
        moved: impl Fn(&Offsets, &T) -> T + Sync,
    ) -> Vec<T> {
        let lists = self.pieces.iter().map(|it| list(it)).zip(self.starts);
        let mut all = Vec::with_capacity(lists.clone().map(|it| it.0.len()).sum());
        let Some(filler) = lists.clone().find_map(|it| it.0.first()).filter(|_| self.is_shared)
        else {
            lists.for_each(|(items, by)| all.extend(items.iter().map(|it| moved(by, it))));
            return all;
        };
        // Most of the time goes into the first touch of fresh memory, so that is shared out too.
        all.par_extend(rayon::iter::repeat_n(
            filler.clone(),
            lists.clone().map(|it| it.0.len()).sum(),
        ));
        let mut rest = &mut all[..];
        let shares: Vec<_> = lists
            .filter_map(|(items, by)| Some((rest.split_off_mut(..items.len())?, items, by)))
            .collect();
        shares.into_par_iter().for_each(|(share, items, by)| {
            share.iter_mut().zip(items).for_each(|(place, it)| *place = moved(by, it));
        });
        all
    }
}

fn moved(range: &Range<u32>, by: usize) -> Range<u32> {
    range.start + by as u32..range.end + by as u32
}

impl Offsets {
    pub fn node(&self, id: NodeId) -> NodeId {
        NodeId::new(id.index() + self.nodes)
    }

    pub fn formation(&self, id: FormationId) -> FormationId {
        FormationId::new(id.index() + self.formations)
    }

    pub fn attribute(&self, id: AttributeId) -> AttributeId {
        AttributeId::new(id.index() + self.attributes)
    }

    fn moved_application(&self, it: &Application) -> Application {
        Application {
            node: self.node(it.node),
            head: self.node(it.head),
            arguments: moved(&it.arguments, self.arguments),
            labels: it.labels.map(|first| LabelId::new(first.index() + self.labels)),
            idiom: it.idiom,
        }
    }

    fn moved_attribute(&self, it: &Attribute) -> Attribute {
        Attribute { value: self.node(it.value), owner: self.formation(it.owner), ..*it }
    }

    fn moved_formation(&self, it: &Formation) -> Formation {
        Formation {
            first: self.node(it.first),
            node: self.node(it.node),
            attributes: moved(&it.attributes, self.attributes),
            by_name: moved(&it.by_name, self.by_name),
            phi: it.phi.map(|id| self.attribute(id)),
            decoratee: it.decoratee.map(|id| self.node(id)),
            parent: it.parent.map(|id| self.formation(id)),
            binding: it.binding.map(|id| self.attribute(id)),
            declared_parent: it.declared_parent.map(|id| self.attribute(id)),
            extends: it.extends.map(|id| self.formation(id)),
            ..*it
        }
    }

    #[inline]
    fn op(&self, op: Op) -> Op {
        match op {
            Op::Literal(datum) => Op::Literal(datum.moved(self.constants)),
            Op::Formation(id) => Op::Formation(self.formation(id)),
            Op::Scope(id, sign) => Op::Scope(self.formation(id), sign),
            Op::Attribute(id) => Op::Attribute(self.attribute(id)),
            Op::Application(id) => {
                Op::Application(ApplicationId::new(id.index() + self.applications))
            }
            Op::Dispatch { receiver, name, access } => {
                Op::Dispatch { receiver: self.node(receiver), name, access }
            }
            Op::Marked { value, mark } => Op::Marked { value: self.node(value), mark },
            Op::Void | Op::Name(_) | Op::Runtime(_) | Op::External | Op::Broken => op,
        }
    }
}
