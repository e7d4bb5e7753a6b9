//! "Did you mean …?"

/// The candidate that `word` is most likely a misspelling of.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_WORD: usize = 100;
    let length = word.chars().count();
    if length > LONGEST_WORD {
        return None;
    }
    let tolerance = (length / 3).min(2);
    let letters = letter_set(word);
    candidates
        .into_iter()
        .filter(|&candidate| candidate != word)
        .filter(|candidate| candidate.len().abs_diff(word.len()) <= 2 * tolerance)
        .filter(|candidate| {
            (letter_set(candidate) ^ letters).count_ones() as usize <= 2 * tolerance
        })
        .filter_map(|candidate| {
            let same_letters = candidate.eq_ignore_ascii_case(word);
            let distance = if same_letters { 0 } else { strsim::osa_distance(word, candidate) };
            (distance <= tolerance).then_some((distance, candidate))
        })
        .min()
        .map(|(_, candidate)| candidate)
}

/// Roughly which letters a word holds. An edit changes two at most, which rules most candidates
/// out cheaply.
fn letter_set(word: &str) -> u64 {
    word.chars().fold(0, |set, letter| set | 1 << (u32::from(letter.to_ascii_lowercase()) % 64))
}

#[cfg(test)]
mod tests {
    use super::closest;

    #[test]
    fn suggests_only_near_misses() {
        assert_eq!(closest("parnet", ["child", "parent"]), Some("parent"));
        assert_eq!(closest("Base", ["base", "case"]), Some("base"));
        assert_eq!(closest("b", ["a"]), None);
        assert_eq!(closest("widget", ["parent"]), None);
    }
}
