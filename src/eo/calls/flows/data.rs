//! Follows data as the runtime's own objects, so that a view can tell a string's `length` from a tuple's.

use rustc_hash::{FxHashMap, FxHashSet};

use super::solver::{Place, Solver, Use};
use super::{Applied, Flow};
use crate::eo::calls::{Operation, Program};
use crate::eo::data::Class;
use crate::eo::link::native::{Access, Native};
use crate::eo::lower::{ApplicationId, AttributeId, Body, FormationId, Mark, NodeId, Op};
use crate::eo::name::Name;
use crate::eo::{runtime, semantics};

/// What the solver needs to know of a runtime whose sources are among the files.
pub struct Data {
    classes: [Option<FormationId>; Class::COUNT],
    tuple: Option<FormationId>,
    /// What each atom gives, where that is one kind of object.
    results: FxHashMap<FormationId, FormationId>,
    /// The runtime's functions that only stand for their result. Listed, they would crowd every set.
    transparent: FxHashSet<FormationId>,
    /// The applications whose result is applied again.
    curried: FxHashSet<NodeId>,
    /// The tuples that `seq` and `switch` take apart at once. Their items meet no others.
    unpacked: FxHashSet<NodeId>,
}

impl Data {
    pub fn new(program: &Program<'_>) -> Self {
        let code = program.code;
        let mut classes = [None; Class::COUNT];
        for (class, names) in runtime::CLASSES {
            classes[class as usize] = names.iter().find_map(|name| program.runtime_object(name));
        }
        let tuple = ["tuple", "array"].iter().find_map(|name| program.runtime_object(name));
        let is_from_outside = |it: &(NodeId, Name)| !matches!(code[it.0].op, Op::Scope(..));
        let dispatches = code.node_ids().filter_map(|it| code.dispatch(it));
        let taken: FxHashSet<_> = dispatches.filter(is_from_outside).map(|it| it.1).collect();
        let of_runtime =
            code.formation_ids().filter(|&it| program.file(code[it].node).is_in_runtime);
        let is_transparent = |&it: &FormationId| {
            let mut attributes = code[it].attributes().map(|it| &code[it]);
            code[it].binding.is_some_and(|it| code[it].is_named_value())
                && !code[it].is_extended
                && !classes.contains(&Some(it))
                && attributes.all(|it| {
                    it.is_private() || it.name == Name::DECORATEE || !taken.contains(&it.name)
                })
        };
        let unpacked = code.application_ids().flat_map(|it| unpacked_by(program, it));
        let mut data = Self {
            transparent: of_runtime.clone().filter(is_transparent).collect(),
            curried: code.applications.iter().map(|it| code.bare(it.head)).collect(),
            unpacked: unpacked.map(|it| code[it].node).collect(),
            results: FxHashMap::default(),
            classes,
            tuple,
        };
        let atoms = of_runtime.filter(|&it| code[it].body == Body::Atom);
        data.results = atoms.filter_map(|it| Some((it, data.result_of(program, it)?))).collect();
        data
    }

    /// The objects that literals are.
    pub fn of_literals(&self) -> impl Iterator<Item = FormationId> {
        let classes = [Class::Number, Class::Integer, Class::Text, Class::Bool, Class::Bytes];
        classes.into_iter().filter_map(|it| self.classes[it as usize]).chain(self.tuple)
    }

    pub fn result(&self, atom: FormationId) -> Option<FormationId> {
        self.results.get(&atom).copied()
    }

    /// By its signature, as in `[] > size /Q.number`, or else by what the machine knows.
    fn result_of(&self, program: &Program<'_>, atom: FormationId) -> Option<FormationId> {
        let header = program.source_text(program.code[atom].node).lines().next()?;
        let path = header.rsplit_once(" /").map(|it| it.1.trim().trim_start_matches("Q."));
        let declared = path.and_then(|path| {
            let mut names = path.trim_start_matches("org.eolang.").split('.');
            let first = program.runtime_object(names.next()?)?;
            names.try_fold(first, |object, name| {
                let member = program.find(object, program.world.names.get(name)?).found()?;
                program.code.formation(member)
            })
        });
        declared.or_else(|| match program.native(atom)? {
            Native::Function(function) => self.classes[function.result() as usize],
            Native::OfArguments(_) => self.classes[Class::Number as usize],
            Native::Dataized => self.classes[Class::Bytes as usize],
            _ => None,
        })
    }
}

/// The tuples that stand in a `seq` or a `switch`.
fn unpacked_by(program: &Program<'_>, application: ApplicationId) -> Vec<ApplicationId> {
    let code = program.code;
    let tuple = |&node: &NodeId| {
        code.application(node).filter(|&it| code[code[it].head].op == Op::Runtime(Name::TUPLE))
    };
    let Some(outer) = code.arguments(application).first().and_then(tuple) else {
        return Vec::new();
    };
    match program.last_name(code[application].head) {
        Some(Name::SEQ) => vec![outer],
        Some(Name::SWITCH) => {
            code.arguments(outer).iter().filter_map(tuple).chain([outer]).collect()
        }
        _ => Vec::new(),
    }
}

impl Solver<'_> {
    fn add_object(&mut self, place: Place, object: Option<FormationId>) {
        let object = object.map(|it| Flow::Object(Applied::whole(self.code, it)));
        self.add(place, object.unwrap_or(Flow::Outside));
    }

    /// Gives the classes the arguments that the compiler does, and `malloc`'s callback its chunk.
    pub fn seed_data(&mut self, data: &Data) {
        let code = self.code;
        let [bytes, number, text, long] = [Class::Bytes, Class::Number, Class::Text, Class::I64]
            .map(|it| data.classes[it as usize]);
        for (object, slot, argument) in [
            (number, 0, bytes),
            (text, 0, bytes),
            (long, 0, bytes),
            (data.tuple, 0, data.tuple),
            (data.tuple, 2, number),
        ] {
            if let Some(void) = object.and_then(|it| code[it].void(slot)) {
                self.add_object(code[void].value.into(), argument);
            }
        }
        let allocates =
            |&&it: &&FormationId| self.program.native(it) == Some(Native::Memory(Access::Allocate));
        let callback = data.results.keys().find(allocates).and_then(|&it| code[it].void(1));
        if let Some((callback, chunk)) = callback.zip(self.program.runtime_object("chunk")) {
            self.watch(code[callback].value.into(), Use::CallWith(chunk));
        }
    }

    /// Tells whether `node` is data.
    pub fn add_data(&mut self, data: &Data, node: NodeId) -> bool {
        let (code, place) = (self.code, Place::from(node));
        match code[node].op {
            Op::Literal(datum) => self.add_object(place, data.classes[datum.class as usize]),
            Op::Marked { mark: Mark::Bytes, .. } => {
                self.add_object(place, data.classes[Class::Bytes as usize])
            }
            Op::Runtime(Name::TRUE | Name::FALSE | Name::OLD_TRUE | Name::OLD_FALSE) => {
                self.add_object(place, data.classes[Class::Bool as usize]);
            }
            Op::Runtime(Name::TUPLE) => self.add_object(place, data.tuple),
            Op::Runtime(name)
                if name != Name::CAGE
                    && let Some(global) = self.program.runtime_global(name) =>
            {
                self.watch_node(code[global].value, Use::Value(place));
            }
            Op::Application(it) if code[code[it].head].op == Op::Runtime(Name::TUPLE) => {
                self.add_object(place, data.tuple);
                // The second void attribute is the last item, whatever a release calls it.
                let item = data.tuple.and_then(|it| code[it].void(1));
                let usage = item.map_or(Use::Expose(None), |it| Use::Value(code[it].value.into()));
                if !data.unpacked.contains(&node) {
                    code.arguments(it).iter().for_each(|&it| self.watch_node(it, usage));
                }
            }
            _ => return false,
        }
        true
    }

    /// Follows an application without the arguments meeting those of all others in `function`. Tells
    /// whether it could.
    pub fn apply_in_place(
        &mut self,
        data: &Data,
        function: FormationId,
        application: ApplicationId,
    ) -> bool {
        let (code, result) = (self.code, Place::from(self.code[application].node));
        let is_fold = code[function]
            .binding
            .is_some_and(|it| matches!(code[it].name, Name::REDUCED | Name::REDUCEDI))
            && code[function].extends == data.tuple
            && !self.program.is_checked(code[function].node);
        match *code.arguments(application) {
            // `string x` offers what `x` does only as bytes.
            [_] if data.classes.contains(&Some(function))
                && data.classes[Class::Bool as usize] != Some(function) =>
            {
                self.add_object(result, Some(function));
            }
            _ if let Operation::If { then, otherwise, .. } =
                self.program.operation(application)
                && self.program.file(code[function].node).is_in_runtime =>
            {
                [then, otherwise]
                    .into_iter()
                    .for_each(|it| self.watch_node(it, Use::Value(result)));
            }
            [start, step] if is_fold => {
                self.watch_node(start, Use::Value(result));
                self.watch_node(step, Use::Fold(result));
            }
            _ => return false,
        }
        true
    }

    pub fn fold(&mut self, data: &Data, step: Applied, total: Place) {
        let code = self.code;
        let mut free = code
            .voids(step.formation)
            .filter(|&it| step.is_free(code[it].slot))
            .map(|it| Place::from(code[it].value));
        let item = data.tuple.and_then(|it| code[it].void(1)).map(|it| code[it].value.into());
        for (argument, void) in [Some(total), item].into_iter().flatten().zip(free.by_ref()) {
            self.watch(argument, Use::Value(void));
        }
        free.next()
            .into_iter()
            .for_each(|index| self.add_object(index, data.classes[Class::Integer as usize]));
        self.add_object(total, Some(step.formation));
    }

    /// Gives an application of the runtime's `function` a closer result than that object, if it can.
    pub fn add_result(
        &mut self,
        data: &Data,
        function: FormationId,
        application: ApplicationId,
    ) -> bool {
        let (code, node) = (self.code, self.code[application].node);
        if !self.program.file(code[function].node).is_in_runtime {
            return false;
        }
        let last = |&tuple: &ApplicationId| code.arguments(tuple).last().copied();
        let chosen: Vec<_> = match (
            self.program.operation(application),
            &unpacked_by(self.program, application)[..],
        ) {
            (Operation::Seq(&[.., last]), _) => vec![last],
            (_, [steps]) => Vec::from_iter(last(steps)),
            (_, [cases @ .., _]) => cases.iter().filter_map(last).collect(),
            _ if self.program.native(function) == Some(Native::Recovered) => {
                code.arguments(application).to_vec()
            }
            _ => {
                return !data.curried.contains(&node)
                    && self.see_through(data, function, node.into());
            }
        };
        chosen.into_iter().for_each(|it| self.watch_node(it, Use::Value(node.into())));
        true
    }

    /// Puts the result of `function` at `place`, if that is all that it stands for.
    pub fn see_through(&mut self, data: &Data, function: FormationId, place: Place) -> bool {
        match (self.code[function].decoratee, data.result(function)) {
            _ if !data.transparent.contains(&function) => return false,
            (Some(decoratee), _) => self.watch_node(decoratee, Use::Value(place)),
            (None, Some(result)) => self.add_object(place, Some(result)),
            (None, None) => return false,
        }
        true
    }

    /// What is not followed may be a literal. That tells something only if one kind has the name.
    pub fn take_from_any_data(&mut self, data: &Data, name: Name, into: Place) {
        let code = self.code;
        let own = |it| Some((it, semantics::select(code, it, name.into()).attribute()?));
        let found: Vec<(_, AttributeId)> = data.of_literals().filter_map(own).collect();
        if let [(class, _)] = found[..] {
            self.take(Applied::whole(code, class), name.into(), into);
        }
    }
}
