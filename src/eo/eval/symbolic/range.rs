//! Sets of real numbers: an interval, less at most one point.

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bound {
    pub value: f64,
    /// Whether `value` itself is left out.
    pub is_open: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    pub low: Bound,
    pub high: Bound,
    hole: Option<f64>,
}

const fn open(value: f64) -> Bound {
    Bound { value, is_open: true }
}

const fn closed(value: f64) -> Bound {
    Bound { value, is_open: false }
}

impl Bound {
    fn plus(self, other: Self) -> Self {
        Self { value: self.value + other.value, is_open: self.is_open || other.is_open }
    }

    fn times(self, factor: f64) -> Self {
        Self { value: self.value * factor, ..self }
    }

    /// Whether, as lower bounds, `self` admits less than `other`.
    fn is_above(self, other: Self) -> bool {
        self.value > other.value || self.value == other.value && self.is_open
    }

    pub fn is_below_strictly(self, other: Self) -> bool {
        self != other && self.is_below(other)
    }

    /// Whether, as upper bounds, `self` admits less than `other`.
    fn is_below(self, other: Self) -> bool {
        self.value < other.value || self.value == other.value && self.is_open
    }
}

impl Range {
    pub const ALL: Self = Self::between(f64::NEG_INFINITY, f64::INFINITY);
    pub const POSITIVE: Self = Self::between(0.0, f64::INFINITY);
    pub const NOT_NEGATIVE: Self = Self { low: closed(0.0), ..Self::ALL };
    pub const NOT_ZERO: Self = Self { hole: Some(0.0), ..Self::ALL };

    pub const EMPTY: Self = Self::from_to(1.0, 0.0);

    pub const fn up_to(high: Bound) -> Self {
        Self { high, ..Self::ALL }
    }

    pub const fn point(value: f64) -> Self {
        Self::from_to(value, value)
    }

    /// With both ends.
    pub const fn from_to(low: f64, high: f64) -> Self {
        Self { low: closed(low), high: closed(high), hole: None }
    }

    /// Without the ends.
    pub const fn between(low: f64, high: f64) -> Self {
        Self { low: open(low), high: open(high), hole: None }
    }

    pub fn as_point(self) -> Option<f64> {
        (self.low.value == self.high.value && !self.is_empty()).then_some(self.low.value)
    }

    pub fn is_empty(self) -> bool {
        let is_pinched = self.low.is_open || self.high.is_open || self.hole == Some(self.low.value);
        self.low.value > self.high.value || self.low.value == self.high.value && is_pinched
    }

    pub fn plus(self, other: Self) -> Self {
        let hole = match (self.hole.zip(other.as_point()), other.hole.zip(self.as_point())) {
            (Some((hole, shift)), _) | (_, Some((hole, shift))) => Some(hole + shift),
            _ => None,
        };
        Self { low: self.low.plus(other.low), high: self.high.plus(other.high), hole }.or_all()
    }

    pub fn times(self, factor: f64) -> Self {
        let (low, high) = (self.low.times(factor), self.high.times(factor));
        let hole = self.hole.map(|hole| hole * factor);
        match factor {
            0.0 => Self::point(0.0),
            ..0.0 => Self { low: high, high: low, hole }.or_all(),
            _ => Self { low, high, hole }.or_all(),
        }
    }

    /// With its ends and without its hole.
    pub fn closure(self) -> Self {
        Self::from_to(self.low.value, self.high.value).intersection(Self::ALL)
    }

    pub fn negated(self) -> Self {
        self.times(-1.0)
    }

    /// Without its hole, and however large its ends are.
    pub fn negated_exactly(self) -> Self {
        Self { low: self.high.times(-1.0), high: self.low.times(-1.0), hole: None }
    }

    pub fn intersection(self, other: Self) -> Self {
        let mut both = Self {
            low: if self.low.is_above(other.low) { self.low } else { other.low },
            high: if self.high.is_below(other.high) { self.high } else { other.high },
            hole: None,
        };
        for hole in [self.hole, other.hole].into_iter().flatten() {
            both.low.is_open |= both.low.value == hole;
            both.high.is_open |= both.high.value == hole;
            if both.low.value < hole && hole < both.high.value {
                both.hole = Some(hole);
            }
        }
        both
    }

    /// A range that holds both.
    pub fn hull(self, other: Self) -> Self {
        let lacks = |range: Self, hole: f64| range.intersection(Self::point(hole)).is_empty();
        Self {
            low: if self.low.is_above(other.low) { other.low } else { self.low },
            high: if self.high.is_below(other.high) { other.high } else { self.high },
            hole: self.hole.or(other.hole).filter(|&hole| lacks(self, hole) && lacks(other, hole)),
        }
    }

    /// With each end that `grown` passes moved out to infinity.
    pub fn widened_to(self, grown: Self) -> Self {
        Self {
            low: if grown.low == self.low { self.low } else { Self::ALL.low },
            high: if grown.high == self.high { self.high } else { Self::ALL.high },
            hole: None,
        }
    }

    pub fn is_within(self, other: Self) -> bool {
        let finite = self.intersection(Self::ALL);
        finite.intersection(other) == finite
    }

    /// Arithmetic that leaves the numbers that are exact in every release tells nothing.
    pub fn or_all(self) -> Self {
        const EXACT: f64 = (1u64 << 53) as f64;
        let is_sound =
            |bound: Bound, infinity: f64| bound.value == infinity || bound.value.abs() < EXACT;
        if is_sound(self.low, f64::NEG_INFINITY) && is_sound(self.high, f64::INFINITY) {
            self
        } else {
            Self::ALL
        }
    }
}
