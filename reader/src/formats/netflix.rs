//! The Netflix prize's blocks: a line `movie:`, then a row `customer,rating,date` for each edge.

use super::{
    grammar::{Grammar, check_width},
    plain_rows::{self, LabelRule},
    plan::Plan,
};
use crate::{
    block::{Code, End},
    cells::number,
    collector::Collector,
    error::Fault,
    text::{dialect::Field, lines::line_end, waves::Wave},
};
use std::ops::Range;

#[derive(Debug, Clone)]
pub(crate) struct Movies {
    pub(crate) plan: Plan,
    /// The label of the block at hand.
    pub(crate) movie: Vec<u8>,
}

/// The movie that `line` announces.
pub(crate) fn movie_in(line: &[u8]) -> Option<&[u8]> {
    line.trim_ascii()
        .strip_suffix(b":")
        .filter(|movie| number::digits(movie).is_some())
}

impl Grammar for Movies {
    fn row(&mut self, fields: &[Field], out: &mut Collector) -> Result<(), Fault> {
        if let [heading] = fields
            && let Some(movie) = movie_in(heading)
        {
            self.movie = movie.to_vec();
            return Ok(());
        }
        // Skipping a broken heading would hand its ratings to the movie before.
        if fields[0].ends_with(b":") {
            return Err(Fault::new("expected only a movie's number and a colon").fatal());
        }
        check_width(fields, self.plan.width)?;
        let ends = [
            out.label(End::Left, &self.movie)?,
            out.label(End::Right, &fields[0])?,
        ];
        self.plan.add(ends, fields, out)
    }

    fn plain_rows(&mut self, wave: &Wave, range: Range<usize>, out: &mut Collector) -> usize {
        match out.label(End::Left, &self.movie) {
            Ok(movie) => plain_rows::take(&self.plan, &Movie(movie), None, wave, range, out),
            Err(_) => range.start,
        }
    }

    fn resume_after(&mut self, mut earlier: &[u8]) {
        while let Some(colon) = memchr::memrchr(b':', earlier) {
            let start = memchr::memrchr2(b'\n', b'\r', &earlier[..colon]).map_or(0, |end| end + 1);
            if let Some(movie) = movie_in(&earlier[start..line_end(earlier, colon)]) {
                self.movie = movie.to_vec();
                return;
            }
            earlier = &earlier[..start];
        }
    }
}

struct Movie(Code);

impl LabelRule for Movie {
    #[inline(always)]
    fn number(&self, end: End, customer: u64, out: &mut Collector) -> Option<Code> {
        Some(match end {
            End::Left => self.0,
            End::Right => out.block.number_code(end, customer),
        })
    }
}
