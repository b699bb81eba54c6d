#[global_allocator]
static ALLOCATOR: bbc_cli::Allocator = bbc_cli::Allocator;

fn main() -> std::process::ExitCode {
    bbc_cli::main()
}
