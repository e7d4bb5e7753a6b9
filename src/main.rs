/// A run is mostly small allocations on fresh memory, which this serves from huge pages.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    odin::cli::main()
}
