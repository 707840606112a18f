//! Time in whole milliseconds, so that 0.1 h + 0.2 h ends at the same instant as 0.3 h.

pub type Ticks = u64;

pub const TICKS_PER_HOUR: Ticks = 3_600_000;
pub const DAY: Ticks = 24 * TICKS_PER_HOUR;

/// Longer than any run, and short enough for sums not to overflow.
const LONGEST: f64 = 1e15;

#[inline]
pub fn ticks(hours: f64) -> Ticks {
    // Through i64, for which the processor has an instruction.
    (hours * TICKS_PER_HOUR as f64 + 0.5).min(LONGEST) as i64 as Ticks
}

/// A count that changes over time.
#[derive(Clone, Copy, Debug, Default)]
pub struct Level {
    pub count: u32,
    since: Ticks,
}

impl Level {
    /// Changes the count, and returns its integral over the ticks since the last call.
    #[inline]
    pub fn shift(&mut self, now: Ticks, by: i32) -> f64 {
        let area = f64::from(self.count) * (now - self.since) as i64 as f64;
        *self = Self { count: self.count.wrapping_add_signed(by), since: now };
        area
    }
}

pub fn scaled(ticks: Ticks, factor: f64) -> Ticks {
    (ticks as f64 * factor + 0.5).min(LONGEST) as Ticks
}

/// A part of every day, which may run past midnight.
#[derive(Clone, Copy, Debug, serde::Deserialize)]
#[serde(from = "(f64, f64)")]
pub struct Span {
    pub start: Ticks,
    pub length: Ticks,
}

impl From<(f64, f64)> for Span {
    fn from((start_hour, hours): (f64, f64)) -> Self {
        Self { start: ticks(start_hour), length: ticks(hours) }
    }
}

impl Span {
    pub fn contains(self, time: Ticks) -> bool {
        (time + DAY - self.start) % DAY < self.length
    }
}

/// Reads hours as ticks.
pub fn from_hours<'de, D: serde::Deserializer<'de>>(hours: D) -> Result<Ticks, D::Error> {
    serde::Deserialize::deserialize(hours).map(ticks)
}
