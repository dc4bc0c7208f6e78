//! The `earley` command.

fn main() -> std::process::ExitCode {
    earley_cli::main()
}
