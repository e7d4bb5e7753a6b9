//! What Odin refuses to read, in every language.

/// The largest source file, in mebibytes. It keeps every offset within a `u32`.
pub const MAX_FILE_MIB: usize = 64;

/// The deepest nesting. Only nesting may recurse, so this bounds the call stack.
pub const MAX_NESTING: usize = 500;

/// The message of the `syntax-error` for nesting past [`MAX_NESTING`].
pub fn too_deep() -> String {
    format!("The code nests deeper than the limit of {MAX_NESTING} levels")
}
