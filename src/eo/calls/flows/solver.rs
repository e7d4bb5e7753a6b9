//! Moves each flow on from place to place, until none is new anywhere.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Applied, Flow, Flows, source};
use crate::base::id::id;
use crate::base::workers::stop_if_cancelled;
use crate::eo::budget;
use crate::eo::calls::Program;
use crate::eo::calls::resolver::MAX_CHOICES;
use crate::eo::link::core;
use crate::eo::lower::{
    ApplicationId, AttributeId, Body, Code, Definition, FormationId, Mark, NodeId, Op, Sign,
};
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
enum Shared {
    Parent(FormationId),
    /// What the decoratees of this formation have under the name.
    Inherited(FormationId, Name),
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
    uses: Vec<Vec<Use>>,
    shared: FxHashMap<Shared, Place>,
    /// Each flow that a use of its place has yet to see, the oldest first.
    pending: VecDeque<(Place, Use, Flow)>,
    pub exposed: FxHashSet<Applied>,
    /// The names that something takes from exposed objects.
    pub taken_from_exposed: FxHashSet<Name>,
    steps_left: usize,
    /// The runtime's own `number`, `seq`, `true` and the like. They count as outside the files even where
    /// their sources are read, since nearly all objects would meet in their arguments.
    core_objects: FxHashSet<NodeId>,
}

pub fn solve(program: &Program<'_>) -> Flows {
    let (code, count) = (program.code, program.code.nodes.len());
    let mut solver = Solver {
        program,
        code,
        flows: Flows { sets: vec![Vec::new(); count], ..Flows::default() },
        uses: vec![Vec::new(); count],
        shared: FxHashMap::default(),
        pending: VecDeque::new(),
        exposed: FxHashSet::default(),
        taken_from_exposed: core::taken_names().iter().copied().chain([Name::DECORATEE]).collect(),
        steps_left: budget::FLOWS.for_size(count),
        core_objects: core::globals()
            .filter_map(|it| program.runtime_global(it))
            .map(|it| code[it].value)
            .collect(),
    };

    code.node_ids().for_each(|node| solver.add_expression(node));
    let is_orphan =
        |it: &Shared| matches!(*it, Shared::Parent(it) if semantics::is_adoptable(code, it));
    let has_orphans = solver.shared.keys().any(is_orphan);
    for attribute in code.attribute_ids().filter(|&it| code[it].definition != Definition::Native) {
        solver.add_attribute(attribute, has_orphans);
    }
    solver.propagate();
    // A void attribute is external where nothing is applied.
    let is_empty =
        |it: &NodeId| code[*it].op == Op::Void && solver.flows.sets[it.index()].is_empty();
    for void in code.node_ids().filter(is_empty).collect::<Vec<_>>() {
        solver.add(void.into(), Flow::Outside);
    }
    solver.propagate();
    solver.flows.sets.truncate(count);
    Flows { is_cut: solver.steps_left == 0, ..solver.flows }
}

impl Solver<'_> {
    fn add_expression(&mut self, node: NodeId) {
        let (code, place) = (self.code, Place::from(node));
        match code[node].op {
            _ if self.core_objects.contains(&node) => self.add(place, Flow::Outside),
            Op::Scope(_, Sign::Parent) if let Some(own) = code.formation_around(node) => {
                let parent = self.shared(Shared::Parent(own));
                self.watch(parent, Use::Value(place));
            }
            Op::Formation(it) | Op::Scope(it, _) => self.add(place, self.object(Applied::bare(it))),
            Op::Dispatch { receiver, name, access } => {
                self.watch_node(
                    receiver,
                    Use::Take { selector: Selector { name, access }, into: place },
                );
            }
            Op::Application(it) => self.watch_node(code[it].head, Use::Apply(it)),
            Op::Marked { value, mark } if mark != Mark::Bytes => {
                self.watch_node(value, Use::Value(place))
            }
            Op::Runtime(Name::CAGE) => self.add(place, Flow::Cage(node)),
            // The runtime gets its arguments from data too, which is not followed.
            Op::Void if self.program.file(node).is_in_runtime => self.add(place, Flow::Outside),
            Op::Attribute(_) | Op::Void => {}
            _ => self.add(place, Flow::Outside),
        }
    }

    fn add_attribute(&mut self, id: AttributeId, may_adopt: bool) {
        let (code, attribute) = (self.code, &self.code[id]);
        let place = Place::from(attribute.value);
        if attribute.definition == Definition::Parent {
            let parent = self.shared(Shared::Parent(attribute.owner));
            self.watch(parent, Use::Value(place));
        } else if let Some(extended) = code[attribute.owner].extends
            && code[attribute.owner].takes_receiver
            && code[attribute.owner].void(0) == Some(id)
        {
            self.add(place, self.object(Applied::whole(code, extended)));
        } else if code.method_of_self(id).is_some() {
            self.add(place, Flow::AnyReceiver);
        } else if source(code, attribute.value) != attribute.value {
            self.watch_node(attribute.value, Use::Value(place));
        }
        if may_adopt {
            self.watch(place, Use::Adopt(attribute.owner));
        }
    }

    fn object(&self, object: Applied) -> Flow {
        let is_in_core = self.core_objects.contains(&self.code[object.formation].node);
        if is_in_core { Flow::Outside } else { Flow::Object(object) }
    }

    fn shared(&mut self, key: Shared) -> Place {
        let (code, place) = (self.code, Place::new(self.uses.len()));
        if let known = *self.shared.entry(key).or_insert(place)
            && known != place
        {
            return known;
        }
        self.uses.push(Vec::new());
        self.flows.sets.push(Vec::new());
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
            let lost = std::mem::replace(set, vec![Flow::Many]);
            lost.into_iter().for_each(|flow| self.lose(place, flow));
            Flow::Many
        } else {
            flow
        };
        self.pending.extend(self.uses[place.index()].iter().map(|&usage| (place, usage, flow)));
    }

    fn lose(&mut self, place: Place, flow: Flow) {
        if let Flow::Object(it) = flow
            && !self.exposed.contains(&it)
        {
            self.pending.push_back((place, Use::Expose(None), flow));
        }
    }

    pub fn watch(&mut self, place: Place, usage: Use) {
        self.uses[place.index()].push(usage);
        self.pending
            .extend(self.flows.sets[place.index()].iter().map(|&flow| (place, usage, flow)));
    }

    pub fn watch_node(&mut self, node: NodeId, usage: Use) {
        self.watch(source(self.code, node).into(), usage);
    }

    fn read(&mut self, attribute: AttributeId, into: Place) {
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
                || self.flows.sets[place.index()] != [Flow::Many]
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
                self.take_from_exposed(selector.name, into)
            }
            (Use::Take { selector, into }, Flow::Cage(_)) if selector.name == Name::WRITE => {
                self.add(into, flow)
            }
            (Use::Take { selector, into }, Flow::Cage(_) | Flow::Outside) => {
                self.add(into, Flow::Outside);
                if !self.core_objects.is_empty() {
                    self.share(Shared::OfData(selector.name), into);
                }
            }
            (Use::Apply(application), Flow::Object(object)) => self.apply(object, application),
            (Use::Apply(application), _) => self.apply_outside(flow, application),

            (Use::Adopt(parent), Flow::Object(it))
                if semantics::is_adoptable(self.code, it.formation) =>
            {
                self.give_parent(it.formation, Flow::Object(Applied::bare(parent)));
            }
            (Use::Rebind(parent), Flow::Object(it)) => {
                self.give_parent(it.formation, Flow::Object(Applied::bare(parent)));
            }
            (Use::Adopt(_) | Use::Rebind(_), _) | (Use::Expose(_), Flow::Outside) => {}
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

    fn take(&mut self, object: Applied, selector: Selector, into: Place) {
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
            self.add(into, Flow::Object(Applied::bare(member).with(0)));
        }
        // Taken from the bare object, it gets no receiver.
        if first.is_none() || code[receiver.formation].voids > 0 && receiver.is_free(0) {
            self.read(attribute, into);
        }
    }

    fn apply(&mut self, mut object: Applied, application: ApplicationId) {
        let (code, formation) = (self.code, object.formation);

        for (void, argument) in
            semantics::bindings(code, application, formation, |it| object.is_free(it))
        {
            self.watch_node(argument, Use::Value(code[void].value.into()));
            object = object.with(code[void].slot);
        }
        self.add(code[application].node.into(), Flow::Object(object));
        if code[formation].body == Body::Atom {
            self.apply_outside(Flow::Outside, application);
        }
    }
}
