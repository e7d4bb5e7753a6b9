//! The questions about attributes that an editor has, and no rule.

use rustc_hash::{FxHashMap, FxHashSet};

use super::index::Data;
use crate::eo::calls::{Meaning, Program};
use crate::eo::data::Class;
use crate::eo::lower::{AttributeId, FormationId, NodeId, Op};
use crate::eo::name::Name;
use crate::eo::semantics;

/// How many names are followed on the way to a literal.
const MAX_NAMES: usize = 8;

/// Through how many decoratees a name is looked up.
const MAX_DECORATEES: usize = 1_000;

pub struct Members<'a> {
    program: &'a Program<'a>,
    found: FxHashMap<(FormationId, Name), Vec<AttributeId>>,
}

impl<'a> Members<'a> {
    pub fn new(program: &'a Program<'a>) -> Self {
        Self { program, found: FxHashMap::default() }
    }

    /// What `objects` have under `name`, or inherit through any of their decoratees.
    pub fn find(&mut self, objects: &[FormationId], name: Name) -> Vec<AttributeId> {
        let (mut pending, mut seen, mut found) =
            (objects.to_vec(), FxHashSet::default(), Vec::new());
        while let Some(object) = pending.pop().filter(|_| seen.len() < MAX_DECORATEES) {
            match semantics::select(self.program.code, object, name.into()).attribute() {
                _ if !seen.insert(object) => {}
                Some(attribute) => found.push(attribute),
                None if let Some(known) = self.found.get(&(object, name)) => found.extend(known),
                None => pending.extend(self.program.decoratees(object)),
            }
        }
        if let (&[only], 2..) = (objects, seen.len()) {
            self.found.insert((only, name), found.clone());
        }
        found
    }

    /// What `dispatch` may take. `self.part` is read as the method's own object has it.
    pub fn taken_at(&mut self, dispatch: NodeId, receiver: NodeId, name: Name) -> Vec<AttributeId> {
        let (program, code) = (self.program, self.program.code);
        if let Some((inner, part)) = code.dispatch(receiver)
            && let Some(part) =
                owner_of_self(program, inner).and_then(|it| program.find(it, part).found())
            && let objects @ [_, ..] = program.objects(code[part].value)
        {
            return self.find(objects, name);
        }
        let mut attributes = self.find(program.objects(receiver), name);
        attributes.extend(program.possible_attributes(dispatch));
        attributes
    }
}

/// If `node` is the `self` of a method, the object that defines the method.
pub fn owner_of_self(program: &Program<'_>, node: NodeId) -> Option<FormationId> {
    let Meaning::Void(void) = program.unwrapped(node) else { return None };
    program.code[program.code.method_of_self(void)?].parent
}

/// The kind of data that `node` is, if the text shows that.
pub fn data(program: &Program<'_>, mut node: NodeId) -> Option<Data> {
    let code = program.code;
    for _ in 0..MAX_NAMES {
        node = match code[code.bare(node)].op {
            _ if program.meaning(node) == Meaning::Number => return Some(Data::Number),
            Op::Literal(datum) if datum.class == Class::Text => return Some(Data::String),
            Op::Literal(datum) if datum.class == Class::Bytes => return Some(Data::Bytes),
            Op::Runtime(Name::TUPLE) => return Some(Data::Tuple),
            Op::Dispatch { name: Name::AND | Name::OR | Name::NOT, .. } => return Some(Data::Bool),
            Op::Dispatch { name, .. } if name.is_comparison() => return Some(Data::Bool),
            Op::Attribute(attribute) => code[attribute].value,
            Op::Application(application) => code[application].head,
            _ => return None,
        };
    }
    None
}

/// All that some kind of data has, if `global` is the runtime's object for it. A literal may be in
/// another group than the runtime, so these are listed ahead.
pub fn of_data(program: &Program<'_>, global: AttributeId) -> Vec<(Data, AttributeId)> {
    let code = program.code;
    let is_in_runtime = program.runtime_global(code[global].name) == Some(global);
    let data = Data::named(program.text(code[global].name)).filter(|_| is_in_runtime);
    let Some((data, class)) = data.zip(code.formation(global)) else { return Vec::new() };
    // A literal gives a number or a string its bytes.
    let bytes =
        program.world.names.get("bytes").and_then(|it| code.formation(program.runtime_global(it)?));
    let bytes = bytes.filter(|_| matches!(data, Data::Number | Data::String));
    let chain: Vec<_> =
        [class].iter().chain(program.decoratees(class)).chain(&bytes).copied().collect();
    let own = chain.iter().flat_map(|&it| code[it].attributes()).map(|it| code[it].name);
    let names = super::sorted(own.chain(code.package_members.keys().map(|key| key.1)));
    let nearest = |name: Name| {
        chain.iter().find_map(|&it| semantics::select(code, it, name.into()).attribute())
    };
    names.into_iter().filter_map(nearest).map(|attribute| (data, attribute)).collect()
}
