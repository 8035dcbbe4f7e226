//! The `vsmt` program.

mod cli;

#[global_allocator]
static ALLOCATOR: cli::Allocator = cli::Allocator;

// To load the unwinder as a shared library would take a twentieth of the time of a small problem.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[link(name = "gcc_eh", kind = "static", modifiers = "-bundle")]
unsafe extern "C" {}

fn main() {
    cli::main(std::env::args_os().skip(1))
}
