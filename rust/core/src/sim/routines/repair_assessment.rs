//! Repair assessment (§ 2.4.5): what delays a task, and when an aircraft is projected to be up.
//!
//! An aircraft that goes down for repair is first moved to the shop. Each action then has its
//! administrative delay, and each task may wait for support equipment.

use super::prelude::*;

impl State<'_> {
    /// Repair location (§ 2.4.5.1) and administration (§ 3.1.10.5): the delay before an action,
    /// which is already counted among its aircraft's jobs.
    pub fn delay_before_action(&mut self, job: JobId) -> Ticks {
        let Job { tail, key, priority, .. } = self.jobs[job];
        let (repair, aircraft) = (&self.model.settings.repair, &mut self.aircraft[tail]);
        if priority == Priority::Grounding && aircraft.grounding == 1 {
            aircraft.respotted_at = self.now + repair.respot;
            self.ledger.tail.add(tail, OfTail::RespotHours, repair.respot as f64);
        }
        let admin = if repair.admin_hours > 0.0 {
            ticks(repair.admin_hours * Luck::Admin.of(key).stream().exponential())
        } else {
            0
        };
        aircraft.respotted_at.saturating_sub(self.now) + admin
    }

    /// Begins a job's current task, after `delay` and any wait for equipment.
    #[inline(always)]
    pub fn begin(&mut self, job: JobId, mut delay: Ticks) {
        if self.model.has_delays {
            delay += self.equipment_delay(job);
        }
        if delay == 0 {
            return self.request(job);
        }
        self.note_job(Note::Delay, job, self.jobs[job].task);
        self.jobs[job].stage = Stage::Delayed;
        self.set_timer(job, delay);
    }

    #[inline(never)]
    pub fn delay_ends(&mut self, job: JobId) {
        self.request(job);
        if self.jobs[job].priority == Priority::Squawk {
            self.settle(self.jobs[job].tail);
        }
    }

    /// GSE delay (§ 2.4.5.5). Several pieces are fetched at once.
    fn equipment_delay(&mut self, job: JobId) -> Ticks {
        let Job { key, task, need, .. } = self.jobs[job];
        let (settings, mut longest) = (&self.model.settings, 0);
        for &(id, _) in settings.needs[need].limited.iter().chain(&settings.needs[need].unlimited) {
            let pool = &settings.pools[id];
            if pool.p_delay > 0.0
                && Luck::Equipment
                    .of(key)
                    .child(task.raw().into())
                    .child(id.raw().into())
                    .happens(pool.p_delay)
            {
                self.ledger.pool.count(id, OfPool::Delays);
                self.ledger.pool.add(id, OfPool::DelayHours, pool.delay as f64);
                longest = longest.max(pool.delay);
            }
        }
        longest
    }

    /// Whether an aircraft is up, or is projected to be by `time` with the fleet's safety margin.
    pub fn can_be_up_by(&self, tail: Tail, time: Ticks) -> bool {
        let aircraft = &self.aircraft[tail];
        let safety = self.model.settings.fleets[aircraft.fleet].safety;
        !aircraft.needs_test_flight
            && (aircraft.is_up() || self.projected_up(tail) + safety <= time)
    }

    /// When an aircraft's last grounding job should end. Queues are not foreseen.
    pub fn projected_up(&self, tail: Tail) -> Ticks {
        let jobs = self.aircraft[tail].jobs.iter().map(|&job| &self.jobs[job]);
        let grounding = jobs.filter(|job| job.priority == Priority::Grounding);
        grounding.map(|job| self.projected_end(job)).fold(self.now, Ticks::max)
    }

    /// When the last of an aircraft's inspections, and its other grounding work that is no repair,
    /// should end.
    pub fn down_anyway_until(&self, tail: Tail) -> Option<Ticks> {
        let jobs = self.aircraft[tail].jobs.iter().map(|&job| &self.jobs[job]);
        jobs.filter(|job| !job.purpose.is_repair()).map(|job| self.projected_end(job)).max()
    }

    /// The task in hand is known to take its time; those not begun are taken at their means.
    fn projected_end(&self, job: &Job) -> Ticks {
        let model = self.model;
        let outcome = &model.outcomes[job.outcome];
        let from = |step: u8| -> Ticks {
            outcome.tasks[step.into()..outcome.steps.into()].iter().map(|&t| model.mean(t)).sum()
        };
        let half = || model.mean(outcome.tasks[usize::from(Outcome::EXCHANGE)]) / 2;
        let (current, later) = match job.purpose {
            Purpose::Repair { step } => (model.mean(job.task), from(step + 1)),
            Purpose::Remove | Purpose::Borrow => (half(), half() + from(Outcome::EXCHANGE + 1)),
            Purpose::Install => (half(), from(Outcome::EXCHANGE + 1)),
            Purpose::Rob => {
                let wait = outcome.removal.map_or(0, |removal| model.parts[removal.part].resupply);
                (half(), wait + model.mean(model.sequels[job.outcome].refit))
            }
            _ => (model.mean(job.task), 0),
        };
        later
            + match job.stage {
                Stage::Working => job.until,
                Stage::Delayed | Stage::AwaitingPart => job.until.max(self.now) + current,
                _ => self.now + current,
            }
    }
}
