//! A small crate of a user's, in a temporary folder and with cargo's default profiles.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use earley_bench::Result;
use earley_bench::tools::{ROOT, cargo, run};
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;
use tempfile::TempDir;

pub struct UserCrate(TempDir);

impl UserCrate {
    pub fn new(dependencies: &str) -> Result<Self> {
        let user = Self(TempDir::new()?);
        let package = "[package]\nname = 'user'\nedition = '2024'\n[workspace]";
        // Cargo never builds a registry's packages incrementally. Ours come by path, and are built as those are.
        let profile = "[profile.dev.package.'*']\nincremental = false";
        user.write("Cargo.toml", &format!("{package}\n{profile}\n[dependencies]\n{dependencies}"))?;
        Ok(user)
    }

    /// The C example needs rustc-hash, which earley's macro needs too.
    pub fn with_earley() -> Result<Self> {
        Self::new(&format!("earley-parser = {{ path = {:?} }}\nrustc-hash = '2'", Path::new(ROOT).join("..")))
    }

    pub fn write(&self, path: &str, text: &str) -> Result {
        let path = self.0.path().join(path);
        fs::create_dir_all(path.parent().ok_or("a file has a folder")?)?;
        Ok(fs::write(path, text)?)
    }

    /// Writes a program of these items, which evaluates `call` on its input, `text`.
    pub fn program(&self, items: &str, call: &str) -> Result {
        let read = "let text = std::io::read_to_string(std::io::stdin()).unwrap();";
        self.write("src/main.rs", &format!("{items}\nfn main() {{ {read} std::hint::black_box(&{call}); }}"))
    }

    fn cargo(&self, subcommand: &str) -> Command {
        let mut cargo = cargo();
        cargo.arg(subcommand).current_dir(&self.0).env("CARGO_TARGET_DIR", self.0.path().join("target"));
        cargo
    }

    /// Goes by the wall clock, as the one who waits for it does.
    pub fn cold_build(&self) -> Result<Duration> {
        run(&mut self.cargo("fetch"))?;
        run(&mut self.cargo("clean"))?;
        let clock = Instant::now();
        run(self.cargo("build").arg("--offline"))?;
        Ok(clock.elapsed())
    }

    /// The CPU time of a cold build in this profile, over all the processes that cargo starts.
    pub fn cold_cpu_time(&self, profile: &str) -> Result<Duration> {
        run(&mut self.cargo("fetch"))?;
        run(&mut self.cargo("clean"))?;
        let before = children_cpu_time()?;
        run(self.cargo("build").args(["--offline", "--profile", profile]))?;
        Ok(children_cpu_time()? - before)
    }

    /// Asks rustc, which tells only through an unstable flag.
    pub fn expansion_time(&self) -> Result<Duration> {
        let flags = ["--profile=check", "--", "-Ztime-passes"];
        let printed = run(self.cargo("rustc").args(flags).env("RUSTC_BOOTSTRAP", "user"))?;
        let line = printed.stderr.lines().find(|line| line.ends_with("macro_expand_crate"));
        let seconds = line.and_then(|line| line.strip_prefix("time:")?.split(';').next());
        Ok(Duration::from_secs_f64(seconds.ok_or("rustc did not time the expansion")?.trim().parse()?))
    }

    /// What the program prints.
    #[cfg(feature = "workbench")]
    pub fn run_release(&self, arguments: &[String]) -> Result<String> {
        Ok(run(self.cargo("run").args(["--release", "--"]).args(arguments))?.stdout)
    }

    pub fn release_size(&self) -> Result<usize> {
        run(self.cargo("build").arg("--release").env("CARGO_PROFILE_RELEASE_STRIP", "true"))?;
        let binary =
            self.0.path().join("target/release/user").with_extension(std::env::consts::EXE_EXTENSION);
        Ok(fs::metadata(binary)?.len().try_into()?)
    }
}

fn children_cpu_time() -> Result<Duration> {
    let usage = getrusage(UsageWho::RUSAGE_CHILDREN)?;
    Ok(Duration::from_micros((usage.user_time() + usage.system_time()).num_microseconds().try_into()?))
}
