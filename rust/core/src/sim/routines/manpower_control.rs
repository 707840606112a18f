//! Manpower control (§ 2.4.9, 3.1.7): shifts, overtime, recall and changes of strength.
//!
//! When a shift ends, a technician on an urgent task stays with it until it is done or the day's
//! overtime is used up. Any other task is handed over, with its progress. If too few of a skill
//! are at work for an urgent task, those off shift are recalled, within the same overtime.

use std::ops::Range;

use index_vec::IndexVec;
use smallvec::SmallVec;

use super::mission_generator::is_weekday;
use super::prelude::*;
use crate::sim::settings::Team;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Presence {
    Off,
    /// On leave or other duty for the day, or not on the unit's strength.
    Absent,
    OnShift,
    Overtime,
    OnTheWay,
    Recalled,
}

#[derive(Debug)]
pub struct Unit {
    pub pool: PoolId,
    team: TeamId,
    pub presence: Presence,
    pub job: Option<JobId>,
    /// The pool whose work it is doing.
    pub role: PoolId,
    overtime_left: Ticks,
    /// When it arrives, if on the way; when it must leave, if beyond its shift.
    until: Ticks,
}

/// Who works on a job.
#[derive(Debug)]
pub struct Crew {
    pub members: SmallVec<[UnitId; 4]>,
    /// The factor on the task's time, and the people beyond its usual crew.
    pub pace: f64,
    pub extra: f64,
    /// The added chance that the repair fails.
    pub risk: f64,
}

#[derive(Debug, Default)]
struct Lounge {
    members: Range<u32>,
    on_shift: Vec<UnitId>,
    /// These take only urgent tasks.
    recalled: Vec<UnitId>,
}

/// Technicians and equipment, one by one.
#[derive(Debug, Default)]
pub struct Roster {
    pub units: IndexVec<UnitId, Unit>,
    pub crews: IndexVec<JobId, Crew>,
    pub recalled_idle: usize,
    lounges: IndexVec<PoolId, Lounge>,
    teams: IndexVec<TeamId, Range<u32>>,
    key: Key,
}

impl Roster {
    /// The teams of one pool stand side by side in the settings.
    pub fn new(model: &Model, key: Key) -> Self {
        let mut roster = Self { key, ..Self::default() };
        if !model.settings.by_name {
            return roster;
        }
        roster.lounges = model.settings.pools.iter().map(|_| Lounge::default()).collect();
        for (team, &Team { pool, count, overtime, .. }) in model.settings.teams.iter_enumerated() {
            let first = roster.units.len() as u32;
            let unit = |_| Unit {
                pool,
                team,
                presence: Presence::Off,
                job: None,
                role: pool,
                overtime_left: overtime,
                until: 0,
            };
            roster.units.extend((0..count).map(unit));
            roster.teams.push(first..first + count);
            let members = &mut roster.lounges[pool].members;
            *members =
                if members.start == members.end { first } else { members.start }..first + count;
        }
        roster
    }

    pub fn new_job(&mut self, job: JobId) {
        if job.index() == self.crews.len() {
            self.crews.push(Crew { members: SmallVec::new(), pace: 1.0, extra: 0.0, risk: 0.0 });
        }
        self.crews[job].risk = 0.0;
    }

    pub fn members(&self, pool: PoolId) -> impl Iterator<Item = UnitId> + Clone + use<> {
        self.lounges[pool].members.clone().map(UnitId::from_raw)
    }

    pub fn available(&self, pool: PoolId, urgent: bool) -> u32 {
        let lounge = &self.lounges[pool];
        (lounge.on_shift.len() + if urgent { lounge.recalled.len() } else { 0 }) as u32
    }

    pub fn take(&mut self, pool: PoolId) -> Option<UnitId> {
        let lounge = &mut self.lounges[pool];
        lounge.on_shift.pop().or_else(|| lounge.recalled.pop().inspect(|_| self.recalled_idle -= 1))
    }

    pub fn make_available(&mut self, id: UnitId) {
        let lounge = &mut self.lounges[self.units[id].pool];
        if self.units[id].presence == Presence::Recalled {
            lounge.recalled.push(id);
            self.recalled_idle += 1;
        } else {
            lounge.on_shift.push(id);
        }
    }

    fn make_unavailable(&mut self, id: UnitId) {
        let lounge = &mut self.lounges[self.units[id].pool];
        if let Some(place) = lounge.on_shift.iter().rposition(|&other| other == id) {
            lounge.on_shift.swap_remove(place);
        } else if let Some(place) = lounge.recalled.iter().position(|&other| other == id) {
            lounge.recalled.swap_remove(place);
            self.recalled_idle -= 1;
        }
    }
}

impl Presence {
    fn is_at_work(self) -> bool {
        matches!(self, Self::OnShift | Self::Overtime | Self::Recalled)
    }
}

impl State<'_> {
    pub fn muster_people(&mut self) {
        for (id, team) in self.model.settings.teams.iter_enumerated() {
            if !self.by_name {
                self.pools[team.pool].free += team.count;
                self.pools[team.pool].present.shift(0, team.count as i32);
                continue;
            }
            // A shift that runs past midnight began the day before the run.
            let end = team.shift.start + team.shift.length;
            self.call_the_roll(id, self.model.day(0) - 1, end > DAY);
            if end > DAY && team.shift.length < DAY {
                self.calendar.schedule(end - DAY, Event::ShiftEnds(id));
            }
            self.calendar.schedule(team.shift.start, Event::ShiftStarts(id));
        }
    }

    /// Shift change (§ 2.4.9.2).
    pub fn shift_starts(&mut self, id: TeamId) {
        let length = self.model.settings.teams[id].shift.length;
        self.calendar.schedule(self.now + DAY, Event::ShiftStarts(id));
        if length < DAY {
            self.calendar.schedule(self.now + length, Event::ShiftEnds(id));
        }
        self.call_the_roll(id, self.model.day(self.now), true);
    }

    /// Manpower reduction (§ 2.4.9.3) and availability: who comes to the shift of this day.
    fn call_the_roll(&mut self, id: TeamId, day: i64, is_shift: bool) {
        let team = &self.model.settings.teams[id];
        let is_on_strength = team.first_day.is_none_or(|first| day >= first)
            && team.last_day.is_none_or(|last| day <= last);
        let works = is_shift && is_weekday(&team.weekdays, day);
        let mut luck = self.roster.key.child(id.raw().into()).child(day as u64).stream();
        for unit in self.roster.teams[id].clone().map(UnitId::from_raw) {
            let is_here =
                is_on_strength && (team.availability == 1.0 || luck.uniform() < team.availability);
            let presence = self.roster.units[unit].presence;
            if is_here && works {
                self.set_presence(unit, Presence::OnShift);
            } else if presence == Presence::OnShift {
                self.leave_shift(unit);
            }
            let own = &mut self.roster.units[unit];
            if matches!(own.presence, Presence::Off | Presence::Absent) {
                own.presence = if is_here { Presence::Off } else { Presence::Absent };
            }
            own.overtime_left = team.overtime;
        }
        self.stir_users(team.pool);
    }

    /// Shift termination (§ 2.4.9.1).
    pub fn shift_ends(&mut self, id: TeamId) {
        for unit in self.roster.teams[id].clone().rev().map(UnitId::from_raw) {
            if self.roster.units[unit].presence == Presence::OnShift {
                self.leave_shift(unit);
            }
        }
        self.stir_users(self.model.settings.teams[id].pool);
    }

    fn leave_shift(&mut self, id: UnitId) {
        let unit = &self.roster.units[id];
        if unit.overtime_left > 0 && unit.job.is_some_and(|job| self.jobs[job].priority.is_urgent())
        {
            self.work_beyond_shift(id, Presence::Overtime);
        } else {
            self.send_home(id);
        }
    }

    fn work_beyond_shift(&mut self, id: UnitId, presence: Presence) {
        self.set_presence(id, presence);
        let unit = &mut self.roster.units[id];
        unit.until = self.now + unit.overtime_left;
        self.calendar.schedule(unit.until, Event::WorkdayEnds(id));
    }

    pub fn workday_ends(&mut self, id: UnitId) {
        let Unit { presence, until, pool, .. } = self.roster.units[id];
        if matches!(presence, Presence::Overtime | Presence::Recalled) && until == self.now {
            self.send_home(id);
            self.stir_users(pool);
        }
    }

    pub fn send_home(&mut self, id: UnitId) {
        if let Some(job) = self.roster.units[id].job {
            self.interrupt(job);
        }
        let unit = &mut self.roster.units[id];
        if matches!(unit.presence, Presence::Overtime | Presence::Recalled) {
            unit.overtime_left = unit.until - self.now;
        }
        self.set_presence(id, Presence::Off);
    }

    /// The one place where a unit comes or goes.
    fn set_presence(&mut self, id: UnitId, presence: Presence) {
        let Unit { pool, job, presence: before, .. } = self.roster.units[id];
        if before == presence {
            return;
        }
        match job {
            Some(job) => self.book_work(job),
            None if before.is_at_work() => self.roster.make_unavailable(id),
            None => {}
        }
        self.roster.units[id].presence = presence;
        if job.is_none() && presence.is_at_work() {
            self.roster.make_available(id);
        }
        let change = i32::from(presence.is_at_work()) - i32::from(before.is_at_work());
        self.ledger.pool.add(
            pool,
            OfPool::PresentHours,
            self.pools[pool].present.shift(self.now, change),
        );
        let note = match presence {
            Presence::OnShift => Note::OnDuty,
            Presence::Overtime => Note::Overtime,
            Presence::Recalled => Note::Recall,
            _ => Note::OffDuty,
        };
        self.note(note, None, id);
    }

    /// Calls in enough people for a need, if enough can be had for all of its pools.
    pub fn recall_for(&mut self, need: NeedId) {
        let settings = &self.model.settings;
        let mut called = SmallVec::<[(UnitId, f64); 4]>::new();
        for &(pool, count) in &settings.needs[need].limited {
            if self.pools[pool].present.count >= count {
                continue;
            }
            let members = self.roster.members(pool).map(|id| (id, &self.roster.units[id]));
            let coming =
                members.clone().filter(|(_, unit)| unit.presence == Presence::OnTheWay).count();
            let wanted = called.len()
                + ((count - self.pools[pool].present.count) as usize).saturating_sub(coming);
            let rested = members
                .filter(|(_, unit)| unit.presence == Presence::Off && unit.overtime_left > 0);
            let callable =
                rested.filter_map(|(id, unit)| Some((id, settings.teams[unit.team].recall_hours?)));
            called.extend(callable.take(wanted - called.len()));
            if called.len() < wanted {
                return;
            }
        }
        for (id, hours) in called {
            let unit = &mut self.roster.units[id];
            (unit.presence, unit.until) = (Presence::OnTheWay, self.now + ticks(hours));
            self.calendar.schedule(unit.until, Event::RecallArrives(id));
        }
    }

    pub fn recall_arrives(&mut self, id: UnitId) {
        let Unit { presence, until, pool, .. } = self.roster.units[id];
        if presence == Presence::OnTheWay && until == self.now {
            self.ledger.pool.count(pool, OfPool::Recalls);
            self.work_beyond_shift(id, Presence::Recalled);
            self.stir_users(pool);
        }
    }

    /// Recalled people go home when no urgent task waits for their skill.
    #[inline(never)]
    pub fn dismiss_recalled(&mut self) {
        for pool in self.pools.indices() {
            if self.roster.lounges[pool].recalled.is_empty() {
                continue;
            }
            let mut heads =
                self.model.users[pool].iter().filter_map(|&need| self.queues[need].first);
            if !heads.any(|(_, job)| self.jobs[job].priority.is_urgent()) {
                self.roster.lounges[pool]
                    .recalled
                    .clone()
                    .into_iter()
                    .for_each(|unit| self.send_home(unit));
            }
        }
    }
}
