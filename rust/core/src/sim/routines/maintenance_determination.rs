//! Maintenance determination (§ 2.4.8): which actions a flight has caused.
//!
//! An aircraft has one failure clock, which runs in flight hours. Each failure picks its outcome,
//! and brings the key from which all its later draws derive.

use crate::random::{Key, Stream};
use crate::sim::engine::replication_key;
use crate::sim::ids::{FleetId, OutcomeId, Tail};
use crate::sim::ledger::OfTail;
use crate::sim::model::Model;
use crate::sim::state::State;
use crate::sim::time::{Ticks, ticks};

/// Keyed by fleet and number, so that more aircraft in one fleet change no other's failures.
pub fn failure_stream(replication: Key, fleet: FleetId, number: u32) -> Stream {
    replication.child(0).child(fleet.raw().into()).child(number.into()).stream()
}

impl Model {
    #[inline]
    pub(in crate::sim) fn flight_to_failure(&self, fleet: FleetId, stream: &mut Stream) -> Ticks {
        ticks(self.failures[fleet].mean_flight_hours * stream.exponential())
    }

    #[inline]
    fn failure(&self, fleet: FleetId, stream: &mut Stream) -> (OutcomeId, Key) {
        let first = self.settings.fleets[fleet].outcomes.0 as usize;
        (OutcomeId::new(first + self.failures[fleet].outcomes.pick(stream)), stream.key())
    }
}

impl State<'_> {
    pub fn raise_actions(&mut self, tail: Tail, mut flown: Ticks) {
        while self.aircraft[tail].flight_to_failure < flown {
            let aircraft = &mut self.aircraft[tail];
            flown -= aircraft.flight_to_failure;
            let (outcome, key) = self.model.failure(aircraft.fleet, &mut aircraft.failure_stream);
            aircraft.flight_to_failure =
                self.model.flight_to_failure(aircraft.fleet, &mut aircraft.failure_stream);
            self.ledger.tail.count(tail, OfTail::Actions);
            self.open_action(tail, outcome, key);
        }
        self.aircraft[tail].flight_to_failure -= flown;
    }
}

/// A failure as the reference simulator needs it: the flight before it, its outcome, and the time
/// and need of each of its tasks, the shop's last.
pub type Draw = (Ticks, usize, Vec<(Ticks, usize)>);

/// The first `count` failures of one aircraft.
pub fn draws(
    model: &Model,
    seed: u64,
    replication: u64,
    fleet: usize,
    number: u32,
    count: usize,
) -> Vec<Draw> {
    let fleet = FleetId::new(fleet);
    let mut stream = failure_stream(replication_key(seed, replication), fleet, number);
    let next = |_| {
        let flight = model.flight_to_failure(fleet, &mut stream);
        let (id, key) = model.failure(fleet, &mut stream);
        let outcome = &model.outcomes[id];
        let tasks = outcome.tasks[..outcome.steps.into()].iter().copied();
        let tasks = (0..).zip(tasks.chain(outcome.removal.map(|removal| removal.bench)));
        let drawn = tasks.map(|(step, task)| model.draw(task, key.child(step)));
        (flight, id.index(), drawn.map(|(time, need)| (time, need.index())).collect())
    };
    (0..count).map(next).collect()
}
