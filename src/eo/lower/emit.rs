//! Turns a syntax tree into [`Code`]. Formations and attributes keep their order.

use super::code::LabelId;
use super::{
    Access, Application, ApplicationId, Attribute, AttributeId, AttributeRole, Body, Code,
    Definition, Formation, FormationId, Label, Mark, Node, NodeId, Op, idioms, literal,
};
use crate::eo::name::{Name, NameCache};
use crate::eo::syntax::{self, Kind, Tree};
use crate::source::{Release, Span};

/// A formation with up to this many attributes is searched one by one.
const SMALL: usize = 8;

pub fn emit(tree: &Tree, text: &str, names: &NameCache<'_, '_>) -> Code {
    let mut places = vec![Place::default(); tree.nodes.len()];
    for (index, attribute) in tree.attributes.iter().enumerate() {
        places[attribute.value.index()].attribute = Some(AttributeId::new(index));
    }
    let code = Code {
        nodes: Vec::with_capacity(tree.nodes.len()),
        applications: Vec::with_capacity(tree.applications.len()),
        arguments: Vec::with_capacity(tree.arguments.len()),
        formations: Vec::with_capacity(tree.objects.len()),
        attributes: Vec::with_capacity(tree.attributes.len()),
        ..Code::default()
    };
    let mut emitter = Emitter { tree, text, names, code, places };
    for (index, &node) in tree.nodes.iter().enumerate() {
        emitter.places[index].start = emitter.code.nodes.len() as u32;
        emitter.places[index].lowered = emitter.node(node);
        // At once, so that the values of attributes stay in the order of the text.
        if emitter.places[index].attribute.is_some() {
            emitter.value(syntax::NodeId::new(index));
        }
    }
    let mut code = emitter.code;
    code.formation_ids().for_each(|formation| lay_out(&mut code, formation));
    code
}

/// What has become of a node of the tree.
#[derive(Clone, Copy, Default)]
struct Place {
    /// How many nodes the code had before it.
    start: u32,
    /// `None` for a label or another sign that is no node of its own.
    lowered: Option<NodeId>,
    /// The attribute that it is the value of.
    attribute: Option<AttributeId>,
}

struct Emitter<'a, 'i, 's> {
    tree: &'a Tree,
    text: &'a str,
    names: &'a NameCache<'i, 's>,
    code: Code,
    places: Vec<Place>,
}

impl Emitter<'_, '_, '_> {
    fn add(&mut self, op: Op, span: Span) -> NodeId {
        self.code.nodes.push(Node { op, span });
        NodeId::new(self.code.nodes.len() - 1)
    }

    fn node(&mut self, syntax::Node { kind, span }: syntax::Node) -> Option<NodeId> {
        let op = match kind {
            Kind::Formation(object) => Op::Formation(self.formation(object)),
            Kind::Application(application) => Op::Application(self.application(application)),
            Kind::Dispatch { receiver, name } => {
                Op::Dispatch { receiver: self.part(receiver), name, access: Access::Public }
            }
            Kind::Marked { value, mark } => {
                let mark = match mark {
                    syntax::Mark::Constant => Mark::Bytes,
                    syntax::Mark::Copy => Mark::Copy,
                    syntax::Mark::Spread => Mark::Spread,
                    syntax::Mark::Fragile => return None,
                };
                Op::Marked { value: self.part(value), mark }
            }
            Kind::Labelled { .. } => return None,
            Kind::Literal(kind) => {
                literal::datum(kind, &self.text[span.range()], &mut self.code.constants)
                    .map_or(Op::External, Op::Literal)
            }
            Kind::Name(name) => Op::Name(name),
            Kind::Void => Op::Void,
            Kind::Broken => Op::Broken,
            Kind::External => Op::External,
        };
        Some(self.add(op, span))
    }

    /// `node` as a part of a larger expression. One with a name is a use of that attribute.
    fn part(&mut self, node: syntax::NodeId) -> NodeId {
        let value = self.value(node);
        match self.places[node.index()].attribute {
            Some(attribute) => self.add(Op::Attribute(attribute), self.code[value].span),
            None => value,
        }
    }

    /// What `node` computes, with the `!` of its name.
    fn value(&mut self, node: syntax::NodeId) -> NodeId {
        let Place { lowered, attribute, .. } = self.places[node.index()];
        let mut value = match (lowered, self.tree[node].kind) {
            (Some(lowered), _) => lowered,
            (None, Kind::Labelled { value, .. } | Kind::Marked { value, .. }) => self.part(value),
            (None, _) => self.add(Op::Broken, self.tree[node].span),
        };
        let is_marked = matches!(self.code[value].op, Op::Marked { mark: Mark::Bytes, .. });
        if !is_marked && attribute.is_some_and(|it| self.tree.attributes[it.index()].is_constant())
        {
            value = self.add(Op::Marked { value, mark: Mark::Bytes }, self.code[value].span);
        }
        self.places[node.index()].lowered = Some(value);
        value
    }

    fn application(&mut self, id: syntax::ApplicationId) -> ApplicationId {
        let head = self.part(self.tree[id].head);
        let start = self.code.arguments.len() as u32;
        for &argument in self.tree.arguments(id) {
            let value = self.part(argument);
            self.code.arguments.push(value);
        }
        let labels = self.labels(id);
        let named = self.places[self.tree[id].node.index()].attribute;
        let name = named.map(|attribute| self.tree.attributes[attribute.index()].name);
        let arguments = &self.code.arguments[start as usize..];
        self.code.applications.push(Application {
            node: NodeId::new(self.code.nodes.len()),
            head,
            arguments: start..self.code.arguments.len() as u32,
            labels,
            idiom: idioms::recognize(&self.code, self.text, head, arguments, name),
        });
        ApplicationId::new(id.index())
    }

    fn labels(&mut self, id: syntax::ApplicationId) -> Option<LabelId> {
        let label = |&argument: &syntax::NodeId| match self.tree[argument].kind {
            Kind::Labelled { label, .. } => {
                self.names.text(label).parse().map_or(Label::Name(label), Label::Position)
            }
            _ => Label::None,
        };
        let labels = self.tree.arguments(id).iter().map(label);
        labels.clone().find(|&it| it != Label::None)?;
        let first = LabelId::new(self.code.labels.len());
        self.code.labels.extend(labels);
        Some(first)
    }

    fn formation(&mut self, id: syntax::ObjectId) -> FormationId {
        let (object, owner) = (&self.tree[id], FormationId::new(id.index()));
        for attribute in object.attributes() {
            let attribute = self.attribute(&self.tree[attribute], owner);
            self.code.attributes.push(attribute);
        }
        self.code.formations.push(Formation {
            first: NodeId::new(self.places[object.first.index()].start as usize),
            node: NodeId::new(self.code.nodes.len()),
            attributes: object.attributes.clone(),
            by_name: 0..0,
            phi: None,
            decoratee: None,
            parent: None,
            binding: object.binding.map(|attribute| AttributeId::new(attribute.index())),
            declared_parent: None,
            body: object.body,
            voids: 0,
            slots: 0,
            slots_with_formations: 0,
            release: Release::NEWEST,
            is_extended: false,
            extends: None,
            takes_receiver: false,
        });
        owner
    }

    fn attribute(&mut self, written: &syntax::Attribute, owner: FormationId) -> Attribute {
        let (name, role, value) = (written.name, written.role, self.value(written.value));
        let Node { op, span } = self.code[value];
        let definition = match op {
            _ if written.is_void() && name == Name::PARENT => Definition::Parent,
            _ if written.is_void() => Definition::Void,
            Op::Literal(_) => Definition::Literal,
            Op::Formation(_) => Definition::Formation,
            _ => Definition::Expression,
        };
        let access = match role {
            AttributeRole::Local | AttributeRole::LocalConstant => Access::Private,
            AttributeRole::Test | AttributeRole::ThrowingTest => Access::Test,
            AttributeRole::Void if self.text[span.range()].contains(">>") => Access::Private,
            _ => Access::Public,
        };
        Attribute { name, value, owner, role, access, definition, slot: 0, is_duplicated: false }
    }
}

/// Finds the formation's `@`, gives each value a slot, and indexes the names of a large one.
fn lay_out(code: &mut Code, id: FormationId) {
    let (attributes, mut slots) = (code[id].attributes.clone(), 0);
    let mut number = |code: &mut Code, definition| {
        let own = &mut code.attributes[attributes.start as usize..attributes.end as usize];
        for attribute in own.iter_mut().filter(|it| it.definition == definition) {
            (attribute.slot, slots) = (slots, slots + 1);
        }
        slots
    };
    let voids = number(code, Definition::Void);
    let computed = number(code, Definition::Expression);
    let all = number(code, Definition::Formation);
    if attributes.len() > SMALL {
        index_names(code, id);
    }
    let declared_parent =
        code[id].attributes().find(|&it| code[it].definition == Definition::Parent);
    let phi = code.defined(id, Name::DECORATEE).filter(|&it| !code[it].is_test());
    let decoratee = phi.map(|it| code[it].value);
    let formation = &mut code.formations[id];
    (formation.voids, formation.slots, formation.slots_with_formations) = (voids, computed, all);
    (formation.phi, formation.decoratee, formation.declared_parent) =
        (phi, decoratee, declared_parent);
    if formation.body == Body::Atom {
        add_native_decoratee(code, id);
    }
}

fn index_names(code: &mut Code, id: FormationId) {
    let mut names: Vec<_> = code[id].attributes().map(|it| (code[it].name, it)).collect();
    names.sort_unstable_by_key(|&(name, it)| (name, code[it].is_test(), it));
    names.dedup_by_key(|entry| entry.0);
    let start = code.by_name.len() as u32;
    code.by_name.extend(names);
    code.formations[id].by_name = start..code.by_name.len() as u32;
}

fn add_native_decoratee(code: &mut Code, owner: FormationId) {
    let atom = &mut code.formations[owner];
    atom.phi = Some(AttributeId::new(code.attributes.len()));
    code.attributes.push(Attribute {
        name: Name::DECORATEE,
        value: atom.node,
        owner,
        role: AttributeRole::Bound,
        access: Access::Public,
        definition: Definition::Native,
        slot: atom.slots_with_formations,
        is_duplicated: false,
    });
    atom.slots_with_formations += 1;
    atom.slots = atom.slots_with_formations;
}
