//! Reading one file, within the size limit.

use std::fs::{File, Metadata};
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use super::decode::{decode, without_final_nul};
use super::{Identity, Language};
use crate::base::limits::MAX_FILE_MIB;

/// The path that stands for standard input.
pub const STANDARD_INPUT: &str = "-";

const MAX_BYTES: u64 = (MAX_FILE_MIB as u64) << 20;

/// The decoded text at `path`, or why there is none.
pub fn read_text(path: &Path) -> Result<String, String> {
    text_of(read_bytes(path).1)
}

/// The same for a program in `language`, and which file it is.
pub(super) fn read(path: &Path, language: Language) -> (Identity, Result<String, String>) {
    let (identity, bytes) = read_bytes(path);
    (identity, program_of(bytes, language))
}

/// The decoded text of a program that is already in memory, or why there is none.
pub fn text_from(bytes: Vec<u8>, language: Language) -> Result<String, String> {
    let fits = bytes.len() as u64 <= MAX_BYTES;
    program_of(if fits { Ok(bytes) } else { Err(ErrorKind::FileTooLarge.into()) }, language)
}

/// What went wrong, to follow `Cannot read "…": `.
pub fn cause(error: &io::Error) -> String {
    match error.kind() {
        ErrorKind::NotFound => "there is no such file or folder".to_owned(),
        ErrorKind::PermissionDenied => "permission is denied".to_owned(),
        ErrorKind::IsADirectory => "it is a folder".to_owned(),
        ErrorKind::FileTooLarge => format!("it is larger than the limit of {MAX_FILE_MIB} MiB"),
        _ => error.to_string(),
    }
}

fn read_bytes(path: &Path) -> (Identity, io::Result<Vec<u8>>) {
    let by_path = || Identity::Path(path.to_owned());
    if path.as_os_str() == STANDARD_INPUT {
        return (by_path(), read_to_limit(io::stdin().lock()));
    }
    match File::open(path).and_then(|file| Ok((file.metadata()?, file))) {
        Ok((metadata, file)) => (Identity::new(path, &metadata), bytes_of(file, &metadata)),
        Err(error) => (by_path(), Err(error)),
    }
}

/// AtomC's specification lets a NUL end the text.
fn program_of(bytes: io::Result<Vec<u8>>, language: Language) -> Result<String, String> {
    text_of(if language == Language::AtomC { bytes.map(without_final_nul) } else { bytes })
}

fn text_of(bytes: io::Result<Vec<u8>>) -> Result<String, String> {
    let bytes = bytes.map_err(|error| cause(&error))?;
    decode(bytes).ok_or_else(|| "it is binary, not text (it holds a NUL character)".to_owned())
}

fn bytes_of(file: File, metadata: &Metadata) -> io::Result<Vec<u8>> {
    if metadata.len() > MAX_BYTES {
        return Err(ErrorKind::FileTooLarge.into());
    }
    if !metadata.is_file() || metadata.len() == 0 {
        return read_to_limit(file);
    }
    // Stopping at the known size saves the system call that would find the end.
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    file.take(metadata.len()).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// For pipes and the like, whose size is not known beforehand.
fn read_to_limit(stream: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MAX_BYTES { Err(ErrorKind::FileTooLarge.into()) } else { Ok(bytes) }
}
