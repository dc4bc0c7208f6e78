//! Running other programs: cargo, gcc, Python and our own children.

use std::process::Command;

use crate::Result;

/// The folder of the benchmark's manifest.
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// What a command printed.
pub struct Printed {
    pub stdout: String,
    pub stderr: String,
}

pub fn cargo() -> Command {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(ROOT);
    cargo
}

/// Runs a command to its end. A failure is an error, with the last line that the command printed.
pub fn run(command: &mut Command) -> Result<Printed> {
    let program = command.get_program().display().to_string();
    let output = command.output().map_err(|error| format!("{program}: {error}"))?;
    let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
    if !output.status.success() {
        eprint!("{stderr}");
        return Err(format!("{program} failed: {}", stderr.lines().last().unwrap_or_default()).into());
    }
    Ok(Printed { stdout: String::from_utf8(output.stdout)?, stderr })
}
