//! Describes a program's objects, functions and calls for drawing.

mod decorations;
mod methods;
mod shapes;
mod uses;

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::calls::{AttributeLoop, Program};
use super::lower::{AttributeId, FormationId, NodeId};
use crate::diagnostic::structure::{Call, Function, Object, Structure};
use crate::diagnostic::{Analysis, Notice};
use crate::source::{FileId, Location};

/// What two builders say of the same files may be appended: a location is drawn once.
pub struct StructureBuilder<'a> {
    program: &'a Program<'a>,
    structure: Structure,
    notices: Vec<Notice>,
    /// The attributes that are drawn as boxes.
    functions: Vec<AttributeId>,
    /// Those that are drawn as frames, besides the ones that hold something.
    objects: Vec<FormationId>,
    linked: FxHashSet<(AttributeId, AttributeId, Option<FormationId>)>,
    redirected_calls: usize,
    cut_at: Option<FormationId>,
}

impl<'a> StructureBuilder<'a> {
    pub fn new(program: &'a Program<'a>) -> Self {
        Self {
            program,
            structure: Structure { packages: packages(program), ..Structure::default() },
            notices: Vec::new(),
            functions: Vec::new(),
            objects: program.decoration_cycles.concat(),
            linked: FxHashSet::default(),
            redirected_calls: 0,
            cut_at: None,
        }
    }

    /// Draws both ends as functions.
    fn add_call(
        &mut self,
        caller: AttributeId,
        callee: AttributeId,
        site: NodeId,
        for_object: Option<FormationId>,
    ) {
        if self.add_arrow(caller, callee, site, for_object) {
            self.functions.extend([caller, callee]);
            self.objects.extend(for_object);
        }
    }

    /// Tells whether it is new.
    fn add_arrow(
        &mut self,
        caller: AttributeId,
        callee: AttributeId,
        site: NodeId,
        for_object: Option<FormationId>,
    ) -> bool {
        let (program, code) = (self.program, self.program.code);
        let is_new = self.linked.insert((caller, callee, for_object));
        self.structure.calls.extend(is_new.then(|| Call {
            caller: program.location(code[caller].value),
            callee: program.location(code[callee].value),
            site: program.location(site),
            for_object: for_object.map(|object| program.location(code[object].node)),
        }));
        is_new
    }

    pub fn add_attribute_loop(&mut self, steps: &AttributeLoop) {
        for ((from, site), to) in with_successors(steps) {
            self.add_call(from, to, site, None);
        }
    }

    pub fn finish(mut self) -> Analysis {
        let (program, code) = (self.program, self.program.code);
        self.functions.sort_unstable_by_key(|&attribute| code[attribute].value);
        self.functions.dedup();
        let frames = self.frames();
        let place = |object: FormationId| {
            frames[object.index()].then(|| program.location(code[object].node))
        };
        let object = |object: FormationId| {
            Some(Object {
                definition: place(object)?,
                name: program.object_name(object).to_owned(),
                parent: code[object].parent.and_then(place),
            })
        };
        self.structure.objects.extend(code.formation_ids().filter_map(object));
        // In source order an object comes before those inside it.
        let order = |Location { file, span }| (file, span.start, Reverse(span.end));
        self.structure.objects.sort_by_key(|object| order(object.definition));
        let function = |&id: &AttributeId| {
            let (attribute, is_alone) = (&code[id], program.is_in_standard_library(code[id].value));
            Function {
                name: if is_alone {
                    program.step(id, attribute.value).path()
                } else {
                    program.text(attribute.name).to_owned()
                },
                owner: place(attribute.owner).filter(|_| !is_alone),
                definition: program.location(attribute.value),
                is_test: attribute.is_test(),
            }
        };
        self.structure.functions.extend(self.functions.iter().map(function));
        let message = "Too many calls land in redefinitions; some are not drawn";
        self.notices.extend(self.cut_at.map(|object| program.notice(object, message.to_owned())));
        Analysis { structure: self.structure, notices: self.notices, ..Analysis::default() }
    }

    /// By formation. What the standard library holds is drawn without its frames.
    fn frames(&self) -> Vec<bool> {
        let (program, code) = (self.program, self.program.code);
        let mut is_frame = vec![false; code.formations.len()];
        let framed = self
            .functions
            .iter()
            .map(|&it| &code[it])
            .filter(|it| !program.is_in_standard_library(it.value));
        for holder in framed.map(|it| it.owner).chain(self.objects.iter().copied()) {
            for object in code.ancestors(holder).filter(|&object| !code[object].is_file()) {
                if std::mem::replace(&mut is_frame[object.index()], true) {
                    break;
                }
            }
        }
        is_frame
    }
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
