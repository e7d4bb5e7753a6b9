//! Turns a tree into [`Code`]. Ops, formations and members keep the order of their nodes, objects
//! and attributes.

mod expressions;
mod formations;

use rustc_hash::FxHashMap;

use super::runtime::{self, RuntimeSources};
use super::{Code, Label, Offsets, Op, OpId, core};
use crate::eo::name::{Name, Names};
use crate::eo::refine::Program;
use crate::eo::syntax::{AttributeId, Kind, NodeId, ObjectId, Tree};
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
}
