//! Indentation, however the file was saved.

/// The width of the indentation at the start of `line`, and its length in bytes.
#[inline]
pub fn indentation(line: &str, tab_width: u32) -> (u32, usize) {
    let bytes = line.as_bytes();
    // Sixteen bytes at once: a loop would mispredict its end on nearly every line.
    let spaces = |chunk: &[u8; 16]| {
        (u128::from_le_bytes(*chunk) ^ u128::from_le_bytes([b' '; 16])).trailing_zeros() / 8
    };
    let mut length = bytes.first_chunk().map_or(0, spaces) as usize;
    let mut width = length as u32;
    loop {
        match bytes.get(length) {
            Some(b' ') => width += 1,
            Some(b'\t') => width += tab_width - width % tab_width,
            Some(b'\x0c') => {}
            _ => return (width, length),
        }
        length += 1;
    }
}

/// The tab width under which the file's steps of indentation are most regular. It matters only
/// where some lines are indented with tabs and others with spaces.
pub fn tab_width(text: &str) -> u32 {
    if memchr::memchr(b'\t', text.as_bytes()).is_none() {
        return 2;
    }
    [2, 4, 8].into_iter().min_by_key(|&width| irregularities(text, width)).unwrap_or(2)
}

fn irregularities(text: &str, tab_width: u32) -> usize {
    let mut count = 0;
    let mut unit = None;
    // The width of the last line, and whether it was the header of an object.
    let mut previous: Option<(u32, bool)> = None;
    for line in text.lines() {
        let (width, length) = indentation(line, tab_width);
        let code = &line[length..];
        if code.is_empty() || code.starts_with('#') {
            continue;
        }
        match previous {
            Some((before, _)) if width > before => {
                count += usize::from(*unit.get_or_insert(width - before) != width - before);
            }
            Some((_, true)) => count += 1,
            _ => {}
        }
        previous = Some((width, code.starts_with('[')));
    }
    count
}
