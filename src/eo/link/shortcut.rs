//! The definitions in the runtime's sources that an atom of the core can stand in for.

use super::Image;
use super::native::{Arithmetic, Function, Native};
use crate::eo::data::Class;
use crate::eo::lower::{AttributeId, FormationId};
use crate::eo::name::Name;
use crate::eo::semantics;

/// An atom of the core that can stand in for a definition in the runtime's sources. It takes a
/// fraction of the steps, and works on symbols.
#[derive(Clone, Copy)]
pub struct Shortcut {
    /// The set that holds this one alone.
    pub flag: Shortcuts,
    pub replacement: AttributeId,
}

/// A set of [`Shortcut`]s.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Shortcuts(u64);

impl Shortcuts {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(u64::MAX);
    /// `true`, `false` and their attributes go together.
    pub const BOOLEANS: Self = Self(1);

    pub fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    pub fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

pub fn find(image: &Image) -> Vec<(AttributeId, Shortcut)> {
    let truth = |name| {
        let replacement = image.core.get(name)?;
        Some((image.runtime.get(name)?, Shortcut { flag: Shortcuts::BOOLEANS, replacement }))
    };
    let mut found: Vec<_> = [Name::FALSE, Name::TRUE].into_iter().filter_map(truth).collect();
    let mut flags = (1..u64::BITS).map(|bit| Shortcuts(1 << bit));
    for class in [Class::Bytes, Class::Number, Class::I64, Class::Text] {
        let Some((source, core)) = image.runtime.class(class).zip(image.core.class(class)) else {
            continue;
        };
        for replacement in image[core].attributes() {
            if let Some(member) =
                semantics::find(image, [source], image[replacement].name).0.found()
                && let Some((long, short)) =
                    image.formation(member).zip(image.formation(replacement))
                && can_replace(image, long, short)
                && let Some(flag) = flags.next()
            {
                found.push((member, Shortcut { flag, replacement }));
            }
        }
    }
    found
}

fn can_replace(image: &Image, long: FormationId, short: FormationId) -> bool {
    // The core's `power` gives only exact results.
    let power = Native::Function(Function::Number(Arithmetic::Power));
    let is_on_tuples =
        |it: AttributeId| matches!(image[it].name, Name::PRINTF | Name::SPLIT | Name::JOINED);
    image.built_in(long).atom.is_none()
        && image
            .built_in(short)
            .atom
            .map_or(image[short].binding.is_some_and(is_on_tuples), |atom| atom != power)
        && image[long].voids - u32::from(image[long].takes_receiver) <= image[short].voids
}
