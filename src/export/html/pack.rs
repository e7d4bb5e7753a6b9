//! Data as the page holds it: JSON, compressed with LZ4, in Base64.
//!
//! That keeps the page smaller than the source, and no text of a user's can end its element.

use std::io;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Serialize;

pub fn pack(value: &impl Serialize) -> io::Result<String> {
    let json = serde_json::to_vec(value)?;
    Ok(BASE64_STANDARD.encode(lz4_flex::compress_prepend_size(&json)))
}
