//! The program's applications, by what they apply.

use rustc_hash::FxHashMap;

use super::{Meaning, Program, SHORT_WALK};
use crate::eo::name::Name;
use crate::eo::syntax::{ApplicationId, AttributeId, NodeId, ObjectId, Tree};

#[derive(Default)]
pub struct Applications {
    of_object: FxHashMap<ObjectId, Vec<ApplicationId>>,
    /// Those of an attribute of an argument, or of `self`, of which only the name is known.
    of_name: FxHashMap<Name, Vec<ApplicationId>>,
}

impl Applications {
    pub fn new(program: &Program<'_>) -> Self {
        let mut index = Self::default();
        let mut of_voids = Vec::new();
        for application in program.tree.application_ids() {
            let head = program.tree[application].head;
            for &object in program.objects(head) {
                index.of_object.entry(object).or_default().push(application);
            }
            if let Meaning::Void(void) = program.meaning(head) {
                of_voids.push((void, application));
            }
            if program.depends_on_arguments(head)
                && let Some(name) = program.last_name(head)
            {
                index.of_name.entry(name).or_default().push(application);
            }
        }
        let mut passed = Vec::new();
        for (void, application) in of_voids {
            let arguments = index.arguments_for(program, void).into_iter();
            passed
                .extend(arguments.flat_map(|it| program.objects(it)).map(|&it| (it, application)));
        }
        for (object, application) in passed {
            index.of_object.entry(object).or_default().push(application);
        }
        index
    }

    pub fn of(&self, tree: &Tree, object: ObjectId) -> impl Iterator<Item = ApplicationId> {
        let name = tree[object].binding.map(|binding| tree[binding].name);
        let by_name = name.and_then(|name| self.of_name.get(&name));
        self.of_object.get(&object).into_iter().chain(by_name).flatten().copied()
    }

    /// The first arguments that reach `void`, directly or through other void attributes.
    fn arguments_for(&self, program: &Program<'_>, void: AttributeId) -> Vec<NodeId> {
        let (mut pending, mut arguments) = (vec![void], Vec::new());
        while let Some(void) = pending.pop() {
            let owner = program.tree[void].owner;
            for application in self.of(&program.tree, owner).take(SHORT_WALK - arguments.len()) {
                let mut bindings = program.bindings(application, owner, |_| true);
                let Some((_, argument)) = bindings.find(|binding| binding.0 == void) else {
                    continue;
                };
                arguments.push(argument);
                if let Meaning::Void(outer) = program.meaning(argument) {
                    pending.push(outer);
                }
            }
        }
        arguments
    }
}
