//! Moves each flow on from place to place, until none is new anywhere.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::{Applied, Data, Detail, Flow, Flows, source};
use crate::base::id::id;
use crate::base::workers::stop_if_cancelled;
use crate::eo::budget;
use crate::eo::calls::Program;
use crate::eo::calls::resolver::MAX_CHOICES;
use crate::eo::link::core;
use crate::eo::lower::{ApplicationId, AttributeId, Body, Code, FormationId, NodeId, Op};
use crate::eo::name::Name;
use crate::eo::semantics::{self, Selection, Selector};

id! {
    /// A set of flows. The first are those of the nodes.
    Place
}

impl From<NodeId> for Place {
    fn from(node: NodeId) -> Self {
        Self::new(node.index())
    }
}

/// The places that are no node.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Shared {
    Parent(FormationId),
    /// What the decoratees of this formation have under the name.
    Inherited(FormationId, Name),
    /// What an atom's result of this formation has under the name.
    Result(FormationId, Name),
    /// What any formation has under it.
    Named(Name),
    /// The attributes that the runtime's sources give to data under it.
    OfData(Name),
}

/// What is done with each flow that arrives at a place.
#[derive(Clone, Copy)]
pub enum Use {
    /// Its values go on to this place.
    Value(Place),
    /// So do the attributes that were taken.
    Result(Place),
    Take {
        selector: Selector,
        into: Place,
    },
    Apply(ApplicationId),
    /// An atom applies it to an object of this formation.
    CallWith(FormationId),
    /// A fold applies it to what is at this place, an item and an index.
    Fold(Place),
    /// It is the value of an attribute of this formation.
    Adopt(FormationId),
    /// This formation inherits it.
    Rebind(FormationId),
    /// It goes to something that is not followed, which may give it back at this place.
    Expose(Option<Place>),
}

pub struct Solver<'a> {
    pub program: &'a Program<'a>,
    pub code: &'a Code,
    pub flows: Flows,
    pub detail: Detail,
    pub data: Option<&'a Data>,
    uses: Vec<SmallVec<[Use; 1]>>,
    pub shared: FxHashMap<Shared, Place>,
    /// Each flow that a use of its place has yet to see, the oldest first.
    pending: VecDeque<(Place, Use, Flow)>,
    pub exposed: FxHashSet<Applied>,
    /// The names that something takes from exposed objects.
    pub taken_from_exposed: FxHashSet<Name>,
    steps_left: usize,
    /// By node: whether it is in a file of the library that nothing has read from yet.
    is_dormant: Vec<bool>,
    /// The files that have been read from, and are yet to be added.
    waking: Vec<FormationId>,
    /// The runtime's own `number`, `seq`, `true` and the like. Unless data is followed they count as outside
    /// the files, since nearly all objects would meet in their arguments.
    pub core_objects: FxHashSet<NodeId>,
}

pub fn solve(program: &Program<'_>, detail: Detail, data: Option<&Data>) -> Flows {
    let (code, count) = (program.code, program.code.nodes.len());
    let mut solver = Solver {
        program,
        code,
        flows: Flows { sets: empty_lists(count), ..Flows::default() },
        detail,
        data,
        uses: empty_lists(count),
        shared: FxHashMap::default(),
        pending: VecDeque::new(),
        exposed: FxHashSet::default(),
        taken_from_exposed: core::taken_names().iter().copied().chain([Name::DECORATEE]).collect(),
        is_dormant: Vec::new(),
        waking: Vec::new(),
        steps_left: budget::FLOWS.for_size(count),
        core_objects: core::globals()
            .filter_map(|it| program.runtime_global(it).filter(|_| data.is_none()))
            .map(|it| code[it].value)
            .collect(),
    };

    // What the program does not reach of a library says nothing of the program, nor do the tests there.
    let is_lazy = |node| detail == Detail::Fine && program.is_in_standard_library(node);
    solver.is_dormant = code.node_ids().map(is_lazy).collect();
    let counted: Vec<_> = code.outside_tests(is_lazy).collect();
    let awake: Vec<_> = counted.iter().copied().filter(|&it| !is_lazy(it)).collect();
    solver.add_nodes(&awake);
    data.into_iter().for_each(|data| solver.seed_data(data));
    solver.settle(&counted);
    solver.flows.sets.truncate(count);
    Flows { is_cut: solver.steps_left == 0, ..solver.flows }
}

/// One for each node, with room for the places that are none.
fn empty_lists<T: Default>(nodes: usize) -> Vec<T> {
    let mut lists = Vec::with_capacity(nodes + nodes / 4);
    lists.resize_with(nodes, T::default);
    lists
}

impl Solver<'_> {
    /// Goes on until no flow is new, and no file of the `counted` nodes wakes.
    fn settle(&mut self, counted: &[NodeId]) {
        let code = self.code;
        loop {
            self.propagate();
            if let Some(root) = self.waking.pop() {
                let from = &counted[counted.partition_point(|&it| it < code[root].first)..];
                self.add_nodes(&from[..from.partition_point(|&it| it <= code[root].node)]);
                continue;
            }
            // A void attribute is external where nothing is applied.
            let is_empty = |it: &&NodeId| {
                code[**it].op == Op::Void
                    && !self.is_dormant[it.index()]
                    && self.flows.sets[it.index()].is_empty()
            };
            let empty: Vec<_> = counted.iter().filter(is_empty).collect();
            if empty.is_empty() {
                return;
            }
            empty.into_iter().for_each(|&void| self.add(void.into(), Flow::Outside));
        }
    }

    pub fn object(&self, object: Applied) -> Flow {
        let is_in_core = self.core_objects.contains(&self.code[object.formation].node);
        if is_in_core { Flow::Outside } else { Flow::Object(object) }
    }

    pub fn shared(&mut self, key: Shared) -> Place {
        let (code, place) = (self.code, Place::new(self.uses.len()));
        if let known = *self.shared.entry(key).or_insert(place)
            && known != place
        {
            return known;
        }
        self.uses.push(SmallVec::new());
        self.flows.sets.push(SmallVec::new());
        match key {
            Shared::Parent(formation) => {
                if let Some(extended) = code[formation].extends {
                    self.add(place, self.object(Applied::whole(code, extended)));
                }
                let home = code[formation].parent.map(Applied::bare);
                self.add(place, home.map_or(Flow::Outside, |it| self.object(it)));
            }
            Shared::Inherited(heir, name) => {
                if let Some(decoratee) = code[heir].decoratee {
                    self.watch_node(decoratee, Use::Take { selector: name.into(), into: place });
                }
                if semantics::is_rebound(code, heir) {
                    self.watch(place, Use::Rebind(heir));
                }
            }
            Shared::Result(result, name) => {
                let usage = Use::Take { selector: name.into(), into: place };
                self.pending.push_back((place, usage, Flow::Object(Applied::whole(code, result))));
            }
            Shared::Named(name) => {
                self.program
                    .attributes_named(name)
                    .iter()
                    .for_each(|&attribute| self.read(attribute, place));
            }
            Shared::OfData(name) => {
                for class in self.program.runtime_classes() {
                    let attribute = self.program.find(class, name).found();
                    attribute
                        .into_iter()
                        .for_each(|attribute| self.add(place, Flow::Taken(attribute)));
                }
            }
        }
        place
    }

    pub fn add(&mut self, place: Place, flow: Flow) {
        let set = &mut self.flows.sets[place.index()];
        if set[..] == [Flow::Many] {
            return self.lose(place, flow);
        }
        let Err(at) = set.binary_search(&flow) else { return };
        set.insert(at, flow);
        let flow = if flow == Flow::Many || set.len() > MAX_CHOICES {
            let lost = std::mem::replace(set, smallvec![Flow::Many]);
            lost.into_iter().for_each(|flow| self.lose(place, flow));
            Flow::Many
        } else {
            flow
        };
        for &usage in &self.uses[place.index()] {
            self.pending.push_back((place, usage, flow));
        }
    }

    fn lose(&mut self, place: Place, flow: Flow) {
        if let Flow::Object(it) = flow
            && !self.exposed.contains(&it)
        {
            self.pending.push_back((place, Use::Expose(None), flow));
        }
    }

    pub fn watch(&mut self, place: Place, usage: Use) {
        if self.is_dormant.get(place.index()) == Some(&true) {
            let root = self.program.file(NodeId::new(place.index())).root;
            self.is_dormant[self.code[root].first.index()..=self.code[root].node.index()]
                .fill(false);
            self.waking.push(root);
        }
        self.uses[place.index()].push(usage);
        for &flow in &self.flows.sets[place.index()] {
            self.pending.push_back((place, usage, flow));
        }
    }

    pub fn watch_node(&mut self, node: NodeId, usage: Use) {
        self.watch(source(self.code, node).into(), usage);
    }

    fn read(&mut self, attribute: AttributeId, into: Place) {
        let is_called = |it: &FormationId| self.code[*it].voids == 0;
        let function = self
            .data
            .and_then(|data| Some((data, self.code.formation(attribute).filter(is_called)?)));
        if function.is_some_and(|(data, function)| self.see_through(data, function, into)) {
            return;
        }
        self.watch(self.code[attribute].value.into(), Use::Value(into));
    }

    fn propagate(&mut self) {
        while let Some((place, usage, flow)) = self.pending.pop_front() {
            if self.steps_left == 0 {
                return self.pending.clear();
            }
            self.steps_left -= 1;
            if self.steps_left.is_multiple_of(1 << 16) {
                stop_if_cancelled();
            }
            // `Many` stands for all that its place had, and is on its way.
            if matches!((usage, flow), (Use::Expose(_), _) | (_, Flow::Many))
                || self.flows.sets[place.index()][..] != [Flow::Many]
            {
                self.step(usage, flow);
            }
        }
    }

    fn step(&mut self, usage: Use, flow: Flow) {
        match (usage, flow) {
            (Use::Result(into), _) => self.add(into, flow),
            (_, Flow::Taken(_)) => {}
            (Use::Value(into), _) => self.add(into, flow),
            (Use::Take { selector, into }, Flow::Object(object)) => {
                self.take(object, selector, into)
            }
            (Use::Take { selector, into }, Flow::AnyReceiver) => {
                self.share(Shared::Named(selector.name), into)
            }
            (Use::Take { selector, into }, Flow::Exposed | Flow::Many) => {
                self.take_from_exposed(selector.name, into);
                self.data
                    .into_iter()
                    .for_each(|data| self.take_from_any_data(data, selector.name, into));
            }
            (Use::Take { selector, into }, Flow::Cage(_)) if selector.name == Name::WRITE => {
                self.add(into, flow)
            }
            (Use::Take { selector, into }, Flow::Cage(_) | Flow::Outside) => {
                self.add(into, Flow::Outside);
                if let Some(data) = self.data {
                    self.take_from_any_data(data, selector.name, into);
                } else if !self.core_objects.is_empty() {
                    self.share(Shared::OfData(selector.name), into);
                }
            }
            (Use::Apply(application), Flow::Object(object)) => self.apply(object, application),
            (Use::Apply(application), _) => self.apply_outside(flow, application),
            (Use::Fold(total), Flow::Object(it)) if let Some(data) = self.data => {
                self.fold(data, it, total)
            }
            (Use::CallWith(argument), Flow::Object(it))
                if let Some(void) = self
                    .code
                    .voids(it.formation)
                    .find(|&void| it.is_free(self.code[void].slot)) =>
            {
                self.add(
                    self.code[void].value.into(),
                    Flow::Object(Applied::whole(self.code, argument)),
                );
            }

            (Use::Adopt(parent), Flow::Object(it))
                if semantics::is_adoptable(self.code, it.formation) =>
            {
                self.give_parent(it.formation, Flow::Object(Applied::bare(parent)));
            }
            (Use::Rebind(parent), Flow::Object(it)) => {
                self.give_parent(it.formation, Flow::Object(Applied::bare(parent)));
            }
            (Use::Adopt(_) | Use::Rebind(_) | Use::CallWith(_) | Use::Fold(_), _)
            | (Use::Expose(_), Flow::Outside) => {}
            (Use::Expose(result), _) => {
                result.into_iter().for_each(|result| self.add(result, Flow::Exposed));
                match flow {
                    Flow::Object(object) => self.expose(object),
                    Flow::Cage(cage) => self.add(cage.into(), Flow::Exposed),
                    _ => {}
                }
            }
        }
    }

    fn share(&mut self, key: Shared, into: Place) {
        let shared = self.shared(key);
        self.watch(shared, Use::Result(into));
    }

    pub fn give_parent(&mut self, formation: FormationId, parent: Flow) {
        let place = self.shared(Shared::Parent(formation));
        self.add(place, parent);
    }

    pub fn take(&mut self, object: Applied, selector: Selector, into: Place) {
        let (code, formation) = (self.code, object.formation);
        match semantics::select(code, formation, selector) {
            Selection::Own(attribute) => {
                self.add(into, Flow::Taken(attribute));
                self.read(attribute, into);
            }
            Selection::InPackage(attribute) => self.take_from_package(object, attribute, into),
            Selection::Parent => self.share(Shared::Parent(formation), into),
            Selection::Home => {
                let home = code[formation].parent.map(Applied::bare);
                self.add(into, home.map_or(Flow::Outside, |it| self.object(it)));
            }
            Selection::Inherited(_) if code[formation].body != Body::Atom => {
                self.share(Shared::Inherited(formation, selector.name), into);
            }
            Selection::Inherited(_)
                if let Some(result) = self.data.and_then(|it| it.result(formation)) =>
            {
                self.share(Shared::Result(result, selector.name), into);
            }
            Selection::Inherited(_) | Selection::Unknown => {
                self.step(Use::Take { selector: selector.name.into(), into }, Flow::Outside);
            }
            Selection::Missing => {}
        }
    }

    fn take_from_package(&mut self, receiver: Applied, attribute: AttributeId, into: Place) {
        let code = self.code;
        self.add(into, Flow::Taken(attribute));
        let Some(member) = code.formation(attribute) else { return self.read(attribute, into) };
        self.give_parent(member, Flow::Object(receiver));
        let first = code[member].void(0).filter(|_| code[member].takes_receiver);
        if let Some(first) = first {
            self.add(code[first].value.into(), Flow::Object(receiver));
            let is_called = code[member].voids == 1;
            if !self.data.is_some_and(|data| is_called && self.see_through(data, member, into)) {
                self.add(into, Flow::Object(Applied::bare(member).with(0)));
            }
        }
        // Taken from the bare object, it gets no receiver.
        if first.is_none() || code[receiver.formation].voids > 0 && receiver.is_free(0) {
            self.read(attribute, into);
        }
    }

    fn apply(&mut self, mut object: Applied, application: ApplicationId) {
        let (code, formation) = (self.code, object.formation);
        if self.data.is_some_and(|data| self.apply_in_place(data, formation, application)) {
            return;
        }
        for (void, argument) in
            semantics::bindings(code, application, formation, |it| object.is_free(it))
        {
            self.watch_node(argument, Use::Value(code[void].value.into()));
            object = object.with(code[void].slot);
        }
        if self.data.is_some_and(|data| self.add_result(data, formation, application)) {
            return;
        }
        self.add(code[application].node.into(), Flow::Object(object));
        if code[formation].body == Body::Atom
            && self.data.is_none_or(|it| it.result(formation).is_none())
        {
            self.apply_outside(Flow::Outside, application);
        }
    }
}
