//! The six matrices of Table 3: outcomes down, events across (algorithms 1 to 6, 10 and 11).

use super::figures::{Action, Effort};
use crate::Error;
use crate::study::{Branch, FLIGHTLINE_EVENTS, Study, Subsystem};

/// The flight-line events, the shop, and their total.
pub const COLUMNS: usize = FLIGHTLINE_EVENTS + 2;

#[derive(Clone, Copy, Debug)]
pub enum Measure {
    Mttr,
    Mmh,
}

#[derive(Clone, Copy, Debug)]
pub enum Basis {
    PerAction,
    /// Of the subsystem's total; 0 where that is 0.
    Percent,
    Per1000FlightHours,
}

/// The rows of each chosen subsystem: W, K and N of each of its LRUs, then CND and M.
pub fn matrix(
    study: &Study,
    subsystems: &[u32],
    measure: Measure,
    basis: Basis,
) -> Result<Vec<[f64; COLUMNS]>, Error> {
    let pick = |effort: Effort| match measure {
        Measure::Mttr => effort.mttr,
        Measure::Mmh => effort.mmh,
    };
    let row = |subsystem: &Subsystem, branch: Branch, weight: f64, shop: Effort| {
        let mut cells = [0.0; COLUMNS];
        for &event in branch.events() {
            cells[event] = weight * pick(Effort::from(&subsystem.tasks[event]));
        }
        cells[FLIGHTLINE_EVENTS] = weight * pick(shop);
        cells[COLUMNS - 1] = cells.iter().sum();
        cells
    };

    let mut rows = Vec::new();
    for &index in subsystems {
        let subsystem =
            study.subsystems.get(index as usize).ok_or(Error::Malformed("no such subsystem"))?;
        let unit = match basis {
            Basis::PerAction => 1.0,
            Basis::Per1000FlightHours => 1000.0 / subsystem.mfhbma,
            Basis::Percent => {
                let unit = 100.0 / pick(Action::on(study, subsystem).total());
                if unit.is_finite() { unit } else { 0.0 }
            }
        };
        for lru in study.lrus_of(subsystem) {
            for (p, task) in lru.probabilities.iter().zip(&lru.tasks) {
                rows.push(row(subsystem, Branch::Removal, unit * p, task.into()));
            }
        }
        let no_shop = Effort::default();
        rows.push(row(subsystem, Branch::CannotDuplicate, unit * subsystem.p_cnd, no_shop));
        rows.push(row(subsystem, Branch::MinorRepair, unit * subsystem.p_minor, no_shop));
    }
    Ok(rows)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_row_is_that_of_figure_9() {
        let rows = matrix(&Study::uhf_radios(1), &[0], Measure::Mttr, Basis::PerAction).unwrap();
        let printed = [0.1358, 0.1358, 0.9506, 0.3395, 0.0, 0.0, 0.0, 3.395, 4.9567];
        assert!(rows[0].iter().zip(printed).all(|(ours, theirs)| (ours - theirs).abs() < 1e-12));
    }
}
