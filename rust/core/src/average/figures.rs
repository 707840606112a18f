//! The figures of merit of a subsystem and of the system (algorithms 2 to 5, 9 and 12).

use std::ops::{Add, Mul};

use crate::study::{Branch, Lru, Study, Subsystem, Task};
use crate::{Error, Workers};

/// Subsystems in a thread's piece of work. Fixed, so that sums round alike on any thread count.
const PIECE: usize = 8192;

pub const FIGURES: usize = 6;

/// A system figure, by its place in [`Figures::to_array`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Figure {
    Actions,
    Mttr,
    Mmh,
    FlightlineMmh,
    ShopMmh,
    Availability,
}

impl Figure {
    pub const ALL: [Self; FIGURES] = [
        Self::Actions,
        Self::Mttr,
        Self::Mmh,
        Self::FlightlineMmh,
        Self::ShopMmh,
        Self::Availability,
    ];
}

/// Elapsed hours, and the man-hours spent in them.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Effort {
    pub mttr: f64,
    pub mmh: f64,
}

impl From<&Task> for Effort {
    fn from(task: &Task) -> Self {
        Self { mttr: task.hours, mmh: task.hours * task.crew }
    }
}

impl Add for Effort {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { mttr: self.mttr + other.mttr, mmh: self.mmh + other.mmh }
    }
}

impl Mul<f64> for Effort {
    type Output = Self;
    fn mul(self, weight: f64) -> Self {
        Self { mttr: self.mttr * weight, mmh: self.mmh * weight }
    }
}

/// The flight-line effort of one action that takes `branch`.
#[inline(always)]
pub(crate) fn branch_effort(subsystem: &Subsystem, branch: Branch) -> Effort {
    let efforts = branch.events().iter().map(|&event| Effort::from(&subsystem.tasks[event]));
    efforts.reduce(Add::add).unwrap_or_default()
}

/// An LRU's shop effort per action of its subsystem.
#[inline(always)]
pub(crate) fn shop_effort(lru: &Lru) -> Effort {
    let [repair, ok, nrts] = [0, 1, 2].map(|e| Effort::from(&lru.tasks[e]) * lru.probabilities[e]);
    repair + ok + nrts
}

/// The expected effort of one maintenance action (algorithm 9).
pub(crate) struct Action {
    pub flightline: Effort,
    pub shop: Effort,
}

impl Action {
    #[inline(always)]
    pub fn on(study: &Study, subsystem: &Subsystem) -> Self {
        let (mut p_removal, mut shop) = (0.0, Effort::default());
        for lru in study.lrus_of(subsystem) {
            p_removal += lru.p_removal();
            shop = shop + shop_effort(lru);
        }
        let flightline = branch_effort(subsystem, Branch::Removal) * p_removal
            + branch_effort(subsystem, Branch::CannotDuplicate) * subsystem.p_cnd
            + branch_effort(subsystem, Branch::MinorRepair) * subsystem.p_minor;
        Self { flightline, shop }
    }

    pub fn total(&self) -> Effort {
        self.flightline + self.shop
    }
}

/// What some subsystems cost per flight hour.
#[derive(Clone, Copy, Debug, Default)]
pub struct Figures {
    actions: f64,
    flightline: Effort,
    shop: Effort,
    /// 1/availability − 1, which keeps the digits that availability itself loses near 1.
    odds_down: f64,
}

impl Figures {
    #[inline(always)]
    pub(crate) fn of(subsystem: &Subsystem, action: &Action) -> Self {
        let actions = 1.0 / subsystem.mfhbma;
        let flightline = action.flightline * actions;
        Self { actions, flightline, shop: action.shop * actions, odds_down: flightline.mttr }
    }

    /// Actions, MTTR, MMH, flight-line MMH and shop MMH per 1000 flight hours; availability.
    pub fn to_array(self) -> [f64; FIGURES] {
        let total = self.flightline + self.shop;
        [
            1000.0 * self.actions,
            1000.0 * total.mttr,
            1000.0 * total.mmh,
            1000.0 * self.flightline.mmh,
            1000.0 * self.shop.mmh,
            // Odds that overflow turn to NaN when multiplied by 0; `max` reads both as "never up".
            (1.0 / (1.0 + self.odds_down)).max(0.0),
        ]
    }
}

impl Add for Figures {
    type Output = Self;
    /// Efforts add; availabilities multiply.
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self {
            actions: self.actions + other.actions,
            flightline: self.flightline + other.flightline,
            shop: self.shop + other.shop,
            odds_down: self.odds_down + other.odds_down + self.odds_down * other.odds_down,
        }
    }
}

/// The system's figures.
pub fn evaluate(study: &Study, workers: &Workers) -> Result<Figures, Error> {
    let pieces = workers.map(study.subsystems.chunks(PIECE).collect(), |piece| {
        let mut total = Figures::default();
        for subsystem in piece {
            read_ahead(subsystem, 3);
            if let Some(lru) = study.lrus_of(subsystem).first() {
                read_ahead(lru, 6);
            }
            total = total + Figures::of(subsystem, &Action::on(study, subsystem));
        }
        Ok(total)
    })?;
    Ok(pieces.into_iter().fold(Figures::default(), Add::add))
}

/// Asks for some cache lines a page beyond `item`. The processor's own prefetcher stops at each
/// page's end, and a large study is read at the speed of memory.
#[inline(always)]
#[allow(unsafe_code, unused_variables)]
fn read_ahead<T>(item: &T, lines: usize) {
    #[cfg(target_arch = "x86_64")]
    for line in 0..lines {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        let ahead = std::ptr::from_ref(item).cast::<i8>().wrapping_add(4096 + 64 * line);
        // SAFETY: every x86-64 processor has SSE, and a prefetch never faults.
        unsafe { _mm_prefetch::<_MM_HINT_T1>(ahead) }
    }
}

#[cfg(test)]
mod tests {
    use std::num::NonZero;

    use super::*;

    fn figures(radios: u32, threads: usize) -> [f64; FIGURES] {
        let workers = Workers::new(NonZero::new(threads));
        evaluate(&Study::uhf_radios(radios), &workers).unwrap().to_array()
    }

    #[test]
    fn the_radio_costs_what_figure_14_prints() {
        let [_, _, mmh, _, shop, availability] = figures(1, 1);
        assert_eq!(format!("{mmh:.3} {shop:.3} {availability:.6}"), "150.038 109.876 0.967726");
    }

    #[test]
    fn availabilities_multiply() {
        assert!((figures(30, 1)[5] / figures(1, 1)[5].powi(30) - 1.0).abs() < 1e-14);
    }

    #[test]
    fn availability_too_small_to_represent_is_zero() {
        assert_eq!(figures(50_000, 1)[5], 0.0);
    }

    #[test]
    fn threads_change_no_bit() {
        assert_eq!(figures(20_000, 1), figures(20_000, 3));
    }
}
