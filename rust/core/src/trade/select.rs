//! The cost-effectiveness frontier of a list of design options.
//!
//! Options interact only through a shared subsystem or either-or group: a figure, or the logarithm
//! of availability, is a sum over subsystems. So every subset of each linked cluster is evaluated,
//! and the clusters' frontiers are added up (Nemhauser and Ullmann). A few wide options that would
//! link everything are tried in every combination, outside the clusters. All that is exact. Where
//! clusters stay too large, options are added one by one to the best sets so far, with no proof.

use super::address::Address;
use super::sweep::{Axis, Sweep};
use crate::average::{FIGURES, Figure};
use crate::error::{Error, require};
use crate::study::Study;
use crate::workers::Workers;

pub const MOST_OPTIONS: usize = 512;
/// The most options whose subsets are all evaluated, and the most of them that may be wide.
const ENUMERATED: usize = 18;
const WIDE: usize = 8;
/// The most points kept of a frontier, when adding up and when searching.
const POINTS: usize = 50_000;
const BEAM: usize = 1_000;
const BATCH: usize = 1 << 14;
/// A relative gain smaller than this is rounding.
const NOISE: f64 = 1e-12;

pub struct DesignOption<'a> {
    pub cost: f64,
    pub group: Option<u32>,
    pub changes: Vec<(Address<'a>, f64)>,
}

/// A set of options.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Set([u64; MOST_OPTIONS / 64]);

impl Set {
    fn with(mut self, option: usize) -> Self {
        self.0[option / 64] |= 1 << (option % 64);
        self
    }

    fn union(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }

    pub fn has(&self, option: usize) -> bool {
        self.0[option / 64] >> (option % 64) & 1 == 1
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Point {
    pub set: Set,
    cost: f64,
    /// The figure, or −ln availability: a sum over subsystems, of which less is better.
    burden: f64,
}

/// The sets that no cheaper set matches, cheapest first; and whether it is proved that none is missing.
pub fn frontier(
    study: &Study,
    options: &[DesignOption],
    figure: Figure,
    budget: f64,
    workers: &Workers,
) -> Result<(Vec<Point>, bool), Error> {
    require(options.len() <= MOST_OPTIONS, "there are too many options")?;
    let mut search = Search { study, options, figure, budget, workers, noise: 0.0, proved: true };
    let nothing = search.evaluated(&[], vec![Point::default()])?;
    search.noise = NOISE
        * if figure == Figure::Availability {
            nothing[0].burden.max(1.0)
        } else {
            nothing[0].burden
        };
    let points = match search.divide() {
        Some((wide, clusters)) => search.enumerate(&wide, &clusters)?,
        None => search.grow(nothing)?,
    };
    Ok((points, search.proved))
}

struct Search<'a> {
    study: &'a Study,
    options: &'a [DesignOption<'a>],
    figure: Figure,
    budget: f64,
    workers: &'a Workers,
    noise: f64,
    proved: bool,
}

impl Search<'_> {
    /// The wide options and the clusters of the others, if all are small enough.
    fn divide(&self) -> Option<(Vec<usize>, Vec<Vec<usize>>)> {
        let touched: Vec<Vec<usize>> =
            self.options.iter().map(|option| self.touched_by(option)).collect();
        let mut wide = Vec::new();
        loop {
            let clusters = clusters(&touched, &wide);
            let largest =
                clusters.iter().max_by_key(|cluster| cluster.len()).cloned().unwrap_or_default();
            if largest.len() + wide.len() <= ENUMERATED {
                return Some((wide, clusters));
            }
            if wide.len() == WIDE {
                return None;
            }
            wide.extend(largest.into_iter().max_by_key(|&option| touched[option].len()));
        }
    }

    /// An option's subsystems, and its group as one more.
    fn touched_by(&self, option: &DesignOption) -> Vec<usize> {
        let subsystems = &self.study.subsystems;
        let mut touched: Vec<usize> =
            option.group.iter().map(|&group| subsystems.len() + group as usize).collect();
        for (address, _) in &option.changes {
            let owner = |item: usize| {
                if address.field.of_lrus() {
                    subsystems.partition_point(|s| s.lrus().end <= item)
                } else {
                    item
                }
            };
            touched.extend(address.items.iter().map(|&item| owner(item as usize)));
        }
        touched.sort_unstable();
        touched.dedup();
        touched
    }

    fn enumerate(&mut self, wide: &[usize], clusters: &[Vec<usize>]) -> Result<Vec<Point>, Error> {
        let bases = self.evaluated(wide, self.subsets(Point::default(), wide))?;
        let mut frontiers: Vec<Vec<Point>> = bases.iter().map(|&base| vec![base]).collect();
        for cluster in clusters {
            let subsets: Vec<Vec<Point>> =
                bases.iter().map(|&base| self.subsets(base, cluster)).collect();
            let evaluated = self.evaluated(&[wide, cluster].concat(), subsets.concat())?;
            let mut rest = evaluated.as_slice();
            for ((base, own), frontier) in bases.iter().zip(&subsets).zip(&mut frontiers) {
                let steps =
                    self.pruned(rest.split_off(..own.len()).unwrap_or_default().to_vec(), POINTS);
                let mut sums = Vec::new();
                for step in steps {
                    self.workers.proceed()?;
                    sums.extend(frontier.iter().map(|point| Point {
                        set: point.set.union(step.set),
                        cost: point.cost + (step.cost - base.cost),
                        burden: point.burden + (step.burden - base.burden),
                    }));
                    if sums.len() > 4 * POINTS {
                        sums = self.pruned(sums, POINTS);
                    }
                }
                *frontier = self.pruned(sums, POINTS);
            }
        }
        Ok(self.pruned(frontiers.concat(), POINTS))
    }

    /// Two passes, so that each option also meets the sets that were found after its first turn.
    fn grow(&mut self, mut points: Vec<Point>) -> Result<Vec<Point>, Error> {
        self.proved = false;
        let all: Vec<usize> = (0..self.options.len()).collect();
        for &option in all.iter().chain(&all) {
            let larger = points.iter().filter_map(|&point| self.extended(point, option)).collect();
            points.extend(self.evaluated(&all, larger)?);
            points = self.pruned(points, BEAM);
        }
        Ok(points)
    }

    /// A set with one more option, if its group and the budget allow that.
    fn extended(&self, point: Point, option: usize) -> Option<Point> {
        let DesignOption { cost, group, .. } = self.options[option];
        let is_rival = |other: usize| point.set.has(other) && self.options[other].group == group;
        let is_excluded =
            point.set.has(option) || (group.is_some() && (0..self.options.len()).any(is_rival));
        (!is_excluded && point.cost + cost <= self.budget).then(|| Point {
            set: point.set.with(option),
            cost: point.cost + cost,
            ..point
        })
    }

    fn subsets(&self, base: Point, options: &[usize]) -> Vec<Point> {
        let mut points = vec![base];
        for &option in options {
            let larger: Vec<Point> =
                points.iter().filter_map(|&point| self.extended(point, option)).collect();
            points.extend(larger);
        }
        points
    }

    /// Fills in the burdens of sets that hold no options but these.
    fn evaluated(&self, options: &[usize], mut points: Vec<Point>) -> Result<Vec<Point>, Error> {
        let changes = || {
            options.iter().flat_map(|&option| {
                self.options[option].changes.iter().map(move |change| (option, change))
            })
        };
        let addresses: Vec<Address> = changes().map(|(_, change)| change.0.clone()).collect();
        for batch in points.chunks_mut(BATCH) {
            let axes = changes().map(|(option, &(_, factor))| Axis {
                values: batch
                    .iter()
                    .map(|point| if point.set.has(option) { factor } else { 1.0 })
                    .collect(),
                stride: 1,
            });
            let sweep = Sweep::new(
                self.study,
                0..self.study.subsystems.len(),
                &addresses,
                axes.collect(),
                self.workers,
            )?;
            let mut out = vec![0.0; batch.len() * (addresses.len() + FIGURES)];
            sweep.run(0, &mut out, false, self.workers)?;
            let column = &out[batch.len() * (addresses.len() + self.figure as usize)..];
            for (point, &value) in batch.iter_mut().zip(column) {
                point.burden = if self.figure == Figure::Availability {
                    -libm::log(value.max(f64::MIN_POSITIVE))
                } else {
                    value
                };
            }
        }
        Ok(points)
    }

    /// The frontier of some points, thinned out if it has more than `most`.
    fn pruned(&mut self, mut points: Vec<Point>, most: usize) -> Vec<Point> {
        points.retain(|point| point.cost <= self.budget);
        points.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let mut kept: Vec<Point> = Vec::new();
        for point in points {
            if kept.last().is_none_or(|last| point.burden < last.burden - self.noise) {
                kept.pop_if(|last| last.cost == point.cost);
                kept.push(point);
            }
        }
        if kept.len() > most {
            self.proved = false;
            return (0..most).map(|place| kept[place * (kept.len() - 1) / (most - 1)]).collect();
        }
        kept
    }
}

/// The options that are not wide, grouped so that two which touch one thing are together.
fn clusters(touched: &[Vec<usize>], wide: &[usize]) -> Vec<Vec<usize>> {
    let narrow = || (0..touched.len()).filter(|option| !wide.contains(option));
    let mut labels: Vec<usize> = (0..touched.len()).collect();
    let mut first_to_touch = rustc_hash::FxHashMap::default();
    for option in narrow() {
        for thing in &touched[option] {
            let (old, new) =
                (labels[option], labels[*first_to_touch.entry(thing).or_insert(option)]);
            if old != new {
                labels.iter_mut().filter(|label| **label == old).for_each(|label| *label = new);
            }
        }
    }
    let mut options: Vec<usize> = narrow().collect();
    options.sort_by_key(|&option| labels[option]);
    options.chunk_by(|&a, &b| labels[a] == labels[b]).map(<[usize]>::to_vec).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wide_option_no_longer_links_the_others() {
        let touched = [vec![0], vec![1], vec![1, 2], vec![0, 1, 2, 3], vec![2]];
        assert_eq!(clusters(&touched, &[]).len(), 1);
        assert_eq!(clusters(&touched, &[3]), [vec![0], vec![1, 2, 4]]);
    }
}
