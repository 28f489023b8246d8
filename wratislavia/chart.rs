//! Draws size against speed as SVG: one panel for packing and one for unpacking.

use crate::labels::{self, Area, Spot};
use crate::levels::Point;

const WIDTH: f64 = 960.0;
const HEIGHT: f64 = 520.0;
const TOP: f64 = 84.0;
const BOTTOM: f64 = HEIGHT - 52.0;
const PANEL_LEFTS: [f64; 2] = [68.0, 520.0];
const PANEL_WIDTH: f64 = 420.0;
/// A larger size, such as that of level 0, would squeeze the rest. It is drawn at the top edge, with its figure.
const MAX_SIZE: f64 = 1.8;
const SIZE_TICKS: [f64; 13] = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.25, 1.5, 1.75];

/// The chart has a ground of its own, so it can be read on any page, whichever scheme the viewer reports.
const STYLE: &str = "<style>
svg { font-size: 12px; font-family: Helvetica, Arial, sans-serif }
text { fill: #424a53 } .title { font-size: 15px; font-weight: bold } .heading { font-weight: bold }
.ground { fill: #fff; stroke: #d0d7de } .grid { stroke: #e6eaef } .frame, .leader { fill: none; stroke: #8c959f }
.ours { fill: #0860ca; font-weight: bold } .peer { fill: #b34700 } .line { fill: none; stroke: #80b5f5; stroke-width: 1.5 }
@media (prefers-color-scheme: dark) {
text { fill: #c9d1d9 } .ground { fill: #0d1117; stroke: #30363d } .grid { stroke: #21262d }
.ours { fill: #6cb6ff } .peer { fill: #ffa657 } .line { stroke: #2b5c9b }
}
</style>";

/// A logarithmic axis.
#[derive(Debug, Clone, Copy)]
struct Axis {
    values: (f64, f64),
    pixels: (f64, f64),
}

impl Axis {
    /// An axis that covers `values`, with the factor `margin` to spare at each end.
    fn new(values: impl Iterator<Item = f64>, margin: f64, pixels: (f64, f64)) -> Self {
        let (low, high) = values.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
        Self { values: (low / margin, high * margin), pixels }
    }

    fn covers(&self, value: &f64) -> bool {
        (self.values.0..=self.values.1).contains(value)
    }

    fn pixel(&self, value: f64) -> f64 {
        let share = (value / self.values.0).ln() / (self.values.1 / self.values.0).ln();
        self.pixels.0 + (self.pixels.1 - self.pixels.0) * share.clamp(0.0, 1.0)
    }
}

fn text(class: &str, anchor: &str, (x, y): Spot, words: &str) -> String {
    // `y` is the middle of the line. Not every viewer knows `dominant-baseline`.
    format!(r#"<text class="{class}" text-anchor="{anchor}" x="{x:.1}" y="{:.1}">{words}</text>"#, y + 4.2)
}

fn line(class: &str, spots: &[Spot]) -> String {
    let spots: Vec<String> = spots.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
    format!(r#"<polyline class="{class}" points="{}"/>"#, spots.join(" "))
}

fn mark(is_ours: bool, (x, y): Spot) -> String {
    if is_ours {
        format!(r#"<circle class="ours" cx="{x:.1}" cy="{y:.1}" r="3.5"/>"#)
    } else {
        format!(r#"<rect class="peer" x="{:.1}" y="{:.1}" width="7" height="7"/>"#, x - 3.5, y - 3.5)
    }
}

pub fn draw(points: &[Point], summary: &str) -> String {
    let title = "Size against speed: lower is smaller, right is faster";
    let mut svg = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" width="{WIDTH}" role="img">"#
        ),
        format!("<title>{title}</title>\n{STYLE}"),
        format!(r#"<rect class="ground" x="0.5" y="0.5" width="{}" height="{}" rx="6"/>"#, WIDTH - 1.0, HEIGHT - 1.0),
        text("title", "start", (PANEL_LEFTS[0], 22.0), title),
        text("note", "start", (PANEL_LEFTS[0], 42.0), summary),
    ];
    for (is_ours, y, class, name) in [(true, 22.0, "ours", "xwrt, by level"), (false, 42.0, "peer", "others")] {
        svg.extend([mark(is_ours, (WIDTH - 130.0, y)), text(class, "start", (WIDTH - 120.0, y), name)]);
    }
    let sizes = Axis::new(points.iter().map(|point| point.size).filter(|&size| size <= MAX_SIZE), 1.08, (BOTTOM, TOP));
    for tick in SIZE_TICKS.into_iter().filter(|tick| sizes.covers(tick)) {
        let y = sizes.pixel(tick);
        svg.push(text("note", "end", (PANEL_LEFTS[0] - 6.0, y), &format!("{tick:.2}")));
        svg.extend(PANEL_LEFTS.map(|left| line("grid", &[(left, y), (left + PANEL_WIDTH, y)])));
    }
    let size_title = text("note", "middle", (-(TOP + BOTTOM) / 2.0, 18.0), "Size against xz -6 (geometric mean)");
    svg.push(format!(r#"<g transform="rotate(-90)">{size_title}</g>"#));
    svg.extend(panel(points, sizes, PANEL_LEFTS[0], "Packing", |point| point.pack.mb_per_second));
    svg.extend(panel(points, sizes, PANEL_LEFTS[1], "Unpacking", |point| point.unpack.mb_per_second));
    svg.join("\n") + "\n</svg>\n"
}

fn panel(points: &[Point], sizes: Axis, left: f64, heading: &str, speed: fn(&Point) -> f64) -> Vec<String> {
    let (right, middle) = (left + PANEL_WIDTH, left + PANEL_WIDTH / 2.0);
    let speeds = Axis::new(points.iter().map(speed), 1.6, (left, right));
    let mut svg = vec![
        text("heading", "start", (left, TOP - 13.0), heading),
        text("note", "middle", (middle, BOTTOM + 33.0), &format!("{heading} speed, MB/s (geometric mean)")),
    ];
    let ticks = (-1..5).flat_map(|power| [1.0, 3.0].map(|digit| digit * 10f64.powi(power + 1) / 10.0));
    for tick in ticks.filter(|tick| speeds.covers(tick)) {
        let x = speeds.pixel(tick);
        svg.push(line("grid", &[(x, TOP), (x, BOTTOM)]));
        svg.push(text("note", "middle", (x, BOTTOM + 13.0), &tick.to_string()));
    }
    svg.push(line("frame", &[(left, TOP), (right, TOP), (right, BOTTOM), (left, BOTTOM), (left, TOP)]));

    let spot = |point: &Point| (speeds.pixel(speed(point)), sizes.pixel(point.size));
    let name = |point: &Point| {
        let name = point.level.map_or_else(|| point.name.clone(), |level| level.to_string());
        if sizes.covers(&point.size) { name } else { format!("{name} (↑ {:.1})", point.size) }
    };
    let dots: Vec<(Spot, String)> = points.iter().map(|point| (spot(point), name(point))).collect();
    let curve: Vec<Spot> = points.iter().filter(|point| point.level > Some(0)).map(spot).collect();
    let bounds = Area { centre: (middle, (TOP + BOTTOM) / 2.0), reach: (PANEL_WIDTH / 2.0, (BOTTOM - TOP) / 2.0) };
    svg.push(line("line", &curve));
    for ((point, (spot, name)), label) in points.iter().zip(&dots).zip(labels::place(&dots, &curve, bounds)) {
        let is_ours = point.level.is_some();
        svg.extend(label.leader.map(|end| line("leader", &[*spot, end])));
        svg.extend([mark(is_ours, *spot), text(if is_ours { "ours" } else { "peer" }, "middle", label.centre, name)]);
    }
    svg
}
