//! From bytes, however they were saved, to the one form of text that the parsers read.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    BIG5, EUC_KR, Encoding, GBK, IBM866, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1250,
    WINDOWS_1251, WINDOWS_1252,
};

const BYTE_ORDER_MARK: char = '\u{feff}';
const NO_BREAK_SPACES: [char; 3] = ['\u{a0}', '\u{2007}', '\u{202f}'];

/// Those that Windows and its console commonly write.
static CODE_PAGES: [&Encoding; 8] =
    [WINDOWS_1252, WINDOWS_1251, WINDOWS_1250, IBM866, SHIFT_JIS, GBK, BIG5, EUC_KR];

/// How many bytes are enough to guess an encoding from.
const SAMPLE: usize = 64 << 10;

/// The text as [`SourceFile::text`](super::SourceFile::text) has it, or `None` for a binary file.
/// UTF-8 that needs no change is not copied.
pub fn decode(bytes: Vec<u8>) -> Option<String> {
    to_unicode(bytes).map(normalize)
}

/// Each text that `bytes` may be, the likeliest first, for a caller that can tell the right one.
/// A few names are too little to guess a code page from, and a no-break space may be part of one.
pub fn readings(bytes: Vec<u8>) -> Vec<String> {
    let is_legacy = !bytes.contains(&0) && str::from_utf8(&bytes).is_err();
    let pages = if is_legacy { &CODE_PAGES[..] } else { &[] };
    let others: Vec<_> = pages.iter().map(|page| page.decode(&bytes).0.into_owned()).collect();
    let texts = to_unicode(bytes).into_iter().chain(others);
    let mut readings: Vec<_> = texts.flat_map(|text| [text.clone(), normalize(text)]).collect();
    readings.dedup();
    readings
}

fn to_unicode(bytes: Vec<u8>) -> Option<String> {
    let has_nul = memchr::memchr(0, &bytes).is_some();
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    Some(match marked.filter(|&encoding| encoding != UTF_8) {
        // The first of these marks starts with that of UTF-16.
        _ if bytes.starts_with(b"\xff\xfe\0\0") => from_utf_32(&bytes, u32::from_le_bytes)?,
        _ if bytes.starts_with(b"\0\0\xfe\xff") => from_utf_32(&bytes, u32::from_be_bytes)?,
        Some(utf_16) => from_utf_16(&bytes, utf_16)?,
        None if has_nul => from_utf_16(&bytes, unmarked_utf_16(&bytes)?)?,
        None => String::from_utf8(bytes).unwrap_or_else(|error| from_legacy(error.as_bytes())),
    })
}

/// `bytes` without the NUL character that they end in, if any. White space may follow it.
pub fn without_final_nul(mut bytes: Vec<u8>) -> Vec<u8> {
    let width = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => 4,
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => 2,
        _ if unmarked_utf_16(&bytes).is_some() => 2,
        _ => 1,
    };
    let text = bytes.trim_ascii_end().strip_suffix(&[0; 4][..width]);
    if let Some(length) = text.map(<[u8]>::len).filter(|length| length % width == 0) {
        bytes.truncate(length);
    }
    bytes
}

fn from_utf_16(bytes: &[u8], encoding: &'static Encoding) -> Option<String> {
    let (text, _) = encoding.decode_without_bom_handling(bytes);
    (!text.contains('\0')).then(|| text.into_owned())
}

fn from_utf_32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    let character = |&bytes| char::from_u32(unit(bytes)).unwrap_or(char::REPLACEMENT_CHARACTER);
    let text: String = bytes.as_chunks().0.iter().map(character).collect();
    (!text.contains('\0')).then_some(text)
}

fn unmarked_utf_16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(2 * SAMPLE)];
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find_map(|(high, encoding)| is_utf_16(sample, high).then_some(encoding))
}

/// Whether `sample` reads as UTF-16 whose high bytes stand at position `high` of each pair.
fn is_utf_16(sample: &[u8], high: usize) -> bool {
    let pairs = || sample.chunks_exact(2).map(|pair| (pair[high], pair[1 - high]));
    // From ASCII to Arabic the high byte is a control character, which no other text is full of.
    let alphabetic = pairs().filter(|&(high, _)| high < b'\t').count();
    let low_zeros = pairs().filter(|&(_, low)| low == 0).count();
    // In any other script, spaces and line ends still have a high byte of zero.
    let is_blank = |byte: &u8| matches!(byte, b' ' | b'\n');
    let wide_blanks = pairs().filter(|(high, low)| *high == 0 && is_blank(low)).count();
    alphabetic * 4 > pairs().len() && low_zeros * 8 < alphabetic
        || wide_blanks > 1 && wide_blanks * 2 > sample.iter().filter(|it| is_blank(it)).count()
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
    let guess = detector.guess(None, Utf8Detection::Deny);
    // A letter or two are too few for the detector, which may take a name for a sign such as `÷`.
    let gives_names = |page: &&'static Encoding| has_only_letters_in_code(&page.decode(sample).0);
    [guess, WINDOWS_1251, WINDOWS_1250].into_iter().find(gives_names).unwrap_or(guess)
}

/// Before a comment or a quote, what is not ASCII can only be part of a name, or a space.
fn has_only_letters_in_code(text: &str) -> bool {
    let starts = text.lines().filter_map(|line| line.split(['#', '"', '\'']).next());
    let code = starts.filter_map(|start| start.split("//").next()?.split("/*").next());
    code.flat_map(str::chars).all(|it| it.is_ascii() || it.is_alphabetic() || it.is_whitespace())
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

    use super::{decode, without_final_nul};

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
    fn utf_16_may_hold_little_ascii() {
        for text in ["#Достопримечательность\n", "# これは一つの日本語のコメントです\n"]
        {
            for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
                check(text.encode_utf16().flat_map(to_bytes).collect::<Vec<_>>(), text);
            }
        }
    }

    #[test]
    fn utf_32_is_known_by_its_mark() {
        for to_bytes in [u32::to_le_bytes, u32::to_be_bytes] {
            let units = ['\u{feff}'].into_iter().chain(TEXT.chars()).map(u32::from);
            check(units.flat_map(to_bytes).collect::<Vec<_>>(), TEXT);
        }
    }

    #[test]
    fn a_name_of_one_letter_stays_a_letter() {
        for letter in ('А'..='я').chain(['Ё', 'ё']) {
            let bytes = WINDOWS_1251.encode(&format!("[] > {letter}\n")).0.into_owned();
            let text = decode(bytes).unwrap();
            assert!(text.chars().nth(5).unwrap().is_alphabetic(), "{letter} became {text}");
        }
        let comment = "[] > café\n  # 6 ÷ 2, déjà vu\n";
        check(WINDOWS_1252.encode(comment).0, comment);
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
    fn a_final_nul_is_cut_in_any_encoding() {
        for saved in [TEXT.to_owned(), format!("{TEXT}\0"), format!("\u{feff}{TEXT}\0")] {
            check(without_final_nul(saved.clone().into()), TEXT);
            for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
                check(without_final_nul(saved.encode_utf16().flat_map(to_bytes).collect()), TEXT);
            }
        }
        check(without_final_nul(b"int n;\0\r\n".to_vec()), "int n;");
        assert_eq!(decode(without_final_nul(vec![0; 64])), None);
    }

    #[test]
    fn nul_means_binary() {
        assert_eq!(decode(b"[] > a\n\0\n  0 > @\n".to_vec()), None);
        assert_eq!(decode(vec![0; 64]), None);
        assert_eq!(decode(b"\xff\xfea\0\0\0".to_vec()), None);
    }
}
