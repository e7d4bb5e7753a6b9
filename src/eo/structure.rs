//! Describes a program's objects, methods and calls for drawing.

use std::cmp::Reverse;

use petgraph::visit::EdgeRef;
use rustc_hash::FxHashSet;

use super::calls::{AttributeLoop, FunctionGraph, Program};
use super::inherit::{Hierarchy, MethodLoop, Table};
use super::lower::{AttributeId, FormationId, NodeId, Op};
use super::name::Name;
use crate::base::graph;
use crate::diagnostic::Notice;
use crate::diagnostic::structure::{Call, Decoration, Function, Object, Structure};
use crate::source::{FileId, Location};

/// How many calls that land in redefinitions are drawn, besides those of reported loops.
const MAX_REDIRECTED_CALLS: usize = 200_000;

pub struct StructureBuilder<'a> {
    program: &'a Program<'a>,
    /// The attributes that are drawn as nodes.
    functions: Vec<AttributeId>,
    calls: Vec<Call>,
    linked: FxHashSet<(AttributeId, AttributeId, Option<FormationId>)>,
    redirected_calls: usize,
    cut_at: Option<FormationId>,
}

impl<'a> StructureBuilder<'a> {
    pub fn new(hierarchy: &Hierarchy<'a>) -> Self {
        let program = hierarchy.program;
        let code = program.code;
        let methods = code.formation_ids().filter(|&object| code.is_method(object));
        let mut builder = Self {
            program,
            functions: methods.filter_map(|method| code[method].binding).collect(),
            calls: Vec::new(),
            linked: FxHashSet::default(),
            redirected_calls: 0,
            cut_at: None,
        };
        hierarchy.for_each_table(|table| builder.add_method_calls(table));
        builder
    }

    fn add_method_calls(&mut self, table: &Table<'_>) {
        let (hierarchy, code) = (table.hierarchy, self.program.code);
        let object = table.object();
        for attribute in code[object].attributes() {
            let Some(method) = hierarchy.method(attribute) else { continue };
            let is_own = code[method].binding == Some(attribute);
            for call in hierarchy.calls.of(method).iter().filter(|_| is_own) {
                if let Some(callee) = table.target(call.callee) {
                    self.add_method_call(method, callee, call.node, None);
                }
            }
            for call in table.inherited_calls(code[attribute].name) {
                let call = hierarchy.calls.get(call);
                self.redirected_calls += 1;
                if self.redirected_calls > MAX_REDIRECTED_CALLS {
                    self.cut_at.get_or_insert(object);
                    break;
                }
                if table.can_be_called(call.caller) && table.target(call.callee) == Some(method) {
                    self.add_method_call(call.caller, method, call.node, Some(object));
                }
            }
        }
    }

    fn add_method_call(
        &mut self,
        caller: FormationId,
        callee: FormationId,
        site: NodeId,
        for_object: Option<FormationId>,
    ) {
        if let (Some(caller), Some(callee)) =
            (self.program.code[caller].binding, self.program.code[callee].binding)
        {
            self.add_call(caller, callee, site, for_object);
        }
    }

    fn add_call(
        &mut self,
        caller: AttributeId,
        callee: AttributeId,
        site: NodeId,
        for_object: Option<FormationId>,
    ) {
        let (program, code) = (self.program, self.program.code);
        if self.linked.insert((caller, callee, for_object)) {
            self.functions.extend([caller, callee]);
            self.calls.push(Call {
                caller: program.location(code[caller].value),
                callee: program.location(code[callee].value),
                site: program.location(site),
                for_object: for_object.map(|object| program.location(code[object].node)),
            });
        }
    }

    /// Adds the steps that only this loop shows, such as those of a method that it borrows.
    pub fn add_loop(&mut self, found: &MethodLoop) {
        let code = self.program.code;
        for ((caller, site), callee) in with_successors(&found.steps) {
            let (Some(from), Some(to)) = (code[caller].binding, code[callee].binding) else {
                continue;
            };
            let is_drawn = |object| self.linked.contains(&(from, to, object));
            if !is_drawn(None) && !is_drawn(code[callee].parent) {
                self.add_call(from, to, site, Some(found.object));
            }
        }
    }

    pub fn add_attribute_loop(&mut self, steps: &AttributeLoop) {
        for ((from, site), to) in with_successors(steps) {
            self.add_call(from, to, site, None);
        }
    }

    /// An application that is the caller's `@`, or that copies an object with methods, makes an
    /// object rather than a call. It is drawn only as part of a loop.
    pub fn add_functions(&mut self, graph: &FunctionGraph) {
        let code = self.program.code;
        let on_loops: FxHashSet<_> =
            graph::components(graph, |_| true).into_iter().flatten().collect();
        let holders: FxHashSet<_> =
            self.functions.iter().map(|&method| code[code[method].owner].node).collect();
        for call in graph.edge_references() {
            let [caller, callee] = [call.source(), call.target()].map(|end| graph[end]);
            let decorates = code.formation_around(*call.weight()).is_some_and(|around| {
                code[around].decoratee == Some(*call.weight())
                    && code[around].binding == Some(caller)
            });
            let has_methods =
                [caller, callee].iter().any(|&end| holders.contains(&code[end].value));
            if on_loops.contains(&call.id()) || !(decorates || has_methods) {
                self.add_call(caller, callee, *call.weight(), None);
            }
        }
    }

    pub fn finish(mut self) -> (Structure, Option<Notice>) {
        let (program, code) = (self.program, self.program.code);
        self.functions.sort_unstable_by_key(|&attribute| code[attribute].value);
        self.functions.dedup();
        let is_drawn = self.drawn_objects();
        let place = |object: FormationId| {
            is_drawn[object.index()].then(|| program.location(code[object].node))
        };
        let mut structure = Structure {
            calls: self.calls,
            minor_objects: minor_objects(program, &is_drawn),
            packages: packages(program),
            ..Structure::default()
        };
        for object in code.formation_ids() {
            let Some(definition) = place(object) else { continue };
            let parent = code[object].parent.and_then(place);
            structure.objects.push(Object {
                name: program.object_name(object).to_owned(),
                parent,
                definition,
            });
            let Some(site) = code[object].decoratee else { continue };
            for decoratee in program.objects(site).iter().filter_map(|&decoratee| place(decoratee))
            {
                structure.decorations.push(Decoration {
                    decorator: definition,
                    decoratee,
                    site: program.location(site),
                });
            }
        }
        // In source order an object comes before those inside it.
        let order = |Location { file, span }| (file, span.start, Reverse(span.end));
        structure.objects.sort_by_key(|object| order(object.definition));
        structure.functions.extend(self.functions.iter().map(|&attribute| Function {
            name: program.text(code[attribute].name).to_owned(),
            owner: place(code[attribute].owner),
            definition: program.location(code[attribute].value),
        }));
        let message = "Too many calls land in redefinitions; some are not drawn";
        let cut = self.cut_at.map(|object| program.notice(object, message.to_owned()));
        (structure, cut)
    }

    /// An object is drawn unless it is part of a body, such as a method's local. It always is if it
    /// holds something that is drawn, or is in a decoration cycle.
    fn drawn_objects(&self) -> Vec<bool> {
        let code = self.program.code;
        let mut is_body = vec![false; code.formations.len()];
        for &attribute in &self.functions {
            if let Op::Formation(function) = code[code[attribute].value].op {
                is_body[function.index()] = true;
            }
        }
        let mut is_drawn = vec![false; code.formations.len()];
        for object in code.formation_ids().rev() {
            let Some(parent) = code[object].parent else { continue };
            let is_named = code[object].binding.is_some_and(|binding| code[binding].is_nameable());
            is_body[object.index()] |= is_body[parent.index()] || !is_named;
            is_drawn[object.index()] = !is_body[object.index()];
        }
        let holders = self.functions.iter().map(|&attribute| code[attribute].owner);
        let holders: Vec<_> =
            holders.chain(self.program.decoration_cycles.iter().flatten().copied()).collect();
        for holder in holders {
            for object in code.ancestors(holder).filter(|&object| code[object].parent.is_some()) {
                if std::mem::replace(&mut is_drawn[object.index()], true) {
                    break;
                }
            }
        }
        is_drawn
    }
}

/// The attributes outside methods and tests that are not drawn as objects. A `>>` value is left
/// out, since it only names a step of its holder's work.
fn minor_objects(program: &Program<'_>, is_drawn: &[bool]) -> Vec<Object> {
    let code = program.code;
    let mut minor = Vec::new();
    let mut holders: Vec<_> = program.roots().collect();
    while let Some(holder) = holders.pop() {
        for attribute in code[holder].attributes().map(|id| &code[id]) {
            if !attribute.is_nameable() || attribute.is_void() || attribute.name == Name::DECORATEE
            {
                continue;
            }
            let is_minor = match code[attribute.value].op {
                Op::Formation(object) if code.is_method(object) => false,
                Op::Formation(object) => {
                    holders.push(object);
                    !is_drawn[object.index()]
                }
                _ => !attribute.is_private(),
            };
            minor.extend(is_minor.then(|| Object {
                name: program.text(attribute.name).to_owned(),
                parent: code[holder].parent.map(|_| program.location(code[holder].node)),
                definition: program.location(attribute.value),
            }));
        }
    }
    minor
}

fn packages(program: &Program<'_>) -> Vec<(FileId, String)> {
    let files = program.roots().map(|root| program.file(program.code[root].node));
    let packages = files.map(|file| (file.id, program.world.index.package_of(file.index)));
    packages.filter(|(_, name)| !name.is_empty()).map(|(file, name)| (file, name.into())).collect()
}

/// Pairs each step of a loop with the next one.
fn with_successors<T: Copy>(steps: &[(T, NodeId)]) -> impl Iterator<Item = ((T, NodeId), T)> {
    steps.iter().copied().zip(steps.iter().cycle().skip(1).map(|step| step.0))
}
