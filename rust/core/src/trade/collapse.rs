//! The event tree, evaluated once with the addresses' values left as unknowns.

use std::ops::Range;

use super::address::{Change, Changes, Reach};
use super::availability::Downtimes;
use super::products::{Polynomial, Product, Products, Recipe, Term, Total};
use crate::study::{Branch, FLIGHTLINE_EVENTS, Lru, Study, Task, bench};
use crate::{Error, Workers};

/// Totals per flight hour over the subsystems collapsed so far.
#[derive(Default)]
pub(super) struct Collapsed {
    pub actions: Total,
    pub mttr: Total,
    pub flightline_mmh: Total,
    pub shop_mmh: Total,
    pub depot_returns: Total,
    pub downtimes: Downtimes,
}

pub(super) fn collapse(
    study: &Study,
    subsystems: Range<usize>,
    reach: &Reach,
    products: &mut Products,
    workers: &Workers,
) -> Result<Collapsed, Error> {
    let mut pass = Pass {
        study,
        reach,
        products,
        totals: Collapsed::default(),
        rates: Default::default(),
        downtime: Polynomial::default(),
    };
    for subsystem in subsystems {
        workers.proceed()?;
        pass.subsystem(subsystem);
    }
    Ok(pass.totals)
}

struct Pass<'a> {
    study: &'a Study,
    reach: &'a Reach,
    products: &'a mut Products,
    totals: Collapsed,
    /// The current subsystem's actions per flight hour down each [`Branch`].
    rates: [Polynomial; 3],
    /// The current subsystem's flight-line hours per flight hour.
    downtime: Polynomial,
}

impl Pass<'_> {
    fn subsystem(&mut self, index: usize) {
        let subsystem = &self.study.subsystems[index];
        let changes = self.reach.subsystem(index);
        self.rates.iter_mut().for_each(|rate| rate.0.clear());
        self.downtime.0.clear();

        // A replaced outcome rate overrides a replaced MFHBMA, but a factor on MFHBMA scales it.
        let Change { replacement, factor } = changes.action_rate;
        let actions = replacement.map_or(constant(1.0 / subsystem.mfhbma), |to| Term(1.0, to));
        let common = Term(1.0, factor);

        let mut p_total = subsystem.p_cnd + subsystem.p_minor;
        for lru in subsystem.lrus() {
            p_total += self.study.lrus[lru].p_removal();
            self.lru(&self.study.lrus[lru], self.reach.lru(lru), actions, common);
        }
        for (branch, change, p) in [
            (Branch::CannotDuplicate, changes.cnd_rate, subsystem.p_cnd),
            (Branch::MinorRepair, changes.minor_rate, subsystem.p_minor),
        ] {
            let rate = change.apply(actions.scaled(p), self.products);
            self.rates[branch as usize].add(self.products.multiply(rate, common));
        }

        let tasks: [_; FLIGHTLINE_EVENTS] =
            std::array::from_fn(|event| self.task(&subsystem.tasks[event], changes, event));
        for branch in Branch::ALL {
            for &rate in &self.rates[branch as usize].0 {
                // Probabilities are used as typed, so they may miss 1; actions stay 1/MFHBMA.
                self.totals.actions.add(rate.scaled(1.0 / p_total));
                for &event in branch.events() {
                    let (hours, crew) = tasks[event];
                    let elapsed = self.products.multiply(rate, hours);
                    self.downtime.add(elapsed);
                    self.totals.flightline_mmh.add(self.products.multiply(elapsed, crew));
                }
            }
        }
        self.downtime.0.iter().for_each(|&term| self.totals.mttr.add(term));
        self.totals.downtimes.push(&self.downtime);
    }

    fn lru(&mut self, lru: &Lru, changes: &Changes, actions: Term, common: Term) {
        // An outcome's rate is its probability times `unit`.
        let unit = match changes.rate.replacement {
            Some(to) => Term(1.0 / lru.p_removal(), to),
            None => actions,
        };
        let common = self.products.multiply(common, Term(1.0, changes.rate.factor));
        let [p_repair, p_ok, p_nrts] = lru.probabilities;

        let ok = changes.ok_rate.apply(unit.scaled(p_ok), self.products);
        let ok = self.products.multiply(ok, common);
        let unit = self.products.multiply(unit, common);
        let removals = &mut self.rates[Branch::Removal as usize];
        removals.add(unit.scaled(p_repair + p_nrts));
        removals.add(ok);
        self.bench(lru, changes, bench::OK, ok);

        // `kept` is repaired in any case; the share's value divides `moved` between shop and depot.
        let share = changes.nrts_share;
        let (kept, moved) = match share.replacement {
            Some(_) => (0.0, p_repair + p_nrts),
            None => (p_repair, p_nrts),
        };
        let to_depot = share.apply(constant(1.0), self.products).scaled(moved);
        let sent = self.products.multiply(unit, to_depot);
        self.totals.depot_returns.add(sent);
        self.bench(lru, changes, bench::NRTS, sent);
        self.bench(lru, changes, bench::REPAIR, unit.scaled(kept));
        if to_depot.1 != Product::ONE {
            let rest = Term(moved, self.products.intern(Recipe::OneMinus(to_depot.1)));
            let repaired = self.products.multiply(unit, rest);
            self.bench(lru, changes, bench::REPAIR, repaired);
        }
    }

    #[inline]
    fn bench(&mut self, lru: &Lru, changes: &Changes, event: usize, rate: Term) {
        let (hours, crew) = self.task(&lru.tasks[event], changes, FLIGHTLINE_EVENTS + event);
        let elapsed = self.products.multiply(rate, hours);
        self.totals.mttr.add(elapsed);
        self.totals.shop_mmh.add(self.products.multiply(elapsed, crew));
    }

    #[inline]
    fn task(&mut self, task: &Task, changes: &Changes, event: usize) -> (Term, Term) {
        (
            changes.hours[event].apply(constant(task.hours), self.products),
            changes.crew[event].apply(constant(task.crew), self.products),
        )
    }
}

fn constant(value: f64) -> Term {
    Term(value, Product::ONE)
}
