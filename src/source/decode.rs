//! From bytes, however they were saved, to the one form of text that the parsers read.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

const BYTE_ORDER_MARK: char = '\u{feff}';
const NO_BREAK_SPACES: [char; 3] = ['\u{a0}', '\u{2007}', '\u{202f}'];

/// How many bytes are enough to guess an encoding from.
const SAMPLE: usize = 64 << 10;

/// The text as [`SourceFile::text`](super::SourceFile::text) has it, or `None` for a binary file.
/// UTF-8 that needs no change is not copied.
pub fn decode(bytes: Vec<u8>) -> Option<String> {
    let has_nul = memchr::memchr(0, &bytes).is_some();
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    let text = match marked.filter(|&encoding| encoding != UTF_8) {
        Some(utf_16) => from_utf_16(&bytes, utf_16)?,
        None if has_nul => from_utf_16(&bytes, unmarked_utf_16(&bytes)?)?,
        None => String::from_utf8(bytes).unwrap_or_else(|error| from_legacy(error.as_bytes())),
    };
    Some(normalize(text))
}

fn from_utf_16(bytes: &[u8], encoding: &'static Encoding) -> Option<String> {
    let (text, _) = encoding.decode_without_bom_handling(bytes);
    (!text.contains('\0')).then(|| text.into_owned())
}

/// Code is largely ASCII, so in UTF-16 the high byte of most pairs is zero and the low one is not.
fn unmarked_utf_16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = || bytes.chunks_exact(2).take(SAMPLE);
    let zeros = |side: usize| pairs().filter(|pair| pair[side] == 0).count();
    let is_high =
        |side: usize| zeros(side) * 4 > pairs().len() && zeros(1 - side) * 8 < zeros(side);
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find_map(|(side, encoding)| is_high(side).then_some(encoding))
}

fn from_legacy(bytes: &[u8]) -> String {
    let telling_lines =
        bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii());
    let sample: Vec<u8> = telling_lines.flatten().copied().take(SAMPLE).collect();
    let encoding = if is_damaged_utf_8(&sample) { UTF_8 } else { code_page(&sample) };
    // A UTF-8 byte-order mark overrides the guess.
    encoding.decode(bytes).0.into_owned()
}

/// One stray byte, pasted into a comment, must not garble the names in the rest of the file.
fn is_damaged_utf_8(bytes: &[u8]) -> bool {
    let (mut sound, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|character| !character.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    sound > stray
}

fn code_page(sample: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, sample.len() < SAMPLE);
    detector.guess(None, Utf8Detection::Deny)
}

fn normalize(mut text: String) -> String {
    if memchr::memchr(b'\r', text.as_bytes()).is_some() {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    if !text.is_ascii() {
        // Files that were joined have a byte-order mark in the middle too.
        if text.contains(BYTE_ORDER_MARK) {
            text = text.replace(BYTE_ORDER_MARK, "");
        }
        if text.contains(NO_BREAK_SPACES) {
            text = text.replace(NO_BREAK_SPACES, " ");
        }
    }
    // DOS tools end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1a').len());
    text
}

#[cfg(test)]
mod tests {
    use encoding_rs::{SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};

    use super::decode;

    const TEXT: &str = "# Пример объекта\n[] > дитя\n  0 > @\n";

    #[track_caller]
    fn check(bytes: impl Into<Vec<u8>>, text: &str) {
        assert_eq!(decode(bytes.into()).as_deref(), Some(text));
    }

    #[test]
    fn plain_utf_8_is_not_copied() {
        let bytes = TEXT.as_bytes().to_vec();
        let address = bytes.as_ptr();
        let text = decode(bytes).unwrap();
        assert_eq!(text.as_ptr(), address);
    }

    #[test]
    fn utf_16_needs_no_mark() {
        for text in [TEXT.to_owned(), format!("\u{feff}{TEXT}")] {
            for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
                check(text.encode_utf16().flat_map(to_bytes).collect::<Vec<_>>(), TEXT);
            }
        }
    }

    #[test]
    fn code_pages_are_guessed() {
        let texts = [TEXT, "# Größe, déjà vu\n", "# これは日本語のコメントです\n"];
        for (text, encoding) in texts.into_iter().zip([WINDOWS_1251, WINDOWS_1252, SHIFT_JIS]) {
            check(encoding.encode(text).0, text);
        }
    }

    #[test]
    fn a_stray_byte_leaves_the_rest_as_utf_8() {
        check([TEXT.as_bytes(), b"# caf\xe9\n"].concat(), &format!("{TEXT}# caf\u{fffd}\n"));
    }

    #[test]
    fn line_ends_marks_and_spaces_get_one_form() {
        check("\u{feff}a\r\n\u{a0}\u{202f}b\rc\n\u{feff}d\x1a", "a\n  b\nc\nd");
        check("", "");
    }

    #[test]
    fn nul_means_binary() {
        assert_eq!(decode(b"[] > a\n\0\n  0 > @\n".to_vec()), None);
        assert_eq!(decode(vec![0; 64]), None);
        assert_eq!(decode(b"\xff\xfea\0\0\0".to_vec()), None);
    }
}
