//! Which objects may arrive at each expression, through arguments too. This is 0-CFA: a void
//! attribute stands for all that any application gives it.
//!
//! An object is listed only where the files themselves pass it. Where it may come back from code that
//! is not followed, [`Flow::Exposed`] stands for it, so no answer leaves anything out.

mod constraints;
mod data;
mod outside;
mod solver;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Program;
use crate::eo::lower::{ApplicationId, AttributeId, Code, FormationId, NodeId, Op};
use data::Data;

/// How closely objects are followed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    /// For the rules. Data is outside the files, and the `self` of a method may be any object.
    Coarse,
    /// For the graph and the editor. Data is an object of the runtime, and `self` is the method's own
    /// object or one that is passed.
    Fine,
}

/// One thing that an expression may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Flow {
    Object(Applied),

    /// The `cage` at this node.
    Cage(NodeId),
    /// Data, or anything else outside the files.
    Outside,
    /// The `self` of a method, which a caller outside the files may make any object.
    AnyReceiver,
    /// Any object that has gone where it is not followed, or something that holds one.
    Exposed,
    /// More objects than are listed. All of them are exposed.
    Many,
    /// No value: an attribute that the dispatch may take.
    Taken(AttributeId),
}

/// A formation with some of its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Applied {
    pub formation: FormationId,
    /// A bit for each of the first slots that is filled.
    filled: u32,
}

impl Applied {
    fn bare(formation: FormationId) -> Self {
        Self { formation, filled: 0 }
    }

    fn whole(code: &Code, formation: FormationId) -> Self {
        (0..code[formation].voids.min(u32::BITS)).fold(Self::bare(formation), Self::with)
    }

    fn with(self, slot: u32) -> Self {
        Self { filled: self.filled | 1u32.unbounded_shl(slot), ..self }
    }

    fn is_free(self, slot: u32) -> bool {
        self.filled & 1u32.unbounded_shl(slot) == 0
    }
}

#[derive(Default)]
pub struct Flows {
    /// Sorted, by node. Most have one flow.
    sets: Vec<SmallVec<[Flow; 1]>>,
    /// The formations whose objects go where they are not followed.
    pub exposed: FxHashSet<FormationId>,
    /// The expressions that each cage is given.
    written: FxHashMap<NodeId, Vec<NodeId>>,
    /// Whether the budget ran out, so that everything is [`Flow::Many`].
    pub is_cut: bool,
    /// If data was followed.
    pub data: Option<Data>,
}

impl Flows {
    pub fn new(program: &Program<'_>, detail: Detail) -> Self {
        let data =
            (detail == Detail::Fine && program.holds_the_runtime()).then(|| Data::new(program));
        let flows = solver::solve(program, detail, data.as_ref());
        Self { data, ..flows }
    }

    pub fn of(&self, code: &Code, node: NodeId) -> &[Flow] {
        if self.is_cut { &[Flow::Many] } else { &self.sets[source(code, node).index()] }
    }

    pub fn objects(&self, code: &Code, node: NodeId) -> impl Iterator<Item = FormationId> {
        self.of(code, node).iter().filter_map(|flow| match flow {
            Flow::Object(object) => Some(object.formation),
            _ => None,
        })
    }

    /// The attributes that `dispatch` may take.
    pub fn taken(&self, code: &Code, dispatch: NodeId) -> impl Iterator<Item = AttributeId> {
        self.of(code, dispatch).iter().filter_map(|flow| match *flow {
            Flow::Taken(attribute) => Some(attribute),
            _ => None,
        })
    }

    pub fn may_be(&self, code: &Code, node: NodeId, flow: Flow) -> bool {
        self.of(code, node).contains(&flow)
    }

    /// Whether `node` may be an object that is not listed.
    pub fn is_open(&self, code: &Code, node: NodeId) -> bool {
        self.of(code, node).iter().any(|flow| matches!(flow, Flow::Exposed | Flow::Many))
    }

    pub fn written_to(&self, cage: NodeId) -> &[NodeId] {
        self.written.get(&cage).map_or(&[], Vec::as_slice)
    }

    /// The expressions whose objects `application` may run: its head, and what it exposes.
    pub fn run_by(&self, program: &Program<'_>, application: ApplicationId) -> Vec<NodeId> {
        let (code, head) = (program.code, program.code[application].head);
        let exposes = self.may_be(code, head, Flow::Outside)
            && outside::exposes_arguments(program, application);
        [&[head][..], if exposes { code.arguments(application) } else { &[] }].concat()
    }
}

/// A name shares the set of its attribute's value.
fn source(code: &Code, node: NodeId) -> NodeId {
    match code[node].op {
        Op::Attribute(attribute) => code[attribute].value,
        _ => node,
    }
}
