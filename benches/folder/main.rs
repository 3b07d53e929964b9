//! Times `kmt check` on every script under some folders, a process for each file:
//! `cargo bench --bench folder -- [--plot FILE.svg] FOLDER...`

mod plot;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, io};

const TIMEOUT: Duration = Duration::from_secs(5);
/// A script runs this often, or until it has had this long.
const RUNS: usize = 5;
const ENOUGH: Duration = Duration::from_millis(200);

/// The best time of a script, if every check in it holds.
type Timing = Option<Duration>;

fn main() -> io::Result<()> {
    let arguments: Vec<_> = env::args().skip(1).collect();
    // Any other argument is a filter for the other benchmark.
    let folders = arguments.iter().map(Path::new).filter(|folder| folder.is_dir());
    let sets =
        folders.map(|folder| Ok((folder, time_folder(folder)?))).collect::<io::Result<Vec<_>>>()?;
    match arguments.iter().skip_while(|argument| *argument != "--plot").nth(1) {
        Some(file) => fs::write(file, plot::decided_against_time(&sets)),
        None => Ok(()),
    }
}

fn time_folder(folder: &Path) -> io::Result<Vec<Timing>> {
    let mut paths = fs::read_dir(folder)?
        .map(|entry| Ok(entry?.path()))
        .collect::<io::Result<Vec<PathBuf>>>()?;
    paths.sort();
    let mut timings = Vec::new();
    for path in paths {
        if path.is_dir() {
            timings.extend(time_folder(&path)?);
        } else if path.extension().is_some_and(|extension| extension == "kmt") {
            let timing = time_script(&path)?;
            println!(
                "{:>12}  {}",
                timing.map_or("did not pass".into(), |time| format!("{time:.2?}")),
                path.display()
            );
            timings.push(timing);
        }
    }
    let (passed, total) =
        (timings.iter().flatten().count(), timings.iter().flatten().sum::<Duration>());
    println!("{total:>12.2?}  for {passed} of {} in {}\n", timings.len(), folder.display());
    Ok(timings)
}

fn time_script(path: &Path) -> io::Result<Timing> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_kmt"));
    command.args(["check", "--timeout", &TIMEOUT.as_secs().to_string()]).arg(path);
    command.stdout(Stdio::null()).stderr(Stdio::null());
    let (mut best, began) = (Duration::MAX, Instant::now());
    for _ in (0..RUNS).take_while(|_| began.elapsed() < ENOUGH) {
        let start = Instant::now();
        if !command.status()?.success() {
            return Ok(None);
        }
        best = best.min(start.elapsed());
    }
    Ok(Some(best))
}
