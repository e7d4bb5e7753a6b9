//! What each routine of the checked files uses.

use rustc_hash::FxHashSet;

use super::StructureBuilder;
use super::decorations::decorations;
use super::shapes::Shapes;
use crate::diagnostic::structure::{Decoration, Object};
use crate::eo::calls::{Program, Uses};
use crate::eo::inherit::passed_as_self;
use crate::eo::lower::{ApplicationId, AttributeId, Definition, NodeId, Op};
use crate::eo::name::Name;

/// A place, and an attribute that it uses.
pub type Use = (NodeId, AttributeId);

impl StructureBuilder<'_> {
    pub fn add_uses(&mut self) {
        let (program, code) = (self.program, self.program.code);
        let uses = Uses::new(program);
        let all = all_uses(program, &uses);
        let shapes = Shapes::new(program, &all);
        let is_own = |it: AttributeId| !program.is_in_standard_library(code[it].value);
        let formations = code.attribute_ids().filter(|&it| code.formation(it).is_some());
        let mut drawn: FxHashSet<_> =
            formations.filter(|&it| uses.is_routine(it) && is_own(it)).collect();
        let decorated = self.add_decorations(&uses, &shapes);
        for (site, used) in all.into_iter().filter(|&(site, _)| program.is_checked(site)) {
            let Some(ends @ (caller, callee)) = ends_of(program, &uses, (site, used)) else {
                continue;
            };
            if !decorated.contains(&ends) && !is_left_out(program, callee) {
                drawn.extend([caller, callee]);
                for caller in [caller].into_iter().chain(function_of(program, &shapes, ends)) {
                    self.add_arrow(caller, callee, site, None);
                }
            }
        }
        for &attribute in &drawn {
            match code[code[attribute].value].op {
                Op::Formation(it) if is_own(attribute) && shapes.is_object(it) => {
                    self.objects.push(it)
                }
                _ => self.functions.push(attribute),
            }
        }
        self.add_minor_objects(&uses, &drawn);
        self.structure.test_files =
            program.roots().filter_map(|it| program.test_file(it)).collect();
        let message = "Too many objects are passed around; calls through arguments are not drawn";
        let first = program.roots().find(|&it| uses.is_cut() && program.is_checked(code[it].node));
        self.notices.extend(first.map(|root| program.notice(root, message.to_owned())));
    }

    /// Gives the pairs that it has joined, which need no arrow of a call as well.
    fn add_decorations(
        &mut self,
        uses: &Uses<'_>,
        shapes: &Shapes<'_>,
    ) -> FxHashSet<(AttributeId, AttributeId)> {
        let (program, code) = (self.program, self.program.code);
        let mut pairs = FxHashSet::default();
        for (heir, site, base) in decorations(program, uses, shapes) {
            let [decorator, decoratee, site] =
                [code[heir].node, code[base].node, site].map(|it| program.location(it));
            self.structure.decorations.push(Decoration { decorator, decoratee, site });
            pairs.extend(code[heir].binding.zip(code[base].binding));
            self.objects.push(heir);
            match program.is_in_standard_library(code[base].node) {
                true => self.functions.extend(code[base].binding),
                false => self.objects.push(base),
            }
        }
        pairs
    }

    /// The values that no arrow touches. A `>>` value is left out, since it only names a step of its
    /// holder's work.
    fn add_minor_objects(&mut self, uses: &Uses<'_>, drawn: &FxHashSet<AttributeId>) {
        let (program, code) = (self.program, self.program.code);
        let is_minor = |id: &AttributeId| {
            let attribute = &code[*id];
            attribute.is_named_value()
                && !attribute.is_private()
                && uses.is_shown(*id)
                && !drawn.contains(id)
                && program.is_checked(attribute.value)
        };
        let minor = code.attribute_ids().filter(is_minor).map(|id| {
            let (attribute, holder) = (&code[id], &code[code[id].owner]);
            Object {
                name: program.text(attribute.name).to_owned(),
                parent: holder.parent.map(|_| program.location(holder.node)),
                definition: program.location(attribute.value),
            }
        });
        self.structure.minor_objects = minor.collect();
    }
}

/// Every use in the files, the standard library aside.
fn all_uses(program: &Program<'_>, uses: &Uses<'_>) -> Vec<Use> {
    let code = program.code;
    let mut is_skipped = vec![false; code.nodes.len()];
    let mut all = Vec::new();
    // Backwards, a node comes before its parts.
    for node in code.node_ids().rev().filter(|&it| !program.is_in_standard_library(it)) {
        let attributes = if is_skipped[node.index()] { Vec::new() } else { uses.attributes(node) };
        match code[node].op {
            // `inherit` tells where such a call lands, and whether it can run.
            Op::Application(it) if is_call_on_self(program, uses, it) => {
                is_skipped[code.bare(code[it].head).index()] = true
            }
            Op::Application(it) => all.extend(callbacks(program, uses, it).map(|it| (node, it))),
            Op::Dispatch { receiver, .. } => {
                let is_its_own =
                    |&it: &AttributeId| program.meaning(receiver).object() == Some(code[it].owner);
                is_skipped[receiver.index()] = uses.only_leads_the_way(receiver)
                    && (is_skipped[node.index()] || attributes.iter().any(is_its_own));
            }
            _ => {}
        }
        all.extend(attributes.into_iter().map(|it| (node, it)));
    }
    all.reverse();
    all
}

fn is_call_on_self(program: &Program<'_>, uses: &Uses<'_>, application: ApplicationId) -> bool {
    let (code, head) = (program.code, program.code.bare(program.code[application].head));
    let is_method = |it| code.formation(it).is_some_and(|it| code.is_method(it));
    passed_as_self(code, application).is_some_and(|it| program.method_of_self(it).is_some())
        && code.dispatch(head).is_some()
        && uses.attributes(head).into_iter().all(is_method)
}

/// The routines that `application` calls through a void attribute.
fn callbacks(
    program: &Program<'_>,
    uses: &Uses<'_>,
    application: ApplicationId,
) -> impl Iterator<Item = AttributeId> {
    let (code, head) = (program.code, program.code.bare(program.code[application].head));
    // The `if` of a boolean is a void attribute too.
    let is_given = |it: AttributeId| code[it].is_void() && code[it].name != Name::IF;
    let objects = if uses.attributes(head).into_iter().any(is_given) {
        uses.objects(head)
    } else {
        Vec::new()
    };
    let own = objects.into_iter().filter(|&it| !program.is_in_standard_library(code[it].node));
    own.filter_map(|it| code[it].binding).filter(|&it| uses.is_routine(it))
}

/// The caller and the callee. A computed part of a method or of an anonymous object counts for what
/// holds it.
fn ends_of(
    program: &Program<'_>,
    uses: &Uses<'_>,
    (site, used): Use,
) -> Option<(AttributeId, AttributeId)> {
    let (caller, attribute) = (uses.routine_around(site)?, &program.code[used]);
    if uses.is_routine(used) {
        return Some((caller, used));
    }
    let is_computed = attribute.is_named_value() && attribute.definition != Definition::Literal;
    let is_part =
        is_computed && !uses.is_shown(used) && !program.is_in_standard_library(attribute.value);
    let holder = is_part.then(|| uses.routine_around(attribute.value))??;
    (holder != caller).then_some((caller, holder))
}

/// The function whose local `caller` is. It gets the arrow too, so that the program's functions alone
/// show who calls whom.
fn function_of(
    program: &Program<'_>,
    shapes: &Shapes<'_>,
    (caller, callee): (AttributeId, AttributeId),
) -> Option<AttributeId> {
    let (code, holder) = (program.code, program.code[caller].owner);
    let is_local = code.formation(caller).is_none() && !shapes.is_object(holder);
    let is_call = code.formation(callee).is_some() && program.is_checked(code[callee].value);
    code[holder].binding.filter(|_| is_local && is_call)
}

/// Arithmetic and the like would only clutter a picture, unless they are the program's own.
fn is_left_out(program: &Program<'_>, callee: AttributeId) -> bool {
    let name = program.code[callee].name;
    let is_basic = name.is_operator()
        || matches!(
            name,
            Name::IF | Name::AND | Name::OR | Name::NOT | Name::NEG | Name::TRUE | Name::FALSE
        );
    is_basic && !program.is_checked(program.code[callee].value)
}
