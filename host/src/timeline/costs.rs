//! Choosing between updates and a recount, by what each has cost on this graph and machine.
//!
//! ```text
//! a method that has not been timed is taken to be as quick as it ever is, so that it gets tried
//! a timing is forgotten once the other method has run for many times as long, since graphs change
//! recounts leave the dynamic graph behind; it catches up by the updates it missed or as a new copy,
//!     once the savings that were missed, and those that the remaining points promise, pay for that
//! ```
//!
//! Both methods are exact, so a poor timing costs time but changes no result. All costs are seconds.

// To measure the first three again, divide `seconds.count` of `bbc timeline --json` by the edges
// recounted or the updates made, under each `--method`, on a sparse graph with even degrees.
/// The least that building and counting a graph costs for each edge.
const QUICKEST_RECOUNTED_EDGE: f64 = 10e-9;
/// The fixed cost of a recount, as a number of edges.
const RECOUNT_START: usize = 2_000;
/// The least that an update costs.
const QUICKEST_UPDATE: f64 = 200e-9;
/// A new copy, in recounts, until one has been timed. `examples/update_speed.rs` prints both.
const RECOUNTS_PER_COPY: f64 = 6.0;

/// Trying the slower method again takes about one part in this many of the time.
const PATIENCE: f64 = 16.0;
/// The cost of an update is a mean over about this many, since a few cost far more than most.
const REMEMBERED_UPDATES: f64 = 512.0;
/// The multiples of the cost of catching up that missed and promised savings must reach.
const MISSED_SAVINGS: f64 = 0.5;
const PROMISED_SAVINGS: f64 = 3.0;

/// The work for one point.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) updates: usize,
    /// The edges that a recount would have.
    pub(super) edges: usize,
    /// The earlier updates that the dynamic graph has missed, if there is one.
    pub(super) behind: Option<usize>,
    /// The points from this one on whose rows differ from those of the point before.
    pub(super) remaining: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Move {
    Update,
    Recount,
    /// A recount, and a new dynamic graph for the points to come.
    Copy,
}

/// What one method has cost.
#[derive(Default)]
struct Timing {
    seconds: f64,
    /// Edges or updates.
    units: f64,
    /// How much longer the other method may run before this is forgotten.
    lifetime: f64,
}

impl Timing {
    fn per_unit(&self, quickest: f64) -> f64 {
        match self.units > 0.0 {
            true => self.seconds / self.units,
            false => quickest,
        }
    }

    fn age(&mut self, seconds: f64) {
        self.lifetime -= seconds;
        if self.lifetime < 0.0 {
            *self = Self::default();
        }
    }
}

#[derive(Default)]
pub(super) struct Costs {
    recount: Timing,
    update: Timing,
    recounts_per_copy: Option<f64>,
    /// The last cost of an update, even if forgotten. Judged by the quickest possible update,
    /// a long backlog would look cheaper than a copy, and be started and abandoned again and again.
    replayed_update: f64,
    /// The cost of a copy that no update has used yet.
    invested: f64,
    /// What updates would have saved since they last ran.
    missed_savings: f64,
}

impl Costs {
    fn of_recount(&self, edges: usize) -> f64 {
        self.recount.per_unit(QUICKEST_RECOUNTED_EDGE) * (edges + RECOUNT_START) as f64
    }

    pub(super) fn choose(&mut self, step: Step) -> Move {
        let (update, recount) = (
            self.update.per_unit(QUICKEST_UPDATE),
            self.of_recount(step.edges),
        );
        let saving = recount - update * step.updates as f64;
        if saving < 0.0 {
            return Move::Recount;
        }
        self.missed_savings += saving;
        let copy = recount * self.recounts_per_copy.unwrap_or(RECOUNTS_PER_COPY);
        let replay = |behind| update.max(self.replayed_update) * behind as f64;
        let (way, catching_up) = match step.behind.map(replay) {
            Some(replay) if replay <= saving => return Move::Update,
            Some(replay) if replay <= copy => (Move::Update, replay),
            _ => (Move::Copy, copy),
        };
        let pays = self.missed_savings >= MISSED_SAVINGS * catching_up
            && saving * step.remaining as f64 >= PROMISED_SAVINGS * catching_up;
        if pays { way } else { Move::Recount }
    }

    /// Whether to leave the updates that are `left`, after those that are `done` took `seconds`.
    pub(super) fn favour_giving_up(
        &self,
        step: Step,
        [done, left]: [usize; 2],
        seconds: f64,
    ) -> bool {
        let (update, recount) = (seconds / done as f64, self.of_recount(step.edges));
        // Updates that beat a recount from point to point are worth catching up for, up to a copy.
        let allowed = match update * (step.updates as f64) < recount {
            true => recount * self.recounts_per_copy.unwrap_or(RECOUNTS_PER_COPY).max(1.0),
            false => recount,
        };
        seconds * PATIENCE > recount && update * left as f64 > allowed
    }

    pub(super) fn note_recount(&mut self, edges: usize, seconds: f64) {
        self.update.age(seconds);
        self.recount = Timing {
            seconds,
            units: (edges + RECOUNT_START) as f64,
            lifetime: PATIENCE * seconds,
        };
    }

    pub(super) fn note_copy(&mut self, edges: usize, seconds: f64) {
        let recount = self.of_recount(edges);
        self.recounts_per_copy = (recount > 0.0).then(|| seconds / recount);
        self.invested = seconds;
        self.missed_savings = 0.0;
    }

    pub(super) fn note_updates(&mut self, done: usize, seconds: f64) {
        self.recount.age(seconds);
        let kept = (-(done as f64) / REMEMBERED_UPDATES).exp();
        self.update = Timing {
            seconds: kept * self.update.seconds + seconds,
            units: kept * self.update.units + done as f64,
            lifetime: PATIENCE * (seconds + std::mem::take(&mut self.invested)),
        };
        self.replayed_update = self.update.per_unit(QUICKEST_UPDATE);
        self.missed_savings = 0.0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The cost of these choices over that of the better single method, for steps of
    /// `(updates, edges)`, on a machine whose true costs are given.
    fn regret(steps: &[(usize, usize)], [update, recounted_edge, copied_edge]: [f64; 3]) -> f64 {
        let recount = |edges| recounted_edge * (edges + RECOUNT_START) as f64;
        let (mut costs, mut behind, mut spent) = (Costs::default(), Some(0), 0.0);
        for (index, &(updates, edges)) in steps.iter().enumerate() {
            let remaining = steps.len() - index;
            let step = Step {
                updates,
                edges,
                behind,
                remaining,
            };
            let chosen = costs.choose(step);
            behind = behind.map(|behind| behind + updates);
            if let (Move::Update, Some(all)) = (chosen, behind) {
                let gives_up = |&done: &usize| {
                    costs.favour_giving_up(step, [done, all - done], update * done as f64)
                };
                let done = (1..all).find(gives_up).unwrap_or(all);
                costs.note_updates(done, update * done as f64);
                spent += update * done as f64;
                behind = Some(all - done);
            }
            if behind != Some(0) {
                costs.note_recount(edges, recount(edges));
                spent += recount(edges);
                behind = behind.filter(|&behind| behind <= edges);
            }
            if chosen == Move::Copy {
                costs.note_copy(edges, copied_edge * edges as f64);
                spent += copied_edge * edges as f64;
                behind = Some(0);
            }
        }
        let updating: f64 = steps.iter().map(|step| update * step.0 as f64).sum();
        let recounting: f64 = steps.iter().map(|step| recount(step.1)).sum();
        spent / updating.min(recounting)
    }

    #[test]
    fn the_choices_cost_little_more_than_the_better_method() {
        const ROWS: usize = 300_000;
        let machines = [
            [0.3e-6, 20e-9, 60e-9],
            [2e-6, 30e-9, 100e-9],
            [3e-6, 12e-9, 150e-9],
            [1e-3, 300e-9, 1e-6],
        ];
        for points in [1, 3, 10, 30, 100, 300, 1_000, 10_000] {
            let each = ROWS / points;
            let growing: Vec<_> = (1..=points).map(|point| (each, point * each)).collect();
            let in_window = |rows: usize| rows.min(ROWS / 10);
            let sliding = (growing.iter())
                .map(|&(_, rows)| {
                    (
                        in_window(each) + in_window(each).min(rows - each),
                        in_window(rows),
                    )
                })
                .collect();
            let late_start = [vec![(ROWS, ROWS)], vec![(10, ROWS); points]].concat();
            for (shape, steps) in [growing, sliding, late_start].iter().enumerate() {
                for machine in machines {
                    let regret = regret(steps, machine);
                    assert!(
                        regret < 1.4,
                        "{regret}: shape {shape}, {points} points, {machine:?}"
                    );
                }
            }
        }
    }
}
