//! Keeps a loop only if it holds with each definition of the names that are defined twice.
//!
//! The analysis takes the first definition. A loop that it finds is then checked against the others,
//! at just the names that its steps and its decoratees rest on.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::Notice;
use crate::eo::calls::needs::{self, Need};
use crate::eo::calls::{Meaning, Program};
use crate::eo::inherit::MethodLoop;
use crate::eo::lower::{AttributeId, FormationId, NodeId, Op};
use crate::eo::name::Name;

/// How many nodes of one step are looked at.
const MAX_NODES: usize = 2_000;

/// The error is another definition, with which a loop may not hold.
type Outcome = Result<(), AttributeId>;

/// What an expression needs before it uses some name.
struct Reached {
    nodes: Vec<NodeId>,
    uses_the_name: bool,
    has_a_branch: bool,
}

pub struct Duplicates<'a> {
    program: &'a Program<'a>,
    /// Each first definition by its value, with the later ones.
    rivals: FxHashMap<NodeId, Vec<AttributeId>>,
    at_fault: BTreeSet<AttributeId>,
}

impl<'a> Duplicates<'a> {
    pub fn new(program: &'a Program<'a>) -> Self {
        let (code, mut rivals) = (program.code, FxHashMap::<_, Vec<_>>::default());
        let owners: BTreeSet<_> =
            code.attributes.iter().filter(|it| it.is_duplicated).map(|it| it.owner).collect();
        for id in owners
            .into_iter()
            .flat_map(|it| code[it].attributes())
            .filter(|&it| code[it].is_nameable())
        {
            if let Some(first) = code
                .defined(code[id].owner, code[id].name)
                .filter(|&it| it != id && code[it].access == code[id].access)
            {
                rivals.entry(code[first].value).or_default().push(id);
            }
        }
        Self { program, rivals, at_fault: BTreeSet::new() }
    }

    /// Whether each of these attributes needs the next as surely as `least`, whichever definitions hold.
    pub fn keep(&mut self, steps: impl Iterator<Item = AttributeId>, least: Need) -> bool {
        let outcome =
            if self.rivals.is_empty() { Ok(()) } else { self.along(steps.collect(), least) };
        self.at_fault.extend(outcome.err());
        outcome.is_ok()
    }

    /// Whether the loop holds with all definitions. The others are not traced, so each must make its
    /// call under no condition.
    pub fn keep_calls(&mut self, found: &MethodLoop) -> bool {
        let fault = if self.rivals.is_empty() { None } else { self.decoratees(found).err() };
        self.at_fault.extend(fault);
        fault.is_none() && self.keep(found.attributes(self.program), Need::Always)
    }

    pub fn notices(self) -> impl Iterator<Item = Notice> {
        let program = self.program;
        self.at_fault.into_iter().map(move |second| {
            let second = &program.code[second];
            let (name, owner) = (program.text(second.name), program.family(second.owner).name);
            let message = format!(
                "\"{owner}\" defines \"{name}\" more than once; a loop that only some of the definitions \
                 close is not reported"
            );
            Notice { location: program.location(second.value), message }
        })
    }

    /// Each step must lead to the next one at least as surely as `least`.
    fn along(&self, steps: Vec<AttributeId>, least: Need) -> Outcome {
        let (program, code) = (self.program, self.program.code);
        for (&step, &next) in steps.iter().zip(steps.iter().cycle().skip(1)) {
            let (own, name) = (code[step].value, code[next].name);
            let Reached { nodes, has_a_branch, .. } = self.reached(own, name, Need::Maybe);
            // Which number it is matters only to a condition.
            let is_number = |node| program.meaning(node) == Meaning::Number && !has_a_branch;
            let others = nodes.into_iter().flat_map(|value| {
                self.other_values(value)
                    .filter(move |it| !(is_number(value) && it.1.is_some_and(is_number)))
            });
            for (rival, value) in self.counterparts(step).into_iter().chain(others) {
                let leads_on = |&it: &NodeId| {
                    program.source_text(it) == program.source_text(own)
                        || self.reached(it, name, least).uses_the_name
                };
                value.filter(leads_on).ok_or(rival)?;
            }
        }
        Ok(())
    }

    /// The later definitions beside `value` that may mean something else, each with its value.
    fn other_values(&self, value: NodeId) -> impl Iterator<Item = (AttributeId, Option<NodeId>)> {
        let program = self.program;
        let differs = move |other: NodeId| {
            program.source_text(other) != program.source_text(value)
                && (program.objects(other) != program.objects(value)
                    || program.objects(value).is_empty())
        };
        let rivals = self
            .rivals
            .get(&value)
            .into_iter()
            .flatten()
            .map(move |&it| (it, program.code[it].value));
        rivals.filter(move |rival| differs(rival.1)).map(|(rival, value)| (rival, Some(value)))
    }

    /// The value that takes the place of `step` in each other definition of an object around it.
    fn counterparts(&self, step: AttributeId) -> Vec<(AttributeId, Option<NodeId>)> {
        let code = self.program.code;
        let (mut path, mut found) = (vec![code[step].name], Vec::new());
        for outer in code.ancestors(code[step].owner).map_while(|it| code[it].binding) {
            for &rival in self.rivals.get(&code[outer].value).into_iter().flatten() {
                let inner = path
                    .iter()
                    .rev()
                    .try_fold(rival, |it, &name| code.defined(code.formation(it)?, name));
                found.push((rival, inner.map(|it| code[it].value)));
            }
            path.push(code[outer].name);
        }
        found
    }

    /// Only needs that are as sure as `least` count.
    fn reached(&self, start: NodeId, name: Name, least: Need) -> Reached {
        let (program, mut seen) = (self.program, FxHashSet::from_iter([start]));
        let mut reached = Reached { nodes: vec![start], uses_the_name: false, has_a_branch: false };
        for next in 0..MAX_NODES {
            let Some(&node) = reached.nodes.get(next) else { break };
            let mut add = |needed, need| {
                reached.has_a_branch |= need == Need::Branch;
                reached.nodes.extend((need <= least && seen.insert(needed)).then_some(needed));
            };
            match program.code[node].op {
                _ if program.last_name(node) == Some(name) => reached.uses_the_name = true,
                // In a decoration cycle too.
                Op::Formation(it) => {
                    program.code[it].decoratee.into_iter().for_each(|it| add(it, Need::Always))
                }
                _ => needs::as_written(program, node, add),
            }
        }
        reached
    }

    /// Every definition of an `@` must be the same object, until the loop's methods are all inherited.
    fn decoratees(&self, found: &MethodLoop) -> Outcome {
        let (program, code) = (self.program, self.program.code);
        let mut owners: FxHashSet<FormationId> =
            found.steps.iter().filter_map(|it| code[it.0].parent).collect();
        let chain = std::iter::successors(Some(found.object), |&it| {
            program.decoratees(it).first().copied()
        });
        for heir in chain.take(MAX_NODES).take_while(|_| !found.changes_self) {
            owners.remove(&heir);
            let first = code[heir].decoratee.filter(|_| !owners.is_empty());
            let Some(first) = first else { break };
            let names =
                std::iter::successors(Some(first), |&it| needs::referent(program, code.bare(it)));
            let mut names =
                names.take(MAX_NODES).filter(|&it| it == first || program.last_name(it).is_some());
            if let Some((rival, _)) = names.find_map(|value| self.other_values(value).next()) {
                return Err(rival);
            }
        }
        Ok(())
    }
}
