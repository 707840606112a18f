//! Monte Carlo over uncertain factors, a block of samples at a time.
//!
//! A draw is a hash of the seed, the address, the value and the sample. So nothing is stored, any
//! thread can compute any sample, and Sobol's method can redraw one address and keep the others.

use super::address::{Address, Changes, Reach};
use super::products::Products;
use crate::average::{Action, FIGURES, Figures};
use crate::error::{Error, require};
use crate::lanes::{LANES, Lanes, vectorised};
use crate::random::{Key, lanes};
use crate::study::{Branch, FLIGHTLINE_EVENTS, SHOP_EVENTS, Study, Subsystem};
use crate::workers::Workers;

const PIECE: usize = 4 * LANES;

/// The distribution of a factor.
#[derive(Clone, Copy, Debug)]
pub enum Shape {
    /// With mean 1.
    Lognormal {
        sigma: f64,
    },
    Uniform {
        low: f64,
        high: f64,
    },
    Triangular {
        low: f64,
        mode: f64,
        high: f64,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Uncertain {
    pub shape: Shape,
    /// Whether all the values that the address reaches share one draw.
    pub common: bool,
}

impl Shape {
    pub fn lognormal(cv: f64) -> Self {
        Self::Lognormal { sigma: libm::log1p(cv * cv).sqrt() }
    }

    #[inline(always)]
    fn draw(self, key: Key, first_sample: u64) -> Lanes {
        match self {
            Self::Lognormal { sigma } => {
                (lanes::normal(key, first_sample) * sigma - sigma * sigma / 2.0).exp()
            }
            Self::Uniform { low, high } => lanes::uniform(key, first_sample) * (high - low) + low,
            Self::Triangular { low, mode, high } => lanes::uniform(key, first_sample).map(|u| {
                let (below, above) = (u * (high - low), (1.0 - u) * (high - low));
                let is_low = below < mode - low;
                let reach =
                    if is_low { below * (mode - low) } else { above * (high - mode) }.sqrt();
                if is_low { low + reach } else { high - reach }
            }),
        }
    }
}

/// The places of an item's factors: the six rates of [`Changes`], then its events' hours, then their crews.
const EVENTS: usize = FLIGHTLINE_EVENTS + SHOP_EVENTS;
const HOURS: usize = 6;
const CREW: usize = HOURS + EVENTS;
type Factors = [Lanes; CREW + EVENTS];

/// Each place that an address reaches in an item, with that address.
fn draws_of(changes: &Changes, products: &Products) -> Vec<(usize, usize)> {
    let Changes { action_rate, cnd_rate, minor_rate, rate, ok_rate, nrts_share, hours, crew } =
        changes;
    let places = [action_rate, cnd_rate, minor_rate, rate, ok_rate, nrts_share]
        .into_iter()
        .chain(hours)
        .chain(crew);
    let addresses =
        places.enumerate().map(|(place, change)| (place, products.addresses_in(change.factor)));
    addresses
        .flat_map(|(place, addresses)| addresses.into_iter().map(move |address| (place, address)))
        .collect()
}

pub struct Sampler<'a> {
    study: &'a Study,
    inputs: &'a [Uncertain],
    reach: Reach,
    /// By class of item.
    draws: Vec<Vec<(usize, usize)>>,
    uncertain: Vec<usize>,
    /// Of the subsystems that nothing reaches.
    certain: Figures,
}

impl<'a> Sampler<'a> {
    pub fn new(
        study: &'a Study,
        addresses: &[Address],
        inputs: &'a [Uncertain],
    ) -> Result<Self, Error> {
        require(addresses.len() == inputs.len(), "each address needs one distribution")?;
        let mut products = Products::new();
        let reach = Reach::new(study, addresses, &mut products)?;
        let draws = reach.classes.iter().map(|changes| draws_of(changes, &products)).collect();
        let (mut uncertain, mut certain) = (Vec::new(), Figures::default());
        for (index, subsystem) in study.subsystems.iter().enumerate() {
            if reach.subsystems[index] > 0
                || reach.lrus[subsystem.lrus()].iter().any(|&class| class > 0)
            {
                uncertain.push(index);
            } else {
                certain = certain + Figures::of(subsystem, &Action::on(study, subsystem));
            }
        }
        Ok(Self { study, inputs, reach, draws, uncertain, certain })
    }

    /// The system figures of each sample. An address draws from the stream of its entry in `streams`.
    pub fn run(
        &self,
        seed: u64,
        streams: &[u64],
        samples: usize,
        workers: &Workers,
    ) -> Result<Vec<[f64; FIGURES]>, Error> {
        require(streams.len() == self.inputs.len(), "each address needs one stream")?;
        let keys: Vec<Key> =
            streams.iter().map(|&stream| Key(0).child(seed).child(stream)).collect();
        let pieces = workers.map((0..samples).step_by(PIECE).collect(), |start| {
            let mut rows = Vec::with_capacity(PIECE);
            for first in (start..samples.min(start + PIECE)).step_by(LANES) {
                let block = vectorised(
                    #[inline(always)]
                    || self.block(&keys, first as u64, workers),
                )?;
                rows.extend(
                    (0..LANES.min(samples - first)).map(|lane| block.map(|figure| figure.0[lane])),
                );
            }
            if rows.as_flattened().iter().all(|figure| figure.is_finite()) {
                Ok(rows)
            } else {
                Err(Error::Overflow)
            }
        })?;
        Ok(pieces.concat())
    }

    #[inline(always)]
    fn block(
        &self,
        keys: &[Key],
        first: u64,
        workers: &Workers,
    ) -> Result<[Lanes; FIGURES], Error> {
        let mut factors = [Lanes::ONE; CREW + EVENTS];
        let mut common = vec![Lanes::ONE; keys.len()];
        for ((input, &key), factor) in self.inputs.iter().zip(keys).zip(&mut common) {
            *factor = input.shape.draw(key, first);
        }
        let mut totals = Totals::default();
        for &index in &self.uncertain {
            workers.proceed()?;
            let subsystem = &self.study.subsystems[index];
            let mut shop = Shop::default();
            // The LRUs, and then the subsystem itself: one loop, so that the draws are compiled once.
            for lru in subsystem.lrus().map(Some).chain([None]) {
                let (class, item) = match lru {
                    Some(lru) => (self.reach.lrus[lru], 2 * lru + 1),
                    None => (self.reach.subsystems[index], 2 * index),
                };
                let draws = &self.draws[class as usize];
                for &(place, address) in draws {
                    let input = self.inputs[address];
                    let key = keys[address].child((item * factors.len() + place) as u64);
                    factors[place] *=
                        if input.common { common[address] } else { input.shape.draw(key, first) };
                }
                match lru {
                    Some(lru) => shop.add(self.study, lru, &factors),
                    None => totals.add(subsystem, &shop, &factors),
                }
                draws.iter().for_each(|&(place, _)| factors[place] = Lanes::ONE);
            }
        }
        let [actions, mttr, _, flightline, shop, availability] = self.certain.to_array();
        let (flightline, shop) =
            (totals.flightline * 1000.0 + flightline, totals.shop * 1000.0 + shop);
        let availability = Lanes::splat(availability) / totals.divisor;
        Ok([
            totals.actions * 1000.0 + actions,
            totals.mttr * 1000.0 + mttr,
            flightline + shop,
            flightline,
            shop,
            availability,
        ])
    }
}

/// A subsystem's LRUs, per action at the study's MFHBMA.
#[derive(Default)]
struct Shop {
    typed_removals: f64,
    removals: Lanes,
    mttr: Lanes,
    mmh: Lanes,
}

impl Shop {
    #[inline(always)]
    fn add(&mut self, study: &Study, lru: usize, factors: &Factors) {
        let (lru, [_, _, _, rate, ok_rate, share, ..]) = (&study.lrus[lru], factors);
        let [p_repair, p_ok, p_nrts] = lru.probabilities;
        let failures = p_repair + p_nrts;
        // The depot cannot take more than all the failures.
        let sent = (*share * p_nrts).map(|p| if p < failures { p } else { failures });
        let outcomes = [Lanes::splat(failures) - sent, *ok_rate * p_ok, sent];
        self.typed_removals += lru.p_removal();
        self.removals += *rate * (outcomes[1] + failures);
        for (event, (outcome, task)) in (FLIGHTLINE_EVENTS..).zip(outcomes.iter().zip(&lru.tasks)) {
            let elapsed = *rate * *outcome * factors[HOURS + event] * task.hours;
            self.mttr += elapsed;
            self.mmh += elapsed * factors[CREW + event] * task.crew;
        }
    }
}

/// Per flight hour.
struct Totals {
    actions: Lanes,
    mttr: Lanes,
    flightline: Lanes,
    shop: Lanes,
    divisor: Lanes,
}

impl Default for Totals {
    fn default() -> Self {
        let zero = Lanes::ZERO;
        Self { actions: zero, mttr: zero, flightline: zero, shop: zero, divisor: Lanes::ONE }
    }
}

impl Totals {
    #[inline(always)]
    fn add(&mut self, subsystem: &Subsystem, shop: &Shop, factors: &Factors) {
        let rate = Lanes::splat(1.0 / subsystem.mfhbma) / factors[0];
        let branches =
            [shop.removals, factors[1] * subsystem.p_cnd, factors[2] * subsystem.p_minor];
        let (mut down, mut mmh) = (Lanes::ZERO, Lanes::ZERO);
        for (event, (occurs, task)) in
            Branch::event_rates(branches).iter().zip(&subsystem.tasks).enumerate()
        {
            let elapsed = *occurs * factors[HOURS + event] * task.hours;
            down += elapsed;
            mmh += elapsed * factors[CREW + event] * task.crew;
        }
        let p_total = shop.typed_removals + subsystem.p_cnd + subsystem.p_minor;
        self.actions += rate * (branches[0] + branches[1] + branches[2]) * (1.0 / p_total);
        self.mttr += rate * (down + shop.mttr);
        self.flightline += rate * mmh;
        self.shop += rate * shop.mmh;
        self.divisor *= rate * down + 1.0;
    }
}
