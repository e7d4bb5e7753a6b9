//! Turns a tree into [`Code`]. Ops, formations and members keep the order of their nodes, objects
//! and attributes.

use rustc_hash::FxHashMap;

use super::runtime::{self, RuntimeSources};
use super::{
    Argument, Code, Definition, Formation, FormationId, Label, Member, MemberId, Offsets, Op, OpId,
    Target, core, literal,
};
use crate::eo::eval::data::{Class, Datum};
use crate::eo::eval::native::Native;
use crate::eo::name::{Name, Names};
use crate::eo::refine::{Primitive, Program};
use crate::eo::syntax::{
    ApplicationId, AttributeId, AttributeRole, Body, Kind, Mark, NodeId, ObjectId, Tree,
};
use crate::source::Release;

/// The tree that is lowered.
#[derive(Clone, Copy)]
enum Unit<'a> {
    Core { text: &'a str },
    Program { program: &'a Program<'a>, runtime: &'a RuntimeSources },
}

struct Lowering<'a> {
    code: &'a mut Code,
    tree: &'a Tree,
    names: &'a Names<'a>,
    unit: Unit<'a>,
    /// The attribute that each node is the value of.
    named: Vec<Option<AttributeId>>,
}

pub fn core(tree: &Tree, text: &str, names: &Names<'_>) -> Code {
    let mut code = Code::default();
    let top_level = |text: &str| {
        let mut attributes = tree[tree.root()].attributes();
        attributes.find(|&attribute| names.text(tree[attribute].name) == text)
    };
    code.core.tuple = top_level("tuple").map(|attribute| code.member_of(attribute));
    Lowering::run(&mut code, tree, names, Unit::Core { text }, &FxHashMap::default());
    code.core = runtime::globals(&mut code, top_level);
    code
}

pub fn program(code: &mut Code, program: &Program<'_>) {
    let tree = &program.tree;
    code.start = Offsets {
        ops: code.ops.len(),
        formations: code.formations.len(),
        members: code.members.len(),
    };
    code.attribute_count = tree.attributes.len();
    let mut sources = RuntimeSources::default();
    if !code.is_open {
        code.has_cells = tree.nodes.iter().any(|node| is_cell(node.kind));
        sources = RuntimeSources::of(program);
    }
    code.runtime.tuple = sources.global("tuple").map(|attribute| code.member_of(attribute));
    let unit = Unit::Program { program, runtime: &sources };
    Lowering::run(code, tree, &program.world.names, unit, &program.package_members());
    code.runtime = runtime::globals(code, |text| sources.global(text));
    runtime::add_shortcuts(code);
}

fn is_cell(kind: Kind) -> bool {
    match kind {
        Kind::Dispatch { name, .. } => name.is_primitive_constructor(),
        _ => matches!(kind, Kind::Runtime(Name::MEMORY | Name::CAGE)),
    }
}

impl<'a> Lowering<'a> {
    fn run(
        code: &'a mut Code,
        tree: &'a Tree,
        names: &'a Names<'a>,
        unit: Unit<'a>,
        packages: &FxHashMap<ObjectId, Vec<AttributeId>>,
    ) {
        let mut named = vec![None; tree.nodes.len()];
        tree.attribute_ids().for_each(|id| named[tree[id].value.index()] = Some(id));
        let is_program = matches!(unit, Unit::Program { .. });
        code.ops.resize(code.ops.len() + tree.nodes.len(), Op::Unknown);
        code.origins.extend(tree.node_ids().map(|node| is_program.then_some(node)));
        let mut lowering = Self { code, tree, names, unit, named };
        let mut definitions = vec![Op::Unknown; tree.attributes.len()];
        for node in tree.node_ids() {
            let mut op = lowering.op(node);
            // An argument with a name of its own is a use of that attribute.
            if let Some(attribute) = lowering.named[node.index()] {
                definitions[attribute.index()] =
                    std::mem::replace(&mut op, lowering.name(attribute));
            }
            let id = lowering.code.op_of(node);
            lowering.code.ops[id] = op;
        }
        tree.object_ids().for_each(|object| lowering.add_formation(object, &definitions));
        for object in tree.object_ids() {
            lowering.add_decoratee(object);
            lowering.add_lookup(object, packages.get(&object).map_or(&[], Vec::as_slice));
        }
    }

    fn release(&self, node: NodeId) -> Release {
        match self.unit {
            Unit::Core { .. } => Release::NEWEST,
            Unit::Program { program, .. } => program.release(node),
        }
    }

    fn text(&self, node: NodeId) -> &'a str {
        match self.unit {
            Unit::Core { text } => &text[self.tree[node].span.range()],
            Unit::Program { program, .. } => program.source_text(node),
        }
    }

    fn label(&self, name: Name) -> Label {
        match self.unit {
            Unit::Core { .. } => Label::new(name.index()),
            Unit::Program { .. } => core::program_label(name, self.names.text(name)),
        }
    }

    fn own_label(&self, attribute: AttributeId) -> Label {
        let declared = &self.tree[attribute];
        let is_local = declared.is_local()
            || declared.is_void() && self.text(declared.value).contains(">>")
            || matches!(self.unit, Unit::Core { .. }) && self.is_inside_function(attribute);
        if is_local { self.label(declared.name).local() } else { self.label(declared.name) }
    }

    /// The names inside the core's functions are not the runtime's, so they must not hide an
    /// attribute of the result: `(c.if a b).right` is that of `a` or `b`.
    fn is_inside_function(&self, attribute: AttributeId) -> bool {
        let tree = self.tree;
        let owner = &tree[tree[attribute].owner];
        let is_offered = |it: AttributeId| {
            !tree[it].is_void() && !tree[it].is_local() && tree[it].name != Name::DECORATEE
        };
        let is_nested = owner.parent.is_some_and(|parent| tree[parent].parent.is_some());
        tree[attribute].name != Name::DECORATEE
            && (is_nested || !owner.attributes().any(is_offered))
    }

    /// `^.name` reaches a `>> name` from inside the object that gives it.
    fn taken_label(&self, dispatch: NodeId, name: Name) -> Label {
        let tree = self.tree;
        let (Unit::Program { program, .. }, Kind::Dispatch { receiver, .. }) =
            (self.unit, tree[dispatch].kind)
        else {
            return self.label(name);
        };
        let scope = program.meaning(receiver).object().filter(|&it| tree[it].contains(dispatch));
        let own = scope.and_then(|object| program.inner_attribute(object, name));
        own.map_or_else(|| self.label(name), |attribute| self.own_label(attribute))
    }

    /// Adds an op that no node spells by itself.
    fn add(&mut self, op: Op, origin: NodeId) -> OpId {
        self.code.ops.push(op);
        self.code.origins.push(matches!(self.unit, Unit::Program { .. }).then_some(origin));
        OpId::new(self.code.ops.len() - 1)
    }

    fn op(&mut self, node: NodeId) -> Op {
        match self.tree[node].kind {
            Kind::Formation(object) => Op::Formation(self.code.formation_of(object)),
            Kind::Attribute(attribute) => self.output(attribute).unwrap_or(self.name(attribute)),
            Kind::Scope(_) => match self.text(node) {
                "$" => Op::Own,
                "^" => Op::Parent,
                _ => Op::Home,
            },
            Kind::Literal(kind) => {
                let (text, release) = (self.text(node), self.release(node));
                let datum = literal::datum(kind, text, release, &mut self.code.constants);
                datum.map_or(Op::Unknown, Op::Literal)
            }
            Kind::Dispatch { receiver, name } => {
                let (receiver, label) = (self.code.op_of(receiver), self.taken_label(node, name));
                match self.code.ops[receiver] {
                    _ if name == Name::VERTEX => Op::Unknown,
                    Op::Parent => Op::OfParent(label),
                    _ => Op::Dispatch { receiver, label },
                }
            }
            Kind::Application(application) if self.code.is_open => self.application(application),
            Kind::Application(application) => {
                self.java_idiom(application).unwrap_or_else(|| self.application(application))
            }
            Kind::Marked { value, mark: Mark::Constant } => {
                self.constant(self.code.ops[self.code.op_of(value)], node)
            }
            Kind::Marked { mark: Mark::Spread, .. } => Op::Unknown,
            // A copy differs from its original only in its cells.
            Kind::Marked { mark: Mark::Copy, .. } if self.code.has_cells => Op::Unknown,
            Kind::Labelled { value, .. } | Kind::Marked { value, .. } => {
                self.code.ops[self.code.op_of(value)]
            }
            Kind::Name(name) if matches!(self.unit, Unit::Core { .. }) => self.global(name, node),
            Kind::Runtime(name) | Kind::Name(name @ Name::ASSERT) => self.global(name, node),
            Kind::Name(_) | Kind::Void | Kind::Broken | Kind::External => Op::Unknown,
        }
    }

    fn name(&self, attribute: AttributeId) -> Op {
        let member = self.code.member_of(attribute);
        match &self.tree[attribute] {
            declared if declared.is_void() && declared.name == Name::PARENT => Op::Parent,
            declared if self.tree[declared.owner].parent.is_none() => Op::Global(member),
            _ => Op::Local(member),
        }
    }

    /// The core's `stdout` or `stderr`, if `attribute` is that of a runtime that is only a library.
    /// That one asks the system, so a witness that prints could not be replayed.
    fn output(&self, attribute: AttributeId) -> Option<Op> {
        let Unit::Program { program, runtime } = self.unit else { return None };
        let text = self.names.text(self.tree[attribute].name);
        let is_replaced = matches!(text, "stdout" | "stderr")
            && runtime.global(text) == Some(attribute)
            && !program.is_checked(self.tree[attribute].value);
        is_replaced.then(|| core::global(text).map(Op::Global))?
    }

    fn global(&mut self, name: Name, node: NodeId) -> Op {
        let text = self.names.text(name);
        let (in_sources, in_core) = match self.unit {
            Unit::Core { .. } => (None, None),
            Unit::Program { runtime, .. } => (runtime.global(text), core::global(text)),
        };
        match (in_sources, name) {
            (Some(attribute), _) => self.name(attribute),
            (None, Name::TRUE | Name::OLD_TRUE) => Op::Literal(Datum::bool(true)),
            (None, Name::FALSE | Name::OLD_FALSE) => Op::Literal(Datum::bool(false)),
            (None, Name::TUPLE) => self.tuple(&[], node),
            (None, _) => in_core.map_or(Op::Unknown, Op::Global),
        }
    }

    fn constant(&mut self, value: Op, node: NodeId) -> Op {
        match value {
            _ if self.release(node).constant_is_bytes() => Op::Constant(self.add(value, node)),
            Op::Literal(_) => value,
            // It keeps its attributes and freezes its data, which matters only where cells change.
            _ if self.code.has_cells => Op::Unknown,
            _ => value,
        }
    }

    fn application(&mut self, application: ApplicationId) -> Op {
        let (node, head) = (self.tree[application].node, self.tree[application].head);
        let arguments = self.tree.arguments(application);
        let is_spread = |&argument: &NodeId| {
            matches!(self.tree[argument].kind, Kind::Marked { mark: Mark::Spread, .. })
        };
        let arguments = match self.tree[head].kind {
            _ if arguments.iter().any(is_spread) => return Op::Unknown,
            Kind::Runtime(Name::TUPLE) | Kind::Name(Name::TUPLE) => {
                return self.tuple(arguments, node);
            }
            Kind::Runtime(Name::SEQ) if self.are_varargs(arguments) => {
                let steps = self.tuple(arguments, node);
                vec![Argument { value: self.add(steps, node), target: Target::Next }]
            }
            Kind::Runtime(name)
                if self.names.text(name) == "sprintf"
                    && let [format, values @ ..] = arguments
                    && self.are_varargs(values) =>
            {
                let values = self.tuple(values, node);
                let values = Argument { value: self.add(values, node), target: Target::Next };
                vec![self.argument(*format), values]
            }
            _ => arguments.iter().map(|&argument| self.argument(argument)).collect(),
        };
        self.apply(self.code.op_of(head), arguments)
    }

    /// An `assert` or a primitive as j2eo writes it.
    fn java_idiom(&mut self, application: ApplicationId) -> Option<Op> {
        let Unit::Program { program, .. } = self.unit else { return None };
        let node = self.tree[application].node;
        let mut global = |name| Some(self.add(Op::Global(core::global(name)?), node));
        let (head, value) = match program.asserted(application) {
            Some(condition) => (global("assert")?, self.code.op_of(condition)),
            None => match program.primitive(application)? {
                Primitive::Constant(value) => return Some(self.code.ops[self.code.op_of(value)]),
                Primitive::Variable { initial: Some(value) } => {
                    (global("variable")?, self.code.op_of(value))
                }
                // A constructor may give a field its value.
                Primitive::Variable { initial: None } => {
                    (global("variable")?, global("arbitrary")?)
                }
            },
        };
        Some(self.apply(head, [Argument { value, target: Target::Next }]))
    }

    /// Old releases give `seq` and `sprintf` their items one by one, and new ones as a tuple.
    fn are_varargs(&self, arguments: &[NodeId]) -> bool {
        let &[only] = arguments else { return true };
        let head = match self.tree[only].kind {
            Kind::Application(application) => self.tree[application].head,
            _ => only,
        };
        self.release(only).has_varargs() && self.tree[head].kind != Kind::Runtime(Name::TUPLE)
    }

    fn argument(&self, node: NodeId) -> Argument {
        let target = match self.tree[node].kind {
            Kind::Labelled { label, .. } => match self.names.text(label).parse() {
                Ok(position) => Target::Position(position),
                Err(_) => Target::Named(self.label(label)),
            },
            _ => Target::Next,
        };
        Argument { value: self.code.op_of(node), target }
    }

    fn apply(&mut self, head: OpId, arguments: impl IntoIterator<Item = Argument>) -> Op {
        let first = self.code.arguments.len() as u32;
        self.code.arguments.extend(arguments);
        Op::Apply { head, first, end: self.code.arguments.len() as u32 }
    }

    /// Each tuple holds the one before it, its last item and, in newer releases, its length.
    fn tuple(&mut self, items: &[NodeId], node: NodeId) -> Op {
        let empty = self.names.get("empty").filter(|_| matches!(self.unit, Unit::Core { .. }));
        let empty = empty.map(|name| self.label(name)).or_else(|| core::label("empty"));
        let (Some(tuple), Some(label)) = (self.code.tuple(), empty) else { return Op::Unknown };
        let voids = match self.unit {
            Unit::Program { runtime, .. } => runtime.tuple_voids.unwrap_or(3),
            Unit::Core { .. } => 3,
        };
        let head = self.add(Op::Global(tuple), node);
        let mut op = Op::Dispatch { receiver: head, label };
        for (index, &item) in items.iter().enumerate() {
            let length = Datum::number((index + 1) as f64);
            let class =
                if self.release(node).has_integers() { Class::Integer } else { Class::Number };
            let length = self.add(Op::Literal(length.as_class(class)), node);
            let values =
                [self.add(op, node), self.code.op_of(item), length].into_iter().take(voids);
            op = self.apply(head, values.map(|value| Argument { value, target: Target::Next }));
        }
        op
    }

    fn add_formation(&mut self, object: ObjectId, definitions: &[Op]) {
        let (tree, id) = (self.tree, self.code.formation_of(object));
        let mut slots = 0;
        let first_void = self.code.voids.len() as u32;
        for attribute in tree[object].attributes() {
            let definition = self.definition(attribute, definitions[attribute.index()], slots);
            slots += u32::from(matches!(
                definition,
                Definition::Void { .. } | Definition::Expression { .. }
            ));
            if matches!(definition, Definition::Void { .. }) {
                self.code.voids.push(self.code.member_of(attribute));
            }
            let label = self.own_label(attribute);
            self.code.members.push(Member { label, owner: id, definition, shortcut: None });
        }
        let mut nodes = (tree[object].first.index()..tree[object].node.index()).map(NodeId::new);
        let is_broken = |attribute: AttributeId| tree[tree[attribute].value].kind == Kind::Broken;
        // The core has only some of the attributes that the runtime's `tuple` has.
        let is_partial = matches!(self.unit, Unit::Core { .. })
            && tree[object].attributes().all(|it| tree[it].name != Name::DECORATEE)
            && tree[object].body != Body::Atom;
        self.code.formations.push(Formation {
            members: 0..0,
            first_void,
            voids: self.code.voids.len() as u32 - first_void,
            slots,
            decoratee: None,
            atom: None,
            home: tree[object].parent.map(|parent| self.code.formation_of(parent)),
            extends: None,
            class: None,
            is_open: is_partial
                || tree[object].parent.is_none()
                || tree[object].attributes().any(is_broken),
            is_variadic: tree.voids(object).any(|void| tree[void].role == AttributeRole::Varargs),
            rebinds_parent: self.release(tree[object].node).rebinds_parent(),
            takes_receiver: false,
            has_cells: self.code.has_cells && nodes.any(|it| is_cell(tree[it].kind)),
        });
    }

    fn definition(&mut self, attribute: AttributeId, value: Op, slot: u32) -> Definition {
        let declared = self.tree[attribute];
        let op = match value {
            _ if declared.is_void() && declared.name == Name::PARENT => Op::Parent,
            _ if declared.is_void() => return Definition::Void { slot },
            _ if declared.is_constant() => self.constant(value, declared.value),
            // With cells, an object must stay the same one from one use to the next.
            Op::Formation(formation) if !self.code.has_cells => {
                return Definition::Formation(formation);
            }
            _ => value,
        };
        match op {
            Op::Literal(datum) => Definition::Datum(datum),
            _ => Definition::Expression { slot, op: self.add(op, declared.value) },
        }
    }

    fn add_decoratee(&mut self, object: ObjectId) {
        let (tree, id) = (self.tree, self.code.formation_of(object));
        if tree[object].body != Body::Atom {
            let is_decoratee =
                |&it: &AttributeId| tree[it].name == Name::DECORATEE && !tree[it].is_test();
            let decoratee = tree[object].attributes().find(is_decoratee);
            self.code.formations[id].decoratee = decoratee.map(|it| self.code.member_of(it));
            return;
        }
        let (atom, slot) = (self.native(object), self.code.formations[id].slots);
        let definition = match atom {
            Some(native) => Definition::Native { slot, native },
            None => Definition::Unknown(self.code.op_of(tree[object].node)),
        };
        let decoratee = Some(MemberId::new(self.code.members.len()));
        self.code.members.push(Member {
            label: Label::DECORATEE,
            owner: id,
            definition,
            shortcut: None,
        });
        let formation = &mut self.code.formations[id];
        (formation.atom, formation.decoratee, formation.slots) = (atom, decoratee, slot + 1);
    }

    fn native(&self, atom: ObjectId) -> Option<Native> {
        let tree = self.tree;
        let mut path = tree.ancestors(atom).map_while(|object| tree[object].binding);
        let (own, owner) = (path.next()?, path.next());
        let global = owner.unwrap_or(own);
        let text = |attribute: AttributeId| self.names.text(tree[attribute].name);
        let is_in_runtime = match self.unit {
            Unit::Core { .. } => true,
            Unit::Program { runtime, .. } => runtime.global(text(global)) == Some(global),
        };
        Native::named(owner.map_or("", text), text(own)).filter(|_| is_in_runtime)
    }

    fn add_lookup(&mut self, object: ObjectId, package: &[AttributeId]) {
        let (tree, id) = (self.tree, self.code.formation_of(object));
        let mut named: Vec<_> = tree[object].attributes().chain(package.iter().copied()).collect();
        named.retain(|&attribute| tree[attribute].name != Name::ANONYMOUS);
        let label = |attribute| self.code.members[self.code.member_of(attribute)].label;
        let rank = |it: AttributeId| (label(it), tree[it].is_test(), tree[it].owner != object);
        named.sort_by_key(|&attribute| rank(attribute));
        let is_duplicate =
            |pair: &&[AttributeId]| rank(pair[0]) == rank(pair[1]) && !self.code.is_open;
        let duplicates: Vec<_> = named.windows(2).filter(is_duplicate).flatten().copied().collect();
        named.dedup_by_key(|attribute| label(*attribute));
        let entries: Vec<_> =
            named.iter().map(|&it| (label(it), self.code.member_of(it))).collect();
        let start = self.code.lookup.len() as u32;
        self.code.lookup.extend(entries);
        self.code.formations[id].members = start..self.code.lookup.len() as u32;
        // EO refuses two definitions of one name, and either would be a guess.
        for attribute in duplicates.into_iter().filter(|&it| !tree[it].is_void()) {
            let (member, op) =
                (self.code.member_of(attribute), self.code.op_of(tree[attribute].value));
            self.code.members[member].definition = Definition::Unknown(op);
        }
        package.iter().for_each(|&member| self.extend(id, member));
    }

    fn extend(&mut self, extended: FormationId, member: AttributeId) {
        let tree = self.tree;
        let Kind::Formation(object) = tree[tree[member].value].kind else { return };
        let mut nodes = (tree[object].first.index()..tree[object].node.index()).map(NodeId::new);
        let uses_parent = nodes.any(|node| match tree[node].kind {
            Kind::Scope(scope) => scope == tree[member].owner,
            Kind::Void => self.text(node).ends_with('^'),
            _ => false,
        });
        let id = self.code.formation_of(object);
        let formation = &mut self.code.formations[id];
        formation.extends = Some(extended);
        formation.takes_receiver = formation.voids > 0 && !uses_parent;
    }
}
