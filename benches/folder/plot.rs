//! A picture of how much of each set is decided within a time.

use crate::{TIMEOUT, Timing};
use std::path::Path;
use std::time::Duration;

const LEFT: f64 = 60.0;
const RIGHT: f64 = 480.0;
const TOP: f64 = 20.0;
const BOTTOM: f64 = 260.0;
const EARLIEST: Duration = Duration::from_millis(1);

/// Okabe and Ito's, which most readers can tell apart.
const COLOURS: [&str; 7] =
    ["#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#000000"];

fn x(time: Duration) -> f64 {
    let decades = |time: Duration| time.div_duration_f64(EARLIEST).log10();
    LEFT + (RIGHT - LEFT) * (decades(time) / decades(TIMEOUT)).clamp(0.0, 1.0)
}

fn y(share: f64) -> f64 {
    BOTTOM - (BOTTOM - TOP) * share
}

fn label(x: f64, y: f64, anchor: &str, colour: &str, text: &str) -> String {
    format!(r#"<text x="{x:.0}" y="{y:.0}" text-anchor="{anchor}" fill="{colour}">{text}</text>"#)
}

fn line(colour: &str, width: u8, path: &str) -> String {
    format!(r#"<path fill="none" stroke="{colour}" stroke-width="{width}" d="{path}"/>"#)
}

fn axes() -> Vec<String> {
    let mut parts = Vec::new();
    for time in [1, 10, 100, 1000].map(Duration::from_millis).into_iter().chain([TIMEOUT]) {
        parts.push(line("#ddd", 1, &format!("M{:.0} {TOP}V{BOTTOM}", x(time))));
        parts.push(label(x(time), BOTTOM + 18.0, "middle", "#444", &format!("{time:?}")));
    }
    for percent in [0, 25, 50, 75, 100] {
        let height = y(f64::from(percent) / 100.0);
        parts.push(line("#ddd", 1, &format!("M{LEFT} {height}H{RIGHT}")));
        parts.push(label(LEFT - 8.0, height + 4.0, "end", "#444", &format!("{percent}%")));
    }
    parts.push(label(
        (LEFT + RIGHT) / 2.0,
        BOTTOM + 40.0,
        "middle",
        "#444",
        "scripts decided within this time each",
    ));
    parts
}

pub(crate) fn decided_against_time(sets: &[(&Path, Vec<Timing>)]) -> String {
    let mut parts = axes();
    for (row, ((folder, timings), colour)) in sets.iter().zip(COLOURS.iter().cycle()).enumerate() {
        let mut times: Vec<_> = timings.iter().flatten().copied().collect();
        times.sort();
        let step = |(done, &time)| {
            format!("H{:.0}V{:.0}", x(time), y((done + 1) as f64 / timings.len() as f64))
        };
        let steps: String = times.iter().enumerate().map(step).collect();
        parts.push(line(colour, 2, &format!("M{LEFT} {BOTTOM}{steps}H{RIGHT}")));
        let name = folder.file_name().unwrap_or_default().display();
        let legend = format!("{name}: {} of {}", times.len(), timings.len());
        parts.push(label(RIGHT + 16.0, TOP + 10.0 + 20.0 * row as f64, "start", colour, &legend));
    }
    let start = r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 680 315" font-family="sans-serif" font-size="13">"#;
    format!(
        "{start}\n<rect width=\"680\" height=\"315\" fill=\"white\"/>\n{}\n</svg>\n",
        parts.join("\n")
    )
}
