//! The choice of a grammar.

use super::{adjacency, edge_list, market, matrix, netflix, pajek, scan::Scan};
use crate::{cells::dates::TimeFormat, error::Error, options::Format, remarks::Remarks};

/// The rows of a file after its header.
pub(crate) enum Body {
    EdgeList(Box<edge_list::EdgeList>),
    Matrix(matrix::Matrix),
    AdjacencyList(adjacency::Neighbours),
    MarketEntries(market::Entries),
    MarketArray(market::Array),
    Netflix(netflix::Movies),
    Pajek(Box<pajek::Network>),
}

impl Body {
    pub(crate) fn format(&self) -> Format {
        match self {
            Self::EdgeList(_) => Format::EdgeList,
            Self::Matrix(_) => Format::Matrix,
            Self::AdjacencyList(_) => Format::AdjacencyList,
            Self::MarketEntries(_) | Self::MarketArray(_) => Format::MatrixMarket,
            Self::Netflix(_) => Format::Netflix,
            Self::Pajek(_) => Format::Pajek,
        }
    }

    pub(crate) fn time_format(&self) -> Option<TimeFormat> {
        let plan = match self {
            Self::EdgeList(list) => list.plan,
            Self::Netflix(movies) => movies.plan,
            _ => return None,
        };
        plan.time.map(|column| column.format)
    }

    pub(crate) fn read(&mut self, scan: &mut Scan, remarks: &mut Remarks) -> Result<(), Error> {
        match self {
            Self::EdgeList(list) => scan.in_parallel(&mut **list),
            Self::Matrix(matrix) if matrix.has_row_labels() => scan.in_parallel(matrix),
            Self::Matrix(matrix) => scan.in_order(matrix, remarks),
            Self::AdjacencyList(lists) => scan.in_parallel(lists),
            Self::MarketEntries(entries) => scan.in_parallel(entries),
            Self::MarketArray(array) => scan.in_order(array, remarks),
            Self::Netflix(movies) => scan.in_parallel(movies),
            Self::Pajek(network) => scan.in_order(&mut **network, remarks),
        }
    }
}
