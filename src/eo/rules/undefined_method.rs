//! `undefined-method`: a method calls a method that its object lacks.

use std::cell::LazyCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::similar;
use crate::diagnostic::{Finding, Rule};
use crate::eo::calls::{Meaning, Operation, Program, Reach};
use crate::eo::inherit::{Call, CallId, Callee, Hierarchy, Router, Table};
use crate::eo::lower::{AttributeId, FormationId, Op};
use crate::eo::name::Name;
use crate::eo::semantics::Lookup;

/// Without `reach` every call counts.
pub fn check(hierarchy: &Hierarchy<'_>, reach: Option<&Reach<'_>>) -> Vec<Finding> {
    let Hierarchy { program, calls, .. } = *hierarchy;
    let mut lookups = Lookups::default();
    if hierarchy.has_closed_object() {
        hierarchy.for_each_table(|table| lookups.visit(table));
    }
    let of_wrappers = LazyCell::new(|| methods_of_wrappers(program));
    let mut router = Router::new(program, calls, reach);
    let mut findings = Vec::new();
    for (index, call) in calls.all().iter().enumerate() {
        let id = CallId::new(index);
        let (lacking, name) = match (call.callee, program.code[call.caller].parent) {
            (Callee::Missing(..), _) if is_supplied_by_a_decorator(program, call) => continue,
            (Callee::Missing(object, name), _) => (object, name),
            (Callee::Late(name), Some(owner))
                if lookups.missing.contains(&id) && !lookups.found.contains(&id) =>
            {
                (owner, name)
            }
            _ => continue,
        };
        let may_be_supplied = program.world.index.is_doubtful(name)
            || other_self_may_have(program, call)
            || of_wrappers.contains(&name);
        if !may_be_supplied && router.can_run(call) {
            findings.push(finding(
                program,
                call,
                lacking,
                name,
                findings.len() < similar::MAX_SUGGESTIONS,
            ));
        }
    }
    findings
}

/// The methods of objects that decorate whatever they are given, which may be any caller.
fn methods_of_wrappers(program: &Program<'_>) -> FxHashSet<Name> {
    let code = program.code;
    let wraps = |&object: &FormationId| matches!(program.decoratee(object), Some(Meaning::Void(_)));
    let attributes =
        code.formation_ids().filter(wraps).flat_map(|object| code[object].attributes());
    let holds_method =
        |&id: &AttributeId| program.objects(code[id].value).iter().any(|&it| code.is_method(it));
    attributes.filter(holds_method).map(|id| code[id].name).collect()
}

fn is_supplied_by_a_decorator(program: &Program<'_>, call: &Call) -> bool {
    let Op::Application(application) = program.code[call.node].op else { return false };
    program.is_supplied_by_a_decorator(program.code.bare(program.code[application].head))
}

/// Whether the call may be on another object than the caller's own: one that the files pass as
/// `self`, or an instance. The translator from Java puts a constructor beside the object that it
/// sets up, and a constructor gives back its `self`.
fn other_self_may_have(program: &Program<'_>, call: &Call) -> bool {
    let code = program.code;
    let (Some(class), Some(own_self), Some(name)) =
        (code[call.caller].parent, code.voids(call.caller).next(), call.callee.late_name())
    else {
        return false;
    };
    let result = code[call.caller].decoratee.map(|result| match code[result].op {
        Op::Application(steps) if let Operation::Seq(&[.., last]) = program.operation(steps) => {
            last
        }
        _ => result,
    });
    let is_constructor = result.is_some_and(|it| program.unwrapped(it) == Meaning::Void(own_self));
    let instances = code[class].attributes().flat_map(|id| program.objects(code[id].value));
    let mut instances = instances.filter(|&&instance| !code.is_method(instance));
    is_constructor && instances.any(|&it| !matches!(program.find(it, name), Lookup::Missing))
        || program.may_have(code[own_self].value, name)
}

/// Which calls on `self` find their method.
///
/// An object may be visited under several chains of decoratees. One that has the method is enough.
#[derive(Default)]
struct Lookups {
    missing: FxHashSet<CallId>,
    found: FxHashSet<CallId>,
    /// The missing calls to each name, with their object, for an heir to supply.
    waiting: FxHashMap<Name, Vec<(CallId, FormationId)>>,
}

impl Lookups {
    fn visit(&mut self, table: &Table<'_>) {
        let hierarchy = table.hierarchy;
        let code = hierarchy.program.code;
        let object = table.object();
        let may_have_more = table.is_open() || table.has_choice() && hierarchy.is_cut();
        for attribute in code[object].attributes() {
            // This attribute supplies the waiting calls of decoratees. The others are out of scope.
            let waiting = self.waiting.remove(&code[attribute].name).into_iter().flatten();
            self.found.extend(
                waiting.filter(|&(_, caller)| table.depth(caller).is_some()).map(|(call, _)| call),
            );
        }
        // The `self` of a method is unknown if it is top-level, unnamed, or a method's result.
        if code[object].parent.is_none() || code.is_method(object) {
            return;
        }
        let named = code[object]
            .attributes()
            .filter(|&id| code[id].is_nameable() && code[id].name != Name::DECORATEE);
        let methods = named.filter_map(|attribute| hierarchy.own_calling_method(attribute));
        for method in methods {
            let may_have_more = may_have_more || hierarchy.is_borrowed(method);
            for call in hierarchy.calls.ids(method) {
                let Callee::Late(name) = hierarchy.calls.get(call).callee else { continue };
                if !may_have_more && table.definitions(name).next().is_none() {
                    self.missing.insert(call);
                    self.waiting.entry(name).or_default().push((call, object));
                } else if table.has_choice() {
                    self.found.insert(call);
                }
            }
        }
    }
}

fn finding(
    program: &Program<'_>,
    call: &Call,
    lacking: FormationId,
    name: Name,
    suggests: bool,
) -> Finding {
    let method = program.text(name);
    let caller =
        program.code[call.caller].parent.map(|owner| program.path(owner)).unwrap_or_default();
    let message = format!(
        "Method \"{method}\" was called from the object \"{caller}\", although it is not defined \
         there"
    );
    let lacking_path = program.path(lacking);
    let location = program.location(call.node);
    let finding = Finding::new(Rule::UndefinedMethod, location, message)
        .with_label(location, format!("`{lacking_path}` has no `{method}`"));
    let written = program.name_span(call.node);
    let finding = match suggests.then(|| similar::attribute(program, lacking, name)).flatten() {
        Some(similar) if program.text_at(call.node, written) == method => {
            finding.with_suggestion(written, &similar)
        }
        // The call goes through a local name, so the slip is elsewhere.
        Some(similar) => finding.with_help(format!("Did you mean `{similar}`?")),
        None => finding.with_help(format!(
            "Define `{method}` in `{lacking_path}`, or let `{lacking_path}` decorate an object \
             that has it."
        )),
    };
    Finding { object: Some(caller), ..finding }
}
