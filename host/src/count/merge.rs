//! Adding up the shards of one count, and refusing any other set of results.

use crate::{Counts, Shard, wording::plural};

/// An error names this many missing shards at most.
const MOST_NAMED: usize = 5;

/// The result of one shard, with what identifies its count.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Share {
    /// What an error calls it, such as the name of its file.
    pub name: String,
    /// Which share it is.
    pub shard: Shard,
    /// Its butterflies.
    pub counts: Counts,
    /// The graph of its [`Fingerprint`](crate::Fingerprint), spelled alike in all shares.
    pub graph: String,
    /// The plan of its fingerprint, or with no fingerprint its algorithm.
    pub plan: String,
    /// The version of its fingerprint. The first release wrote none.
    pub version: Option<String>,
}

/// The results are not exactly the shares of one count. It displays as one line, with a remedy.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct MergeError(String);

impl Shard {
    /// The whole count of which these are the `shares`, in any order.
    ///
    /// # Errors
    ///
    /// If a share is missing, is repeated, or comes from another graph, plan or version.
    pub fn merge(shares: &[Share]) -> Result<Counts, MergeError> {
        let first = shares
            .first()
            .ok_or(MergeError("there is no shard to merge".into()))?;
        for other in shares {
            if let Some((difference, remedy)) = first.difference(other) {
                return Err(MergeError(format!(
                    "{} and {} are not shares of one count: {difference}; count all with the same {remedy}",
                    first.name, other.name
                )));
            }
        }
        check_complete(Vec::from_iter(shares), first.shard.count())?;
        let mut all =
            (shares.iter()).flat_map(|share| [share.counts.balanced, share.counts.unbalanced]);
        match all.try_fold(0, u64::checked_add) {
            Some(_) => Ok(shares.iter().map(|share| share.counts).sum()),
            None => Err(MergeError(
                "the sum is more butterflies than any graph has".into(),
            )),
        }
    }
}

impl Share {
    /// What sets the two counts apart, and what they should have had in common.
    fn difference(&self, other: &Self) -> Option<(String, &'static str)> {
        let both = |what, own: &str, other: &str| format!("their {what} are {own:?} and {other:?}");
        Some(if self.shard.count() != other.shard.count() {
            (
                format!("they are the shards {} and {}", self.shard, other.shard),
                "N in the shards I/N",
            )
        } else if self.version != other.version {
            let versions = self.version.as_ref().zip(other.version.as_ref());
            let differing = versions.map(|(own, other)| both("versions", own, other));
            (
                differing.unwrap_or("only one has a fingerprint".into()),
                "version of bbc",
            )
        } else if self.graph != other.graph {
            ("their graphs differ".into(), "file and reading options")
        } else if self.plan != other.plan && self.version.is_none() {
            (both("algorithms", &self.plan, &other.plan), "algorithm")
        } else if self.plan != other.plan {
            (
                both("plans", &self.plan, &other.plan),
                "algorithm, or with hybrid and g-hybrid",
            )
        } else {
            return None;
        })
    }
}

/// Requires each of `count` shards once.
fn check_complete(mut shares: Vec<&Share>, count: u32) -> Result<(), MergeError> {
    shares.sort_by_key(|share| share.shard.index());
    if let Some([one, other]) = shares.array_windows().find(|[a, b]| a.shard == b.shard) {
        return Err(MergeError(format!(
            "shard {} is repeated, in {} and {}; give each shard once",
            one.shard, one.name, other.name
        )));
    }
    let missing = count as usize - shares.len();
    if missing == 0 {
        return Ok(());
    }
    let is_missing =
        |index: &u32| (shares.binary_search_by_key(index, |share| share.shard.index())).is_err();
    let named = (1..=count).filter(is_missing).take(MOST_NAMED);
    let named = Vec::from_iter(named.map(|index| format!("{index}/{count}"))).join(", ");
    let others = if missing > MOST_NAMED {
        " and more"
    } else {
        ""
    };
    Err(MergeError(format!(
        "{} missing: {named}{others}; give the results of all {count}",
        plural(missing, "shard")
    )))
}
