//! What a picture says about itself: the kinds of arrows that it has, why its loops exist, and
//! what was cut.

use std::collections::BTreeSet;

use super::drawing::{Drawing, Edge, EdgeKind, NodeId, NodeKind, Origin};
use super::palette;
use crate::base::printable::shortened;
use crate::report::Place;

/// The most remarks of one kind.
const SHOWN: usize = 3;

pub struct Key {
    /// The kind of the arrow, and whether it is on a loop. `None` for a label.
    pub arrow: Option<(EdgeKind, bool)>,
    /// The arrow drawn in characters, or the label.
    pub sample: &'static str,
    pub colour: &'static str,
    pub meaning: &'static str,
}

const STEP: Key = Key {
    arrow: Some((EdgeKind::Call, true)),
    sample: "━━▶",
    colour: palette::LOOP,
    meaning: "step of a loop",
};
const CALL: Key = Key {
    arrow: Some((EdgeKind::Call, false)),
    sample: "──▸",
    colour: palette::MUTED,
    meaning: "calls",
};
const DECORATION: Key = Key {
    arrow: Some((EdgeKind::Decorates, false)),
    sample: "╌╌▷",
    colour: palette::DECORATION,
    meaning: "decorates",
};
const CONDITION: Key =
    Key { arrow: None, sample: "for x", colour: palette::TEXT, meaning: "only when self is x" };

const ITSELF: Key =
    Key {
        arrow: None, sample: "●", colour: palette::DECORATION, meaning: "the object around it"
    };
const TEST: Key = Key { arrow: None, sample: "green", colour: palette::TEST, meaning: "a test" };
const LIBRARY: Key =
    Key { arrow: None, sample: "oval", colour: palette::LIBRARY, meaning: "in a library" };

impl Drawing<'_> {
    /// `has_dots` tells whether the format draws a dot for an object that an arrow enters.
    pub(super) fn keys(&self, has_dots: bool) -> Vec<Key> {
        let is_dot = |&id: &NodeId| {
            self.nodes[id].kind == NodeKind::Object
                && self.shown().any(|(_, it)| it.parent == Some(id))
        };
        let has = |test: fn(&Edge) -> bool| self.edges.iter().any(test);
        let shows = |origin| self.shown().any(|(_, node)| node.origin == origin);
        let keys = [
            (has(|it| it.is_on_loop), STEP),
            (has(|it| !it.is_on_loop && it.kind == EdgeKind::Call), CALL),
            (has(|it| it.kind == EdgeKind::Decorates), DECORATION),
            (has(|it| !it.for_objects.is_empty()), CONDITION),
            (has_dots && self.entered().iter().any(is_dot), ITSELF),
            (shows(Origin::Test), TEST),
            (shows(Origin::Library), LIBRARY),
        ];
        keys.into_iter().filter_map(|(is_used, key)| is_used.then_some(key)).collect()
    }

    /// Lines to stand below the keys.
    pub(super) fn remarks(&self) -> Vec<String> {
        let notices = self.notices.iter().take(SHOWN).map(|notice| {
            let line = format!("{}: {}", Place::of(notice.location, self.sources), notice.message);
            shortened(&line, 400).into_owned()
        });
        let mut remarks: Vec<_> = self.causes().into_iter().chain(notices).collect();
        if self.notices.len() > SHOWN {
            remarks.push(format!("`odin analyze` lists all {} notices.", self.notices.len()));
        }
        if self.size() == 0 {
            remarks.push("There is nothing to draw.".to_owned());
        }
        remarks
    }

    /// A sentence on each redefinition that closes a loop, unless they are too many to read.
    fn causes(&self) -> Vec<String> {
        let closing =
            self.edges.iter().filter(|edge| edge.is_on_loop && !edge.for_objects.is_empty());
        let causes = closing.filter_map(|edge| {
            let (caller, callee) = (&self.nodes[edge.from], &self.nodes[edge.to]);
            let holder = &self.nodes[callee.parent?].path;
            Some(format!(
                "{holder} redefines {}, so the call in {} lands there.",
                callee.name, caller.path
            ))
        });
        let causes = BTreeSet::from_iter(causes);
        if causes.len() <= SHOWN { Vec::from_iter(causes) } else { Vec::new() }
    }
}
