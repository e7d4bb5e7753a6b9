//! A loop that never ends, in the program's own terms.

use rustc_hash::{FxHashMap, FxHashSet};

use super::proof::{Course, Trip};
use crate::diagnostic::Witness;
use crate::eo::calls::{AttributeLoop, Holders, Operation, Program, needs};
use crate::eo::lower::{AttributeId, NodeId, Op};
use crate::eo::name::Name;
use crate::eo::semantics;

/// How many nodes of an exit are searched for the arguments that it reads, and of a step for a name.
const MAX_READ: usize = 500;

/// When a loop never ends, from the worst case to the mildest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Trigger {
    /// As soon as it is evaluated.
    Always,
    /// Once it has called itself.
    OnceEntered,
    /// On an input that the program itself gives it.
    OwnInput,
    /// On an ordinary input that a caller could pass.
    OrdinaryInput,
    /// Only on NaN, an infinity or a number past 2^53.
    NonFiniteInput,
}

pub struct EndlessLoop {
    pub steps: AttributeLoop,
    /// The steps that only evaluate what they are given. Their caller chose where that leads.
    pub innocent: Vec<AttributeId>,
    /// The other attributes whose evaluation each trip passes through.
    pub passed: Vec<AttributeId>,
    pub kind: Kind,
    pub trigger: Trigger,
    /// Whether the program itself runs into it, with no input from the search.
    pub is_entered: bool,
    /// An expression that never returns because of it. None reaches a `>> name` from outside.
    pub witness: Option<Witness>,
    /// The conditions on the loop, none of which ever leaves it.
    pub exits: Vec<NodeId>,
    /// The void attributes that the loop looks at.
    pub arguments: Vec<Argument>,
    /// The objects of a library that each trip passes through, by their paths.
    pub folded: Vec<String>,
    /// The call that leads into it from another top-level object.
    pub entrance: Option<NodeId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Recursion,
    /// Its one step holds the `while`.
    While,
    /// It lies outside the checked files. Its one step is the last call in them.
    Foreign,
}

pub struct Argument {
    pub void: AttributeId,
    pub course: Course,
    /// What the loop's own call passes for it.
    pub passed: Option<NodeId>,
    pub is_read_by_an_exit: bool,
}

/// Tells the machine's findings in terms of the program's text.
pub struct Describer<'a> {
    pub program: &'a Program<'a>,
    pub holders: &'a Holders,
}

impl Describer<'_> {
    /// The loop that a run of `entry` is caught in.
    pub fn describe(
        &self,
        trip: &Trip,
        entry: AttributeId,
        witness: Option<Witness>,
    ) -> EndlessLoop {
        let (program, steps) = (self.program, self.steps(trip));
        let innocent = self.innocent(&steps);
        let suspects: Vec<_> =
            steps.iter().filter(|it| !innocent.contains(&it.0)).copied().collect();
        let (kind, steps, exits) = match self.while_around(trip) {
            _ if steps.iter().any(|step| program.is_checked(step.1)) => {
                (Kind::Recursion, steps, self.exits(trip, &suspects))
            }
            Some((step, condition)) if steps.is_empty() && program.is_checked(step.1) => {
                (Kind::While, vec![step], vec![condition])
            }
            _ => (Kind::Foreign, vec![self.way_in(trip, entry)], Vec::new()),
        };
        EndlessLoop {
            arguments: self.arguments(trip, &suspects, &exits),
            passed: self.passed(trip, &steps),
            innocent,
            folded: if kind == Kind::While { Vec::new() } else { self.folded(trip) },
            entrance: self.entrance(trip, &steps).filter(|_| kind == Kind::Recursion),
            steps,
            kind,
            trigger: Trigger::OwnInput,
            is_entered: false,
            witness,
            exits,
        }
    }

    fn steps(&self, trip: &Trip) -> AttributeLoop {
        let (program, code) = (self.program, self.program.code);
        // The last use in an attribute is the one that leads to the next.
        let uses: AttributeLoop =
            trip.sites.iter().rev().filter_map(|&site| self.step(site)).collect();
        let mut seen = FxHashSet::default();
        let mut steps: Vec<_> = uses.iter().filter(|it| seen.insert(it.0)).copied().collect();
        steps.reverse();
        // A lazy argument is forced later than the call that passes it, which tells more.
        let is_call = |site| {
            let callee =
                code.application(site).and_then(|it| program.meaning(code[it].head).object());
            callee.and_then(|it| code[it].binding).is_some_and(|it| seen.contains(&it))
        };
        let calls: FxHashMap<_, _> =
            uses.iter().rev().filter(|it| is_call(it.1)).copied().collect();
        let nexts = steps.iter().cycle().skip(1);
        let with_site = |(&(step, site), next): (&(AttributeId, NodeId), &(AttributeId, _))| {
            (step, calls.get(&step).copied().unwrap_or_else(|| self.narrowed(site, step, next.0)))
        };
        steps.iter().zip(nexts).map(with_site).collect()
    }

    /// The one place where `step` names `next`, if `site` is only what forces that.
    fn narrowed(&self, site: NodeId, step: AttributeId, next: AttributeId) -> NodeId {
        let (program, code) = (self.program, self.program.code);
        let is_choice = code.application(site).is_some_and(|it| {
            matches!(program.operation(it), Operation::If { .. })
                || code[code[it].head].op == Op::Runtime(Name::SWITCH)
        });
        let uses = |text| self.uses_in(text, |name| name == code[next].name).unwrap_or_default();
        match (&uses(site)[..], &uses(code[step].value)[..]) {
            (&[only], _) if is_choice => only,
            ([], &[only]) if self.holders.of(only) == Some(step) => only,
            _ => site,
        }
    }

    /// The calls and other uses of the `wanted` names in `text`. `None` if that is too long to read.
    fn uses_in(&self, text: NodeId, wanted: impl Fn(Name) -> bool) -> Option<Vec<NodeId>> {
        let code = self.program.code;
        let (mut uses, mut pending) = (Vec::new(), vec![text]);
        for _ in 0..MAX_READ {
            let Some(node) = pending.pop() else { return Some(uses) };
            let head = code.application(node).map_or(node, |it| code[it].head);
            let is_use = self.program.last_name(head).is_some_and(&wanted);
            uses.extend(is_use.then_some(node));
            code.for_each_part(node, |part| {
                pending.extend((!is_use || part != head).then_some(part))
            });
        }
        None
    }

    /// A step is innocent if its text names neither the next one nor its object, unless all are.
    fn innocent(&self, steps: &AttributeLoop) -> Vec<AttributeId> {
        let code = self.program.code;
        let names = |step: AttributeId, next: AttributeId| {
            let holder = code[code[next].owner].binding.filter(|_| code.formation(next).is_none());
            let wanted = |name| [next].into_iter().chain(holder).any(|it| code[it].name == name);
            self.uses_in(code[step].value, wanted).is_none_or(|uses| !uses.is_empty())
        };
        let pairs = steps.iter().zip(steps.iter().cycle().skip(1)).take(MAX_READ);
        let takes_arguments = |step| code.formation(step).is_some_and(|it| code[it].voids > 0);
        let innocent =
            pairs.filter(|(step, next)| takes_arguments(step.0) && !names(step.0, next.0));
        Some(innocent.map(|it| it.0.0).collect::<Vec<_>>())
            .filter(|it| it.len() < steps.len())
            .unwrap_or_default()
    }

    fn passed(&self, trip: &Trip, steps: &AttributeLoop) -> Vec<AttributeId> {
        let (program, mut seen): (_, FxHashSet<_>) =
            (self.program, steps.iter().map(|it| it.0).collect());
        let own = trip.attributes.iter().filter_map(|&it| program.image().user_attribute(it));
        let named = own.filter(|&it| {
            program.code[it].is_named_value() && program.is_checked(program.code[it].value)
        });
        named.filter(|&it| seen.insert(it)).collect()
    }

    /// The conditions that could have ended the loop. One that only picks between two calls cannot.
    fn exits(&self, trip: &Trip, steps: &AttributeLoop) -> Vec<NodeId> {
        let (program, code) = (self.program, self.program.code);
        let attributes: FxHashSet<_> = steps.iter().map(|step| step.0).collect();
        let is_on_loop =
            |&node: &NodeId| self.holders.around(node).any(|it| attributes.contains(&it));
        let is_call = |branch: NodeId| {
            let callee =
                code.application(branch).and_then(|it| program.meaning(code[it].head).object());
            callee.and_then(|it| code[it].binding).is_some_and(|it| attributes.contains(&it))
        };
        let conditions =
            |node: NodeId| match code.application(node).map(|it| (it, program.operation(it))) {
                Some((_, Operation::If { then, otherwise, .. }))
                    if is_call(then) && is_call(otherwise) =>
                {
                    Vec::new()
                }
                Some((_, Operation::If { condition, .. })) => vec![condition],
                Some((it, _)) => match (code[code[it].head].op, code.arguments(it)) {
                    (Op::Dispatch { receiver, name: Name::IF | Name::AND | Name::OR, .. }, _) => {
                        vec![receiver]
                    }
                    (Op::Runtime(Name::SWITCH), &[cases, ..]) => self.cases(cases, is_call),
                    _ => Vec::new(),
                },
                None => Vec::new(),
            };
        let own = trip.applications.iter().filter_map(|&it| program.image().user_node(it));
        let mut seen = FxHashSet::default();
        own.filter(is_on_loop).flat_map(conditions).filter(|&it| seen.insert(it)).collect()
    }

    /// The conditions of the cases of a `switch` that are no call of the loop.
    fn cases(&self, cases: NodeId, is_call: impl Fn(NodeId) -> bool) -> Vec<NodeId> {
        let code = self.program.code;
        let items = |tuple| code.application(tuple).map_or(&[][..], |it| code.arguments(it));
        let condition = |&case: &NodeId| match *items(case) {
            [condition, value] if !is_call(value) => Some(condition),
            _ => None,
        };
        let is_test = |&it: &NodeId| !matches!(code[it].op, Op::Runtime(_) | Op::Literal(_));
        items(cases).iter().filter_map(condition).filter(is_test).collect()
    }

    fn arguments(&self, trip: &Trip, steps: &AttributeLoop, exits: &[NodeId]) -> Vec<Argument> {
        let (program, code) = (self.program, self.program.code);
        let (mut read, mut pending) = (FxHashSet::default(), exits.to_vec());
        while let Some(node) = pending.pop().filter(|_| read.len() < MAX_READ) {
            if read.insert(node) {
                needs::as_written(program, node, |needed, _| pending.push(needed));
            }
        }
        let passed = |void: AttributeId| {
            let calls = steps.iter().filter_map(|step| code.application(step.1));
            let callee = code[void].owner;
            let mut own = calls.filter(|&it| program.objects(code[it].head) == [callee]);
            let bindings = semantics::bindings(code, own.next()?, callee, |_| true);
            bindings.into_iter().find(|it| it.0 == void).map(|it| it.1)
        };
        let argument = |(void, course): &(AttributeId, Course)| {
            let is_of_step = |it: &AttributeId| {
                let object = |step| code.formation(step).unwrap_or(code[step].owner);
                steps.iter().any(|step| object(step.0) == code[*it].owner)
            };
            let void = program.image().user_attribute(*void).filter(is_of_step)?;
            let is_read_by_an_exit = read.contains(&code[void].value);
            Some(Argument {
                void,
                course: course.clone(),
                passed: passed(void),
                is_read_by_an_exit,
            })
        };
        trip.courses.iter().filter_map(argument).collect()
    }

    /// What those call in turn is left out.
    fn folded(&self, trip: &Trip) -> Vec<String> {
        let (program, image) = (self.program, self.program.image());
        let is_own =
            |&site: &NodeId| image.user_node(site).is_some_and(|it| program.is_checked(it));
        let runs = trip.sites.split(is_own);
        let top_level = |&site: &NodeId| {
            let outermost =
                image.formations_around(site).filter_map(|it| image[it].binding).last()?;
            let holder =
                image.formation(outermost).and_then(|it| image[image[it].extends?].binding);
            let names = holder
                .into_iter()
                .chain([outermost])
                .map(|it| image.text(image[it].name, &program.world.names));
            (!image.is_in_core(image[outermost].owner)).then(|| names.collect::<Vec<_>>().join("."))
        };
        let mut seen = FxHashSet::default();
        runs.filter_map(|run| run.iter().find_map(top_level))
            .filter(|path| seen.insert(path.clone()))
            .collect()
    }

    fn entrance(&self, trip: &Trip, steps: &AttributeLoop) -> Option<NodeId> {
        let (program, code) = (self.program, self.program.code);
        let top_level = |node| self.holders.around(node).last();
        let of_loop: FxHashSet<_> = steps.iter().map(|step| top_level(step.1)).collect();
        let mut calls = trip.approach.iter().copied().filter(|&it| code.application(it).is_some());
        let call = calls.find(|&it| !of_loop.contains(&top_level(it)))?;
        let is_in_test = self.holders.around(call).any(|it| code[it].is_test());
        (program.is_checked(call) && !is_in_test && top_level(call).is_some()).then_some(call)
    }

    /// The last call in a checked file on the way from `entry` to `trip`.
    fn way_in(&self, trip: &Trip, entry: AttributeId) -> (AttributeId, NodeId) {
        let mut sites = trip.approach.iter().filter(|&&site| self.program.is_checked(site));
        sites.find_map(|&site| self.step(site)).unwrap_or((entry, self.program.code[entry].value))
    }

    /// The innermost `while` that leads to `trip`, as a step and with its condition.
    fn while_around(&self, trip: &Trip) -> Option<((AttributeId, NodeId), NodeId)> {
        let code = self.program.code;
        let mut steps = trip.approach.iter().filter_map(|&site| self.step(site));
        steps.find_map(|step| {
            let application = code.application(step.1)?;
            let is_while = code[code[application].head].op == Op::Runtime(Name::WHILE);
            Some((step, *code.arguments(application).first().filter(|_| is_while)?))
        })
    }

    /// The attribute whose text holds `site`.
    fn step(&self, site: NodeId) -> Option<(AttributeId, NodeId)> {
        Some((self.holders.of(self.program.image().user_node(site)?)?, site))
    }
}
