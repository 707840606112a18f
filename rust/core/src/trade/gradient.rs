//! The exact derivative of one system figure by every parameter, in one pass.
//!
//! Each figure is a sum over outcomes of rate × cost. For availability that sum is a subsystem's
//! flight-line hours per flight hour, x, and ∂ ln A = −∂x / (1 + x).

use crate::average::{Action, Figure, evaluate};
use crate::error::{Error, require};
use crate::study::{Branch, FLIGHTLINE_EVENTS, SHOP_EVENTS, Study, Subsystem, Task};
use crate::workers::Workers;

/// `mfhbma`, `cnd.rate`, `minor.rate`, and each event's hours and crew.
pub const OF_SUBSYSTEM: usize = 3 + 2 * FLIGHTLINE_EVENTS;
/// `rate`, `ok.rate`, `nrts.share`, and each event's hours and crew.
pub const OF_LRU: usize = 3 + 2 * SHOP_EVENTS;

const PIECE: usize = 4096;

/// What to give of each parameter.
#[derive(Clone, Copy, Debug)]
pub enum Quantity {
    Value,
    Derivative,
    /// Per cent of the figure for one per cent of the parameter; 0 where the figure is 0.
    Elasticity,
}

/// What one occurrence of a task adds to a figure: `hours × hours + man_hours × hours × crew`.
#[derive(Clone, Copy)]
struct Price {
    hours: f64,
    man_hours: f64,
}

impl Price {
    fn per_hour(self, task: &Task) -> f64 {
        self.hours + self.man_hours * task.crew
    }

    fn of(self, task: &Task) -> f64 {
        task.hours * self.per_hour(task)
    }
}

/// The price of an action as such, of flight-line tasks, and of shop tasks.
fn prices(figure: Figure) -> (f64, Price, Price) {
    let [free, hours, man_hours] =
        [(0., 0.), (1., 0.), (0., 1.)].map(|(hours, man_hours)| Price { hours, man_hours });
    match figure {
        Figure::Actions => (1.0, free, free),
        Figure::Mttr => (0.0, hours, hours),
        Figure::Mmh => (0.0, man_hours, man_hours),
        Figure::FlightlineMmh => (0.0, man_hours, free),
        Figure::ShopMmh => (0.0, free, man_hours),
        Figure::Availability => (0.0, hours, free),
    }
}

/// Fills `out` with the parameters of each subsystem, and then those of each LRU.
pub fn gradient(
    study: &Study,
    figure: Figure,
    quantity: Quantity,
    out: &mut [f64],
    workers: &Workers,
) -> Result<(), Error> {
    let first_lru = OF_SUBSYSTEM * study.subsystems.len();
    require(out.len() == first_lru + OF_LRU * study.lrus.len(), "the result has the wrong size")?;
    let total = evaluate(study, workers)?.to_array()[figure as usize];

    let (of_subsystems, of_lrus) = out.split_at_mut(first_lru);
    let mut of_lrus = of_lrus.as_chunks_mut().0;
    let mut pieces = Vec::new();
    for (subsystems, rows) in
        study.subsystems.chunks(PIECE).zip(of_subsystems.as_chunks_mut().0.chunks_mut(PIECE))
    {
        let lrus = subsystems[subsystems.len() - 1].lrus().end - subsystems[0].lrus().start;
        pieces.push((subsystems, rows, of_lrus.split_off_mut(..lrus).unwrap_or_default()));
    }
    workers.map(pieces, |(subsystems, rows, mut lru_rows)| {
        for (subsystem, row) in subsystems.iter().zip(rows) {
            let own = lru_rows.split_off_mut(..subsystem.lrus().len()).unwrap_or_default();
            // The figure's change for a change of 1 in the sum, absolute and relative.
            let (absolute, relative) = if figure == Figure::Availability {
                let slope =
                    -1.0 / (1.0 + Action::on(study, subsystem).flightline.mttr / subsystem.mfhbma);
                (slope * total, slope)
            } else {
                (1000.0, if total > 0.0 { 1000.0 / total } else { 0.0 })
            };
            // Adding 0 turns −0 into 0.
            match quantity {
                Quantity::Value => {
                    differentiate(study, subsystem, figure, row, own, |value, _| value)
                }
                Quantity::Derivative => {
                    differentiate(study, subsystem, figure, row, own, |_, d| absolute * d + 0.0)
                }
                Quantity::Elasticity => {
                    differentiate(study, subsystem, figure, row, own, |v, d| relative * v * d + 0.0)
                }
            }
        }
        Ok(())
    })?;
    Ok(())
}

/// Writes `report(value, ∂sum/∂value)` for each parameter of a subsystem and of its LRUs. The value
/// of one that an LRU lacks, as it is never removed or never really fails, is NaN.
#[inline(always)]
fn differentiate(
    study: &Study,
    subsystem: &Subsystem,
    figure: Figure,
    row: &mut [f64; OF_SUBSYSTEM],
    lru_rows: &mut [[f64; OF_LRU]],
    report: impl Fn(f64, f64) -> f64,
) {
    let (per_action, line, shop) = prices(figure);
    let (lrus, actions) = (study.lrus_of(subsystem), 1.0 / subsystem.mfhbma);
    let chances =
        [lrus.iter().map(|lru| lru.p_removal()).sum(), subsystem.p_cnd, subsystem.p_minor];
    let per_action = per_action / chances.iter().sum::<f64>();
    let [removal, cnd, minor] = Branch::ALL.map(|branch| {
        per_action + branch.events().iter().map(|&e| line.of(&subsystem.tasks[e])).sum::<f64>()
    });
    let tasks = |cells: &mut [f64], tasks: &[Task], rates: &[f64], price: Price| {
        for ((pair, task), rate) in cells.chunks_exact_mut(2).zip(tasks).zip(rates) {
            pair[0] = report(task.hours, rate * price.per_hour(task));
            pair[1] = report(task.crew, rate * price.man_hours * task.hours);
        }
    };

    let mut cost = subsystem.p_cnd * cnd + subsystem.p_minor * minor;
    for (lru, row) in lrus.iter().zip(lru_rows) {
        let [p_repair, p_ok, p_nrts] = lru.probabilities;
        let [repair, ok, nrts] = lru.tasks.each_ref().map(|task| removal + shop.of(task));
        let (own, p_removal) = (p_repair * repair + p_ok * ok + p_nrts * nrts, lru.p_removal());
        cost += own;
        row[0] =
            report(if p_removal > 0.0 { actions * p_removal } else { f64::NAN }, own / p_removal);
        row[1] = report(actions * p_ok, ok);
        let moved = shop.of(&lru.tasks[2]) - shop.of(&lru.tasks[0]);
        row[2] = report(p_nrts / (p_repair + p_nrts), actions * (p_repair + p_nrts) * moved);
        tasks(&mut row[3..], &lru.tasks, &lru.probabilities.map(|p| actions * p), shop);
    }
    row[0] = report(subsystem.mfhbma, -cost * actions * actions);
    row[1] = report(actions * subsystem.p_cnd, cnd);
    row[2] = report(actions * subsystem.p_minor, minor);
    tasks(
        &mut row[3..],
        &subsystem.tasks,
        &Branch::event_rates(chances.map(|p| actions * p)),
        line,
    );
}
