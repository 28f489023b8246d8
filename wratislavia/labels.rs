//! Finds a free place for each label of a chart.

use std::f64::consts::TAU;

const LETTER_WIDTH: f64 = 7.4;
const LINE_HEIGHT: f64 = 13.0;
/// The space that a dot keeps clear around its centre.
const DOT_ROOM: f64 = 5.5;
const DIRECTIONS: u32 = 16;
/// How far a label may move out from its dot.
const DISTANCES: [f64; 5] = [0.0, 10.0, 18.0, 28.0, 42.0];
/// What it costs to cover a label or a dot, and to cover a step of the line, counted in pixels of distance.
const OVERLAP_COST: f64 = 1000.0;
const LINE_COST: f64 = 4.0;
const LINE_STEP: f64 = 3.0;

pub type Spot = (f64, f64);

#[derive(Debug, Clone, Copy)]
pub struct Area {
    pub centre: Spot,
    /// Half the width and half the height.
    pub reach: Spot,
}

impl Area {
    fn around(centre: Spot, room: f64) -> Self {
        Self { centre, reach: (room, room) }
    }

    fn offset(&self, other: &Self) -> Spot {
        ((self.centre.0 - other.centre.0).abs(), (self.centre.1 - other.centre.1).abs())
    }

    fn overlaps(&self, other: &Self) -> bool {
        let (x, y) = self.offset(other);
        x < self.reach.0 + other.reach.0 && y < self.reach.1 + other.reach.1
    }

    fn holds(&self, other: &Self) -> bool {
        let (x, y) = self.offset(other);
        x + other.reach.0 <= self.reach.0 && y + other.reach.1 <= self.reach.1
    }

    /// Its point that is nearest to `spot`.
    fn nearest(&self, spot: Spot) -> Spot {
        let Self { centre: (x, y), reach: (wide, high) } = *self;
        (spot.0.clamp(x - wide, x + wide), spot.1.clamp(y - high, y + high))
    }

    fn distance(&self, spot: Spot) -> f64 {
        let (x, y) = self.nearest(spot);
        (x - spot.0).hypot(y - spot.1)
    }
}

#[derive(Debug)]
pub struct Label {
    pub centre: Spot,
    /// Where a line from the dot should end, if the label could be taken for another dot's.
    pub leader: Option<Spot>,
}

fn steps(from: Spot, to: Spot) -> impl Iterator<Item = Area> {
    let count = ((to.0 - from.0).hypot(to.1 - from.1) / LINE_STEP).ceil();
    let at = move |share: f64| (from.0 + (to.0 - from.0) * share, from.1 + (to.1 - from.1) * share);
    (0..count as usize).map(move |step| Area::around(at(step as f64 / count), 1.0))
}

/// Places each dot's text within `bounds`, clear of the dots, the other labels and, where it can, the line.
pub fn place(dots: &[(Spot, String)], line: &[Spot], bounds: Area) -> Vec<Label> {
    let mut taken: Vec<Area> = dots.iter().map(|&(spot, _)| Area::around(spot, DOT_ROOM - 1.0)).collect();
    let mut lines: Vec<Area> = line.windows(2).flat_map(|ends| steps(ends[0], ends[1])).collect();
    let mut labels = Vec::new();
    for &(spot, ref text) in dots {
        let reach = (LETTER_WIDTH * text.chars().count() as f64 / 2.0 + 1.0, LINE_HEIGHT / 2.0);
        let is_unclear = |area: &Area| {
            let own = area.distance(spot);
            own > 2.0 * DOT_ROOM || dots.iter().any(|&(other, _)| other != spot && area.distance(other) < own + 3.0)
        };
        let cost = |area: &Area| {
            let covered = |areas: &[Area]| areas.iter().filter(|other| area.overlaps(other)).count() as f64;
            let faults = covered(&taken) + f64::from(!bounds.holds(area));
            let nearer = dots.iter().filter(|&&(other, _)| area.distance(other) < area.distance(spot)).count() as f64;
            let doubt = (nearer + f64::from(is_unclear(area))) * DISTANCES[1];
            faults * OVERLAP_COST + covered(&lines) * LINE_COST + doubt + area.distance(spot)
        };
        let area = candidates(spot, reach).min_by(|a, b| cost(a).total_cmp(&cost(b))).expect("there are candidates");
        let leader = is_unclear(&area).then(|| area.nearest(spot));
        lines.extend(leader.into_iter().flat_map(|end| steps(spot, end)));
        taken.push(area);
        labels.push(Label { centre: area.centre, leader });
    }
    labels
}

fn candidates(spot: Spot, reach: Spot) -> impl Iterator<Item = Area> {
    DISTANCES.into_iter().flat_map(move |distance| {
        (0..DIRECTIONS).map(move |turn| {
            let (sin, cos) = (TAU * f64::from(turn) / f64::from(DIRECTIONS)).sin_cos();
            // Onto a square, so that the label's nearest edge is as far from the dot in every direction.
            let (x, y) = (cos / cos.abs().max(sin.abs()), sin / cos.abs().max(sin.abs()));
            let gap = DOT_ROOM + distance;
            Area { centre: (spot.0 + x * (reach.0 + gap), spot.1 + y * (reach.1 + gap)), reach }
        })
    })
}
