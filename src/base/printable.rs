//! Keeps users' text from steering a terminal, breaking a line or reordering what stands beside it.

use std::borrow::Cow;

/// Whether `character` does something instead of showing something.
pub fn is_control(character: char) -> bool {
    let separates_lines = matches!(character, '\u{2028}' | '\u{2029}');
    let sets_direction = matches!(
        character,
        '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}'
    );
    let is_no_character = matches!(character, '\u{fffe}' | '\u{ffff}');
    character.is_control() || separates_lines || sets_direction || is_no_character
}

/// `text` with each control character spelt out, as in `\n` or `\u{1b}`.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_control) {
        return Cow::Borrowed(text);
    }
    let mut spelt = String::with_capacity(text.len());
    for character in text.chars() {
        if is_control(character) {
            spelt.extend(character.escape_default());
        } else {
            spelt.push(character);
        }
    }
    Cow::Owned(spelt)
}

/// `text`, or its two ends around an ellipsis if it has more than `most` characters.
pub fn shortened(text: &str, most: usize) -> Cow<'_, str> {
    if text.chars().nth(most).is_none() {
        return Cow::Borrowed(text);
    }
    let half = most.saturating_sub(1) / 2;
    let head: usize = text.chars().take(half).map(char::len_utf8).sum();
    let tail: usize = text.chars().rev().take(half).map(char::len_utf8).sum();
    Cow::Owned(format!("{}…{}", &text[..head], &text[text.len() - tail..]))
}

/// `text` as one word of a POSIX shell.
pub fn shell_word(text: &str) -> String {
    let is_plain = |it: char| it.is_ascii_alphanumeric() || "-_./=".contains(it);
    if text.chars().all(is_plain) {
        text.to_owned()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

#[cfg(test)]
mod tests {
    use super::{printable, shortened};

    #[test]
    fn control_characters_are_spelt_out() {
        assert_eq!(printable("a\x1b[2J\n\u{202e}\u{9b}"), r"a\u{1b}[2J\n\u{202e}\u{9b}");
        assert_eq!(printable(r#"дитя "1" \ %"#), r#"дитя "1" \ %"#);
    }

    #[test]
    fn long_text_keeps_its_ends() {
        assert_eq!(shortened("абвгдеж", 7), "абвгдеж");
        assert_eq!(shortened("абвгдеж", 5), "аб…еж");
    }
}
