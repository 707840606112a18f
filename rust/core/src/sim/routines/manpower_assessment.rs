//! Manpower assessment (§ 2.4.5.3, 2.4.5.4, 3.1.6.2): which technicians do a task, and how fast.
//!
//! A task takes the fastest team that its own skill can supply now. Failing that it takes
//! substitutes, and works at the pace of the slowest. Failing that it may take people off tasks
//! of lower priority, or have some recalled.

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::manpower_control::Presence;
use super::prelude::*;
use crate::sim::settings::Substitute;

/// So many from a pool, in the role of this or another pool.
#[derive(Clone, Copy)]
struct Draft {
    from: Substitute,
    role: PoolId,
    count: u32,
}

type Drafts = SmallVec<[Draft; 4]>;

impl State<'_> {
    #[inline(never)]
    pub fn start_by_name(&mut self, job: JobId) -> Result<(), PoolId> {
        let Job { need: id, priority, .. } = self.jobs[job];
        let need = &self.model.settings.needs[id];
        let usual = [(need.limited[0].1, 1.0)];
        let sizes = if need.team_sizes.is_empty() { &usual[..] } else { &need.team_sizes };
        let can_substitute = need
            .limited
            .iter()
            .any(|&(pool, _)| !self.model.settings.pools[pool].substitutes.is_empty());

        let mut short = need.limited[0].0;
        for &substitutes in &[false, true][..1 + usize::from(can_substitute)] {
            for &(size, time_factor) in sizes {
                match self.draft(id, size, substitutes, priority.is_urgent()) {
                    Err(pool) => short = pool,
                    Ok(drafts) => {
                        self.book_wait(job);
                        self.form_crew(
                            job,
                            &drafts,
                            time_factor,
                            f64::from(size) - f64::from(usual[0].0),
                        );
                        self.start(job);
                        return Ok(());
                    }
                }
            }
        }
        Err(short)
    }

    /// Who could fill a need now, with a first team of `size`; or a pool that is short.
    fn draft(
        &self,
        need: NeedId,
        size: u32,
        substitutes: bool,
        urgent: bool,
    ) -> Result<Drafts, PoolId> {
        let settings = &self.model.settings;
        let (mut drafts, mut gaps) = (Drafts::new(), SmallVec::<[(PoolId, u32); 4]>::new());
        for (place, &(role, usual)) in settings.needs[need].limited.iter().enumerate() {
            let wanted = if place == 0 { size } else { usual };
            let count = wanted.min(self.roster.available(role, urgent));
            if count < wanted && !substitutes {
                return Err(role);
            }
            drafts.push(Draft {
                from: Substitute { pool: role, time_factor: 1.0, p_rework: 0.0 },
                role,
                count,
            });
            gaps.push((role, wanted - count));
        }
        for (role, mut gap) in gaps {
            for &from in &settings.pools[role].substitutes {
                let taken: u32 = drafts
                    .iter()
                    .filter(|draft| draft.from.pool == from.pool)
                    .map(|draft| draft.count)
                    .sum();
                let count = gap.min(self.roster.available(from.pool, urgent) - taken);
                if count > 0 {
                    drafts.push(Draft { from, role, count });
                    gap -= count;
                }
            }
            if gap > 0 {
                return Err(role);
            }
        }
        Ok(drafts)
    }

    fn form_crew(&mut self, job: JobId, drafts: &[Draft], time_factor: f64, extra: f64) {
        let mut slowest = 1.0_f64;
        for draft in drafts {
            for _ in 0..draft.count {
                let pool = draft.from.pool;
                let Some(unit) = self.roster.take(pool) else { continue };
                (self.roster.units[unit].job, self.roster.units[unit].role) =
                    (Some(job), draft.role);
                let crew = &mut self.roster.crews[job];
                crew.members.push(unit);
                crew.risk = crew.risk.max(draft.from.p_rework);
                slowest = slowest.max(draft.from.time_factor);
                self.note_job(Note::Take, job, unit);
            }
        }
        let crew = &mut self.roster.crews[job];
        (crew.pace, crew.extra) = (time_factor * slowest, extra);
    }

    #[inline(never)]
    pub fn release_by_name(&mut self, job: JobId) {
        let crew = &mut self.roster.crews[job];
        (crew.pace, crew.extra) = (1.0, 0.0);
        let mut last_pool = None;
        for unit in std::mem::take(&mut crew.members) {
            let pool = self.roster.units[unit].pool;
            self.roster.units[unit].job = None;
            match self.roster.units[unit].presence {
                Presence::Overtime => self.send_home(unit),
                _ => self.roster.make_available(unit),
            }
            if last_pool.replace(pool) != Some(pool) {
                self.stir_users(pool);
            }
        }
    }

    /// For a task that cannot start. Returns whether it now can.
    #[inline(never)]
    pub fn find_more_people(&mut self, job: JobId) -> bool {
        if self.model.settings.repair.preempt && self.preempt_for(job) {
            return true;
        }
        if self.jobs[job].priority.is_urgent() {
            self.recall_for(self.jobs[job].need);
        }
        false
    }

    /// Interrupts tasks of lower priority, the lowest and latest first, if that frees enough.
    fn preempt_for(&mut self, job: JobId) -> bool {
        let Job { need, priority, .. } = self.jobs[job];
        let demands = &self.model.settings.needs[need].limited;
        let lesser_job = |state: &Self, unit: UnitId| {
            let unit = &state.roster.units[unit];
            unit.job.filter(|&other| {
                state.jobs[other].priority > priority && unit.presence == Presence::OnShift
            })
        };
        let is_enough = |&(pool, count): &(PoolId, u32)| {
            let held = self.roster.members(pool).filter(|&unit| lesser_job(self, unit).is_some());
            self.roster.available(pool, priority.is_urgent()) + held.count() as u32 >= count
        };
        if priority == Priority::Shop || !demands.iter().all(is_enough) {
            return false;
        }
        let mut has_freed = false;
        for &(pool, count) in demands {
            while self.roster.available(pool, priority.is_urgent()) < count {
                let victims = self.roster.members(pool).filter_map(|unit| lesser_job(self, unit));
                let Some(victim) = victims.min_by_key(|&other| Reverse(self.jobs[other].ticket))
                else {
                    break;
                };
                for &unit in &self.roster.crews[victim].members {
                    self.ledger.pool.count(self.roster.units[unit].pool, OfPool::Preemptions);
                }
                self.interrupt(victim);
                has_freed = true;
            }
        }
        has_freed
    }
}
