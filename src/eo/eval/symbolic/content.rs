//! What is known of the bytes of a text that grows: its two ends, some parts, and its alphabet.

use memchr::memmem;

/// A longer end would only make each operation slower.
const LONGEST_END: usize = 96;
const MAX_PARTS: usize = 16;

/// Each field is a fact of its own, so the ends may overlap.
#[derive(Clone, Debug, PartialEq)]
pub struct Content {
    pub prefix: Vec<u8>,
    pub suffix: Vec<u8>,
    /// It holds each of these somewhere.
    parts: Vec<Vec<u8>>,
    /// A bit for each byte that it may hold.
    alphabet: [u128; 2],
}

impl Content {
    pub const ANY: Self = Self {
        prefix: Vec::new(),
        suffix: Vec::new(),
        parts: Vec::new(),
        alphabet: [u128::MAX; 2],
    };

    /// What all `samples` have in common. Only `needles` are tried as parts.
    pub fn common(samples: &[&[u8]], needles: &[Vec<u8>]) -> Self {
        let first = samples[0];
        let shared = |is_shared: &dyn Fn(&[u8], usize) -> bool| {
            let longest = first.len().min(LONGEST_END);
            (0..=longest).rfind(|&size| samples.iter().all(|it| is_shared(it, size))).unwrap_or(0)
        };
        let mut alphabet = [0; 2];
        for &byte in samples.iter().copied().flatten() {
            alphabet[usize::from(byte >> 7)] |= 1 << (byte & 127);
        }
        let is_everywhere = |needle: &&Vec<u8>| samples.iter().all(|it| holds(it, needle));
        Self {
            prefix: first[..shared(&|it, size| it.starts_with(&first[..size]))].to_vec(),
            suffix: tail(first, shared(&|it, size| it.ends_with(tail(first, size)))).to_vec(),
            parts: needles.iter().filter(is_everywhere).cloned().collect(),
            alphabet,
        }
    }

    pub fn without_ends(self) -> Self {
        Self { prefix: Vec::new(), suffix: Vec::new(), ..self }
    }

    /// That of any slice.
    pub fn only_alphabet(&self) -> Self {
        Self { alphabet: self.alphabet, ..Self::ANY }
    }

    /// Then it has as many characters as bytes.
    pub fn is_ascii(&self) -> bool {
        self.alphabet[1] == 0
    }

    /// Whether all that it says follows from `other`.
    pub fn admits(&self, other: &Self) -> bool {
        other.prefix.starts_with(&self.prefix)
            && other.suffix.ends_with(&self.suffix)
            && self.parts.iter().all(|part| other.contains(part) == Some(true))
            && (0..2).all(|half| other.alphabet[half] & !self.alphabet[half] == 0)
    }

    /// `None` if it may or may not.
    pub fn contains(&self, needle: &[u8]) -> Option<bool> {
        let may_hold = |&byte: &u8| self.alphabet[usize::from(byte >> 7)] >> (byte & 127) & 1 == 1;
        if [&self.prefix, &self.suffix].into_iter().chain(&self.parts).any(|it| holds(it, needle)) {
            return Some(true);
        }
        (!needle.iter().all(may_hold)).then_some(false)
    }

    pub fn may_be(&self, bytes: &[u8]) -> bool {
        self.admits(&Self::common(&[bytes], &self.parts))
    }

    /// `is_whole` tells of each whether its ends are all of it.
    pub fn followed_by(&self, next: &Self, is_whole: [bool; 2]) -> Self {
        let seam = [&self.suffix[..], &next.prefix].concat();
        let prefix = if is_whole[0] { &seam } else { &self.prefix };
        let suffix = if is_whole[1] { &seam } else { &next.suffix };
        let parts = [&seam].into_iter().chain(&self.parts).chain(&next.parts);
        Self {
            prefix: prefix[..prefix.len().min(LONGEST_END)].to_vec(),
            suffix: tail(suffix, suffix.len().min(LONGEST_END)).to_vec(),
            parts: parts.filter(|part| !part.is_empty()).take(MAX_PARTS).cloned().collect(),
            alphabet: [0, 1].map(|half| self.alphabet[half] | next.alphabet[half]),
        }
    }
}

pub fn tail(bytes: &[u8], size: usize) -> &[u8] {
    &bytes[bytes.len() - size..]
}

fn holds(bytes: &[u8], needle: &[u8]) -> bool {
    memmem::find(bytes, needle).is_some()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::Content;

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn a_concatenation_is_described_truly(
            [a, b, c, d] in proptest::array::uniform4("[abé]{0,6}"),
            needle in "[abc]{1,2}",
        ) {
            let needles = [needle.clone().into_bytes()];
            let left = Content::common(&[a.as_bytes(), b.as_bytes()], &needles);
            let right = Content::common(&[c.as_bytes(), d.as_bytes()], &needles);
            let both = left.followed_by(&right, [a == b, c == d]);
            for text in [[&*a, &c], [&b, &d], [&a, &d]].map(|parts| parts.concat()) {
                prop_assert!(both.may_be(text.as_bytes()), "{text} {both:?}");
                prop_assert_ne!(both.contains(needle.as_bytes()), Some(!text.contains(&needle)));
            }
        }
    }
}
