//! Combat damage (§ 3.1.9): a chance for each sortie, and one repair for all of its damage.

use super::prelude::*;
use crate::sim::settings::Mission;

#[derive(Clone, Copy, Debug)]
pub struct Hit {
    pub at: Ticks,
    pub aborts: bool,
    pub key: Key,
}

/// A hit is as likely at one time of a sortie as at another.
pub fn hit(mission: &Mission, length: Ticks, sortie: Key) -> Option<Hit> {
    let mut stream = Luck::Damage.of(sortie).stream();
    (stream.uniform() < mission.p_damage).then(|| Hit {
        at: scaled(length, stream.uniform()),
        aborts: stream.uniform() < mission.p_damage_abort,
        key: stream.key(),
    })
}

impl State<'_> {
    pub fn open_damage_repair(&mut self, tail: Tail, key: Key) {
        let fleet = self.aircraft[tail].fleet;
        let class = self.model.damage[fleet].pick(&mut key.stream());
        self.ledger.tail.count(tail, OfTail::CombatDamages);
        self.open_task(
            tail,
            key,
            Purpose::Damage,
            Priority::Grounding,
            self.model.settings.fleets[fleet].damage[class].0,
        );
    }

    /// Each aircraft that is down with damage accounts for one of a flight's cancelled sorties.
    pub fn book_combat_cancellations(&mut self, mission: MissionId, cancelled: u32) {
        let fleet = self.model.settings.missions[mission].fleet;
        if !self.model.settings.fleets[fleet].damage.is_empty() {
            let is_damaged = |&tail: &Tail| {
                self.aircraft[tail]
                    .jobs
                    .iter()
                    .any(|&job| self.jobs[job].purpose == Purpose::Damage)
            };
            let damaged = self.fleets[fleet].tails().filter(is_damaged).count() as u32;
            self.ledger.mission.add(
                mission,
                OfMission::CombatCancellations,
                cancelled.min(damaged).into(),
            );
        }
    }
}
