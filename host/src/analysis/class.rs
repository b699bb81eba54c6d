//! The seven sign classes of Derr, Johnson, Chang and Tang (CIKM 2019), and their groups.

use crate::Side;

/// A butterfly's signs, up to swapping its two left or its two right vertices.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Class {
    /// No negative edge.
    AllPositive,
    /// Two negative edges that meet at a right vertex.
    TwoNegativeAtRight,
    /// Four negative edges.
    AllNegative,
    /// Two negative edges that meet at a left vertex.
    TwoNegativeAtLeft,
    /// Two negative edges that do not meet.
    TwoNegativeOpposite,
    /// One negative edge.
    OneNegative,
    /// Three negative edges.
    ThreeNegative,
}

/// The groups of the paper's case study, with drugs on the left and targets on the right.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Coherence {
    /// The two left vertices agree on both right vertices.
    Coherent,
    /// They disagree on both.
    Incoherent,
    /// They agree on one. These are the unbalanced butterflies.
    Mixed,
}

impl Class {
    /// Every class: the coherent, the incoherent, then the mixed.
    pub const ALL: [Self; 7] = [
        Self::AllPositive,
        Self::TwoNegativeAtRight,
        Self::AllNegative,
        Self::TwoNegativeAtLeft,
        Self::TwoNegativeOpposite,
        Self::OneNegative,
        Self::ThreeNegative,
    ];

    /// The classes with an even number of negative edges.
    pub const BALANCED: [Self; 5] = [
        Self::AllPositive,
        Self::TwoNegativeAtRight,
        Self::AllNegative,
        Self::TwoNegativeAtLeft,
        Self::TwoNegativeOpposite,
    ];

    /// The classes with an odd number of negative edges.
    pub const UNBALANCED: [Self; 2] = [Self::OneNegative, Self::ThreeNegative];

    /// Every set of classes that has a name: each class, `balanced`, `unbalanced`, and each
    /// [`Coherence`].
    pub fn named_sets() -> impl Iterator<Item = (&'static str, &'static [Self])> {
        let classes = Self::ALL
            .iter()
            .map(|class| (class.name(), std::slice::from_ref(class)));
        let balance: [(_, &[Self]); 2] = [
            ("balanced", &Self::BALANCED),
            ("unbalanced", &Self::UNBALANCED),
        ];
        let groups = Coherence::ALL.map(|group| (group.name(), group.classes()));
        classes.chain(balance).chain(groups)
    }

    /// Its name in JSON, such as `all_positive`.
    pub fn name(self) -> &'static str {
        match self {
            Self::AllPositive => "all_positive",
            Self::TwoNegativeAtRight => "two_negative_at_right",
            Self::AllNegative => "all_negative",
            Self::TwoNegativeAtLeft => "two_negative_at_left",
            Self::TwoNegativeOpposite => "two_negative_opposite",
            Self::OneNegative => "one_negative",
            Self::ThreeNegative => "three_negative",
        }
    }

    /// Whether it has an even number of negative edges.
    pub fn is_balanced(self) -> bool {
        self.coherence() != Coherence::Mixed
    }

    /// Its group in the paper's case study.
    pub fn coherence(self) -> Coherence {
        match self {
            Self::AllPositive | Self::TwoNegativeAtRight | Self::AllNegative => Coherence::Coherent,
            Self::TwoNegativeAtLeft | Self::TwoNegativeOpposite => Coherence::Incoherent,
            Self::OneNegative | Self::ThreeNegative => Coherence::Mixed,
        }
    }

    /// The class of a butterfly whose negative edges are `negative[vertex of side][other vertex]`.
    pub(crate) fn seen_from(side: Side, negative: [[bool; 2]; 2]) -> Self {
        let [[a, b], [c, d]] = negative;
        match side {
            Side::Left => Self::of(negative),
            Side::Right => Self::of([[a, c], [b, d]]),
        }
    }

    /// The class of a butterfly whose negative edges are `negative[left][right]`.
    pub(crate) fn of(negative: [[bool; 2]; 2]) -> Self {
        let [[a, b], [c, _]] = negative;
        match negative
            .as_flattened()
            .iter()
            .filter(|&&negative| negative)
            .count()
        {
            0 => Self::AllPositive,
            1 => Self::OneNegative,
            2 if a == b => Self::TwoNegativeAtLeft,
            2 if a == c => Self::TwoNegativeAtRight,
            2 => Self::TwoNegativeOpposite,
            3 => Self::ThreeNegative,
            _ => Self::AllNegative,
        }
    }

    /// Its share of the butterflies if each edge is negative with chance `negative`, independently.
    pub(super) fn chance(self, negative: f64) -> f64 {
        let (arrangements, negatives) = match self {
            Self::AllPositive => (1.0, 0),
            Self::OneNegative => (4.0, 1),
            Self::TwoNegativeAtLeft | Self::TwoNegativeAtRight | Self::TwoNegativeOpposite => {
                (2.0, 2)
            }
            Self::ThreeNegative => (4.0, 3),
            Self::AllNegative => (1.0, 4),
        };
        arrangements * negative.powi(negatives) * (1.0 - negative).powi(4 - negatives)
    }
}

impl IntoIterator for Class {
    type Item = Self;
    type IntoIter = std::iter::Once<Self>;

    fn into_iter(self) -> Self::IntoIter {
        std::iter::once(self)
    }
}

impl Coherence {
    /// Every group.
    pub const ALL: [Self; 3] = [Self::Coherent, Self::Incoherent, Self::Mixed];

    /// Its name in JSON, such as `coherent`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Coherent => "coherent",
            Self::Incoherent => "incoherent",
            Self::Mixed => "mixed",
        }
    }

    /// The classes in it.
    pub fn classes(self) -> &'static [Class] {
        match self {
            Self::Coherent => &[
                Class::AllPositive,
                Class::TwoNegativeAtRight,
                Class::AllNegative,
            ],
            Self::Incoherent => &[Class::TwoNegativeAtLeft, Class::TwoNegativeOpposite],
            Self::Mixed => &Class::UNBALANCED,
        }
    }

    /// Its rows in the paper's case study, each with its classes. A pattern such as `++/--` gives
    /// the two signs at one right vertex, and then the two at the other.
    pub fn patterns(self) -> Vec<(&'static str, &'static [Class])> {
        match self {
            Self::Coherent => vec![
                ("++/++", &[Class::AllPositive]),
                ("++/--", &[Class::TwoNegativeAtRight]),
                ("--/--", &[Class::AllNegative]),
            ],
            Self::Incoherent => vec![("+-/+-", self.classes())],
            Self::Mixed => vec![
                ("++/+-", &[Class::OneNegative]),
                ("+-/--", &[Class::ThreeNegative]),
            ],
        }
    }
}
