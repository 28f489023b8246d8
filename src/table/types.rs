//! The types of columns, in this crate's terms and in Arrow's.

use crate::layout::summary::Kinds;
use arrow_schema::{DataType, TimeUnit};

/// The type of a column's values.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Type {
    Integer,
    Float,
    Boolean,
    Date,
    Timestamp { is_utc: bool, has_nanos: bool },
    Text,
}

impl Type {
    /// The first that all values fit is theirs.
    pub(crate) const BY_PREFERENCE: [Self; 8] = [
        Self::Integer,
        Self::Float,
        Self::Boolean,
        Self::Date,
        Self::Timestamp { is_utc: false, has_nanos: false },
        Self::Timestamp { is_utc: false, has_nanos: true },
        Self::Timestamp { is_utc: true, has_nanos: false },
        Self::Timestamp { is_utc: true, has_nanos: true },
    ];

    pub(crate) fn of(kinds: Kinds) -> Self {
        Self::BY_PREFERENCE.into_iter().find(|one| kinds != Kinds::ANY && kinds.has(one.kind())).unwrap_or(Self::Text)
    }

    pub(crate) fn is_utc(self) -> bool {
        matches!(self, Self::Timestamp { is_utc: true, .. })
    }

    pub(crate) fn kind(self) -> Kinds {
        match self {
            Self::Integer => Kinds::INTEGER,
            Self::Float => Kinds::FLOAT,
            Self::Boolean => Kinds::BOOLEAN,
            Self::Date => Kinds::DATE,
            Self::Timestamp { is_utc: false, has_nanos: false } => Kinds::LOCAL_MICROS,
            Self::Timestamp { is_utc: false, has_nanos: true } => Kinds::LOCAL_NANOS,
            Self::Timestamp { is_utc: true, has_nanos: false } => Kinds::UTC_MICROS,
            Self::Timestamp { is_utc: true, has_nanos: true } => Kinds::UTC_NANOS,
            Self::Text => Kinds::TEXT,
        }
    }

    pub(crate) fn arrow(self) -> DataType {
        match self {
            Self::Integer => DataType::Int64,
            Self::Float => DataType::Float64,
            Self::Boolean => DataType::Boolean,
            Self::Date => DataType::Date32,
            Self::Timestamp { is_utc, has_nanos } => {
                let unit = if has_nanos { TimeUnit::Nanosecond } else { TimeUnit::Microsecond };
                DataType::Timestamp(unit, is_utc.then(|| "UTC".into()))
            }
            Self::Text => DataType::Utf8,
        }
    }

    /// Its name in full, which tells nanoseconds from microseconds.
    pub(crate) fn full_name(self) -> &'static str {
        match self {
            Self::Timestamp { is_utc: false, has_nanos: true } => "timestamp (ns)",
            Self::Timestamp { is_utc: true, has_nanos: true } => "timestamp (UTC, ns)",
            _ => self.name(),
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Integer => "integer",
            Self::Float => "float",
            Self::Boolean => "boolean",
            Self::Date => "date",
            Self::Timestamp { is_utc: false, .. } => "timestamp",
            Self::Timestamp { is_utc: true, .. } => "timestamp (UTC)",
            Self::Text => "text",
        }
    }
}
