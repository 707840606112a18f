//! The workload of each subsystem, LRU and event, from which every roll-up is summed
//! (algorithms 7 and 8).

use super::figures::{Action, FIGURES, Figures, branch_effort, shop_effort};
use crate::study::{Branch, Lru, Study, bench};

/// For each subsystem: MTTR, MMH and flight-line MTTR per action, then its [`Figures`].
pub fn by_subsystem(study: &Study) -> Vec<[f64; 3 + FIGURES]> {
    let rows = study.subsystems.iter().map(|subsystem| {
        let action = Action::on(study, subsystem);
        let mut row = [0.0; 3 + FIGURES];
        row[..3].copy_from_slice(&[
            action.total().mttr,
            action.total().mmh,
            action.flightline.mttr,
        ]);
        row[3..].copy_from_slice(&Figures::of(subsystem, &action).to_array());
        row
    });
    rows.collect()
}

/// For each LRU: MTTR and MMH per action of its subsystem, then MTTR, MMH, removals and returns
/// to the depot per 1000 flight hours. An LRU bears the flight-line work of its removals.
pub fn by_lru(study: &Study) -> Vec<[f64; 6]> {
    let mut rows = Vec::with_capacity(study.lrus.len());
    for subsystem in &study.subsystems {
        let removal = branch_effort(subsystem, Branch::Removal);
        let actions = 1000.0 / subsystem.mfhbma;
        rows.extend(study.lrus_of(subsystem).iter().map(|lru| {
            let effort = removal * lru.p_removal() + shop_effort(lru);
            [
                effort.mttr,
                effort.mmh,
                actions * effort.mttr,
                actions * effort.mmh,
                actions * lru.p_removal(),
                actions * lru.probabilities[bench::NRTS],
            ]
        }));
    }
    rows
}

/// How often each task slot's event occurs in 1000 flight hours.
pub fn event_rates(study: &Study) -> Vec<f64> {
    let (mut flightline, mut shop) = (Vec::new(), Vec::new());
    for subsystem in &study.subsystems {
        let actions = 1000.0 / subsystem.mfhbma;
        let lrus = study.lrus_of(subsystem);
        let p_removal = lrus.iter().map(Lru::p_removal).sum();
        flightline.extend(Branch::event_rates(
            [p_removal, subsystem.p_cnd, subsystem.p_minor].map(|p| actions * p),
        ));
        shop.extend(lrus.iter().flat_map(|lru| lru.probabilities.map(|p| actions * p)));
    }
    flightline.append(&mut shop);
    flightline
}
