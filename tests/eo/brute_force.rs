//! The search against one that lists every loop of every object.

use std::collections::BTreeSet;

use odin::{Options, Rule, Source};
use proptest::prelude::*;

use crate::check::{seeded, steps};

const METHODS: usize = 5;

/// An object and the index of a method name.
type Method = (usize, usize);

#[derive(Clone, Debug)]
pub struct Object {
    /// The index of an earlier object.
    decoratee: Option<usize>,
    /// For each name, the names that the object's own method calls.
    methods: Vec<Option<Vec<usize>>>,
}

pub fn hierarchies() -> impl Strategy<Value = Vec<Object>> {
    let method = prop::option::weighted(0.55, prop::collection::vec(0..METHODS, 0..3));
    let object = (
        prop::option::weighted(0.85, any::<prop::sample::Index>()),
        prop::collection::vec(method, METHODS),
    );
    prop::collection::vec(object, 1..7).prop_map(|objects| {
        let place = |(at, (decoratee, methods)): (usize, (Option<prop::sample::Index>, _))| {
            Object { decoratee: decoratee.filter(|_| at > 0).map(|index| index.index(at)), methods }
        };
        objects.into_iter().enumerate().map(place).collect()
    })
}

/// The text of the object at `index`. Its name is `o1`, and its methods are `m0` and so on.
pub fn text_of(index: usize, object: &Object) -> String {
    let mut text = format!("[] > o{index}\n");
    text.extend(object.decoratee.map(|decoratee| format!("  o{decoratee} > @\n")));
    for (name, calls) in object.methods.iter().enumerate() {
        let Some(calls) = calls else { continue };
        text += &format!("  [self] > m{name}\n    seq > @\n");
        text.extend(calls.iter().map(|callee| format!("      self.m{callee} self\n")));
        text += "      0\n";
    }
    text
}

fn decoratees(objects: &[Object], object: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(object), |&heir| objects[heir].decoratee)
}

/// Every loop of `object` that crosses objects, starting with its least method.
fn all_loops(objects: &[Object], object: usize) -> BTreeSet<Vec<Method>> {
    let target = |name: usize| {
        decoratees(objects, object)
            .find(|&owner| objects[owner].methods[name].is_some())
            .map(|owner| (owner, name))
    };
    let mut paths: Vec<Vec<Method>> =
        (0..METHODS).filter_map(target).map(|method| vec![method]).collect();
    let mut loops = BTreeSet::new();
    while let Some(path) = paths.pop() {
        let (owner, name) = path[path.len() - 1];
        for next in
            objects[owner].methods[name].iter().flatten().filter_map(|&callee| target(callee))
        {
            if next == path[0] && path.iter().any(|method| method.0 != next.0) {
                loops.insert(path.clone());
            } else if next > path[0] && !path.contains(&next) {
                paths.push([&path[..], &[next]].concat());
            }
        }
    }
    loops
}

fn crossings(methods: &[Method]) -> Vec<(Method, Method)> {
    let calls = methods.iter().copied().zip(methods.iter().copied().cycle().skip(1));
    calls.filter(|(caller, callee)| caller.0 != callee.0).collect()
}

fn shortest_through(loops: &BTreeSet<Vec<Method>>, call: (Method, Method)) -> Vec<&Vec<Method>> {
    let through: Vec<_> =
        loops.iter().filter(|methods| crossings(methods).contains(&call)).collect();
    let least = through.iter().map(|methods| methods.len()).min();
    through.into_iter().filter(|methods| Some(methods.len()) == least).collect()
}

fn parsed(step: &str) -> Method {
    let (object, method) = step[1..].split_once(".m").unwrap();
    (object.parse().unwrap(), method.parse().unwrap())
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_search_agrees_with_brute_force(objects in hierarchies()) {
        let program: String = objects.iter().enumerate().map(|(index, object)| text_of(index, object)).collect();
        let mut options = Options::default();
        options.select = Some(vec![Rule::MutualRecursion]);
        let report = odin::analyze([Source::new("main.eo", program)], &options);
        let loops: Vec<_> = (0..objects.len()).map(|object| all_loops(&objects, object)).collect();

        let mut reported = BTreeSet::new();
        for finding in report.findings() {
            let object: usize = finding.object.as_ref().unwrap()[1..].parse().unwrap();
            let mut methods: Vec<_> = steps(finding).iter().map(|step| parsed(step)).collect();
            let least = (0..methods.len()).min_by_key(|&at| methods[at]).unwrap();
            methods.rotate_left(least);
            let is_shortest = |&call: &_| shortest_through(&loops[object], call).contains(&&methods);
            prop_assert!(crossings(&methods).iter().any(is_shortest), "{report}");
            let having = (0..objects.len()).filter(|&other| loops[other].contains(&methods));
            let having: Vec<_> = having.map(|other| format!("o{other}")).collect();
            prop_assert_eq!(having, [&[format!("o{object}")], &finding.inherited_by[..]].concat());
            prop_assert!(reported.insert(methods), "reported twice: {report}");
        }
        for (object, loops) in loops.iter().enumerate() {
            for call in loops.iter().flat_map(|methods| crossings(methods)) {
                let shortest = shortest_through(loops, call);
                let is_new = shortest.iter().all(|methods| methods.iter().any(|method| method.0 == object));
                prop_assert!(!is_new || shortest.iter().any(|&methods| reported.contains(methods)), "{call:?}: {report}");
            }
        }
    }
}
