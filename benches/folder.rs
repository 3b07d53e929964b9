//! Times `kmt check` on every script under some folders, a process for each file:
//! `cargo bench --bench folder -- FOLDER...`

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, io};

const RUNS: usize = 5;

fn main() -> io::Result<()> {
    let folders: Vec<_> =
        env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    // Any other argument is a filter for the other benchmark.
    folders.iter().map(Path::new).filter(|folder| folder.is_dir()).try_for_each(time_folder)
}

fn time_folder(folder: &Path) -> io::Result<()> {
    let mut paths = fs::read_dir(folder)?
        .map(|entry| Ok(entry?.path()))
        .collect::<io::Result<Vec<PathBuf>>>()?;
    paths.sort();
    let mut times = Vec::new();
    for path in paths {
        if path.is_dir() {
            time_folder(&path)?;
        } else if path.extension().is_some_and(|extension| extension == "kmt") {
            let (time, passed) = time_script(&path)?;
            println!(
                "{time:>10.2?}  {}{}",
                path.display(),
                if passed { "" } else { "  (did not pass)" }
            );
            times.push(time);
        }
    }
    if let Some(mean) = times.iter().sum::<Duration>().checked_div(times.len() as u32) {
        println!("{mean:>10.2?}  mean of {} in {}\n", times.len(), folder.display());
    }
    Ok(())
}

/// The best time, and whether every check held.
fn time_script(path: &Path) -> io::Result<(Duration, bool)> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_kmt"));
    command.arg("check").arg(path).stdout(Stdio::null()).stderr(Stdio::null());
    let (mut best, mut passed) = (Duration::MAX, true);
    for _ in 0..RUNS {
        let start = Instant::now();
        passed &= command.status()?.success();
        best = best.min(start.elapsed());
    }
    Ok((best, passed))
}
