//! A decorator's redefinitions, the methods that those may affect, and what is found about them.

use super::Problem;
use super::uses::Uses;
use crate::eo::calls::{Meaning, Program};
use crate::eo::eval::trial::{Failure, Spelled};
use crate::eo::inherit::Lineage;
use crate::eo::lower::{AttributeId, AttributeRole, FormationId, NodeId};
use crate::eo::name::Name;

/// How many names that lead to one redefinition are followed, the nearest first.
const MAX_AFFECTED: usize = 64;

pub struct Defect {
    pub problem: Problem,
    pub redefinition: AttributeId,
    /// The application that gives the decorator its arguments, if it takes any.
    pub application: Option<NodeId>,
    /// The call that shows it best.
    pub call: FailingCall,
    /// The other methods that it affects.
    pub others: Vec<AttributeId>,
}

pub struct FailingCall {
    /// As the decorator has it, or inherits it.
    pub method: AttributeId,
    /// The object that accepts the arguments, or whose method is pasted.
    pub base: FormationId,
    pub spelled: Spelled,
    pub failure: Failure,
}

pub struct Decorator<'a> {
    pub program: &'a Program<'a>,
    pub uses: &'a Uses<'a>,
    pub lineage: &'a Lineage,
    pub redefinitions: Vec<AttributeId>,
    /// The methods that may both fail and reach a redefinition. Its own come first.
    pub methods: Vec<AttributeId>,
}

impl<'a> Decorator<'a> {
    /// `None` if there is nothing to run, or nowhere to report it.
    pub fn new(program: &'a Program<'a>, uses: &'a Uses<'a>, lineage: &'a Lineage) -> Option<Self> {
        let code = program.code;
        let mut places =
            lineage.applications.iter().take(1).chain([&code[lineage.decorator()].node]);
        if !places.any(|&node| program.is_checked(node)) {
            return None;
        }
        let redefinitions: Vec<_> = redefinitions(program, lineage).collect();
        let names = redefinitions.iter().flat_map(|&it| affected(program, uses, lineage, it));
        let mut methods: Vec<_> = names
            .filter(|&name| uses.may_fail(name))
            .filter_map(|name| lineage.find(program, name, 0))
            .filter(|&(_, attribute)| arity(program, attribute).is_some())
            .collect();
        methods.sort_unstable();
        methods.dedup();
        let methods: Vec<_> = methods.into_iter().map(|(_, attribute)| attribute).collect();
        (!methods.is_empty()).then_some(Self { program, uses, lineage, redefinitions, methods })
    }

    /// The nearest definition of the name of `attribute`, at `level` or beyond.
    pub fn namesake(&self, attribute: AttributeId, level: usize) -> Option<(usize, AttributeId)> {
        self.lineage.find(self.program, self.program.code[attribute].name, level)
    }

    /// `None` if there are no `calls`.
    pub fn defect(
        &self,
        problem: Problem,
        redefinition: AttributeId,
        calls: impl IntoIterator<Item = FailingCall>,
    ) -> Option<Defect> {
        let mut calls: Vec<_> = calls.into_iter().collect();
        calls.sort_by_key(|call| (call.method != redefinition, call.failure.calls.len()));
        let mut calls = calls.into_iter();
        Some(Defect {
            problem,
            redefinition,
            application: self.lineage.applications.first().copied(),
            call: calls.next()?,
            others: calls.map(|call| call.method).collect(),
        })
    }
}

/// The decorator's attributes that take the place of inherited ones.
pub fn redefinitions(
    program: &Program<'_>,
    lineage: &Lineage,
) -> impl Iterator<Item = AttributeId> {
    let code = program.code;
    code[lineage.decorator()].attributes().filter(move |&id| {
        let attribute = &code[id];
        attribute.is_nameable()
            && !attribute.is_void()
            && attribute.name != Name::DECORATEE
            && lineage.find(program, attribute.name, 1).is_some()
    })
}

/// The name of `redefinition`, and those of the lineage's attributes that may lead to it.
fn affected(
    program: &Program<'_>,
    uses: &Uses<'_>,
    lineage: &Lineage,
    redefinition: AttributeId,
) -> Vec<Name> {
    let mut names = vec![program.code[redefinition].name];
    let mut next = 0;
    while let Some(&name) = names.get(next) {
        for user in lineage.objects.iter().flat_map(|&object| uses.users(object, name)) {
            if names.len() == MAX_AFFECTED {
                return names;
            }
            let user = program.code[user].name;
            names.extend((!names.contains(&user)).then_some(user));
        }
        next += 1;
    }
    names
}

/// The method that `attribute` is or names.
pub fn method(program: &Program<'_>, attribute: AttributeId) -> Option<FormationId> {
    let code = program.code;
    match program.meaning(code[attribute].value) {
        Meaning::Object(object) if code.is_method(object) => Some(object),
        _ => None,
    }
}

/// How many arguments follow `self`, if `attribute` is a method that takes a fixed number.
pub fn arity(program: &Program<'_>, attribute: AttributeId) -> Option<u32> {
    let code = program.code;
    let mut voids = code.voids(method(program, attribute)?).skip(1);
    voids.try_fold(0, |count, void| (code[void].role == AttributeRole::Void).then_some(count + 1))
}
