//! Alert and standby aircraft (§ 2.4.1.2, 2.4.5.1).
//!
//! Both reserves are chosen afresh each midnight. An alert place is filled from standby, and a
//! standby place from the ready pool. Failing those, an aircraft in maintenance serves if it is
//! projected to be up within the reserve's ready time.

use super::prelude::*;

impl State<'_> {
    pub fn stand_down_reserves(&mut self) {
        for fleet in self.fleets.indices() {
            for tail in
                [self.fleets[fleet].alert.clone(), self.fleets[fleet].standby.clone()].concat()
            {
                self.leave_reserve(tail);
                self.settle(tail);
            }
        }
    }

    pub fn lacks_reserves(&self, id: FleetId) -> bool {
        let (fleet, settings) = (&self.fleets[id], &self.model.settings.fleets[id]);
        fleet.alert.len() < settings.alert.aircraft
            || fleet.standby.len() < settings.standby.aircraft
    }

    pub fn fill_reserve(&mut self, fleet: FleetId, duty: Duty) {
        let settings = &self.model.settings.fleets[fleet];
        let reserve = if duty == Duty::Alert { &settings.alert } else { &settings.standby };
        while self.reserve(fleet, duty).len() < reserve.aircraft {
            let promoted =
                if duty == Duty::Alert { self.call_reserve(fleet, Duty::Standby) } else { None };
            let chosen = promoted.or_else(|| self.take_ready(fleet, 0));
            let Some(tail) = chosen.or_else(|| self.soonest_up(fleet, reserve.ready)) else {
                return;
            };
            self.aircraft[tail].duty = duty;
            self.reserve(fleet, duty).push(tail);
            self.suspend_squawks(tail);
            self.settle(tail);
        }
    }

    /// Takes an aircraft that is up out of a reserve.
    pub fn call_reserve(&mut self, fleet: FleetId, duty: Duty) -> Option<Tail> {
        let members = if duty == Duty::Alert {
            &self.fleets[fleet].alert
        } else {
            &self.fleets[fleet].standby
        };
        let tail = members.iter().copied().find(|&tail| self.aircraft[tail].is_up())?;
        self.leave_reserve(tail);
        Some(tail)
    }

    /// Replaces a reserve aircraft that cannot be up within its ready time.
    pub fn review_reserve(&mut self, tail: Tail) {
        let aircraft = &self.aircraft[tail];
        let settings = &self.model.settings.fleets[aircraft.fleet];
        let reserve =
            if aircraft.duty == Duty::Alert { &settings.alert } else { &settings.standby };
        if !self.can_be_up_by(tail, self.now + reserve.ready) {
            self.leave_reserve(tail);
        }
    }

    pub fn leave_reserve(&mut self, tail: Tail) {
        let duty = std::mem::replace(&mut self.aircraft[tail].duty, Duty::Free);
        self.reserve(self.aircraft[tail].fleet, duty).retain(|&other| other != tail);
        self.flights_stirred = true;
    }

    fn reserve(&mut self, fleet: FleetId, duty: Duty) -> &mut Vec<Tail> {
        let fleet = &mut self.fleets[fleet];
        if duty == Duty::Alert { &mut fleet.alert } else { &mut fleet.standby }
    }

    fn soonest_up(&self, fleet: FleetId, within: Ticks) -> Option<Tail> {
        let free =
            self.fleets[fleet].tails().filter(|&tail| self.aircraft[tail].duty == Duty::Free);
        free.filter(|&tail| self.can_be_up_by(tail, self.now + within))
            .min_by_key(|&tail| self.projected_up(tail))
    }
}
