//! Some thousands of rows, as one thread parsed them.

use crate::{cells::time::Time, label::Label, packed::Packed};

/// The first or the second label of a row. `end as usize` indexes a pair.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum End {
    /// The first label column, or a matrix's row.
    Left,
    /// The second label column, or a matrix's column.
    Right,
}

impl End {
    /// Both, in order.
    pub const BOTH: [Self; 2] = [Self::Left, Self::Right];

    pub(crate) fn name(self) -> &'static str {
        ["left", "right"][self as usize]
    }
}

/// What a row does to its edge.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Effect {
    /// It makes the edge positive.
    Positive,
    /// It makes the edge negative.
    Negative,
    /// It takes the edge away, from the row's time on.
    Withdrawal,
}

/// A label within one block: a number below 10⁹ as itself, or a place in a [`LabelTable`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Code(u32);

impl Code {
    /// Numbers below this are their own codes.
    pub const NUMBERS: u32 = 1_000_000_000;

    /// The number itself, or [`NUMBERS`](Self::NUMBERS) plus the label's place in its table.
    #[inline]
    pub fn get(self) -> u32 {
        self.0
    }

    #[inline]
    pub(crate) fn of_small(number: u32) -> Self {
        debug_assert!(number < Self::NUMBERS);
        Self(number)
    }
}

/// The labels at one end of a block's rows that are not their own codes. A label may be listed
/// many times, or be used by no row.
#[derive(Debug, Clone, Copy)]
pub struct LabelTable<'a> {
    /// The words of a long text are its start in `text`, and its length past [`Packed::UNUSED`].
    listed: &'a [Packed],
    text: &'a str,
}

impl<'a> LabelTable<'a> {
    /// The label that `code` stands for.
    ///
    /// # Panics
    /// It may if the code is from another block or from the other end.
    #[inline]
    pub fn get(&self, code: Code) -> Label<'a> {
        match code.0.checked_sub(Code::NUMBERS) {
            None => Label::Number(code.0.into()),
            Some(place) => self.label(&self.listed[place as usize]),
        }
    }

    /// The listed labels by place, as [`Packed::new`] gives them.
    #[inline]
    pub fn packed(&self) -> impl ExactSizeIterator<Item = Result<Packed, &'a str>> + use<'a> {
        let table = *self;
        (self.listed.iter()).map(move |&listed| table.long_text(listed).map_or(Ok(listed), Err))
    }

    #[inline]
    fn long_text(&self, listed: Packed) -> Option<&'a str> {
        let [start, length] = listed.words();
        let length = length.checked_sub(Packed::UNUSED)?;
        Some(&self.text[start as usize..(start + length) as usize])
    }

    #[inline]
    fn label(&self, listed: &'a Packed) -> Label<'a> {
        let label = self.long_text(*listed).map(Label::Text);
        label.or_else(|| listed.label()).expect("labels are UTF-8")
    }
}

/// Rows in the order of the file, stored by column.
#[derive(Debug, Clone, Default)]
pub struct Block {
    pub(crate) codes: Vec<[Code; 2]>,
    pub(crate) effects: Vec<Effect>,
    pub(crate) times: Vec<Time>,
    pub(crate) lines: Vec<u32>,
    listed: [Vec<Packed>; 2],
    /// The long texts. They are UTF-8, which is checked once for all labels when it is asked for.
    texts: [Vec<u8>; 2],
}

impl Block {
    /// The two labels of each row.
    pub fn codes(&self) -> &[[Code; 2]] {
        &self.codes
    }

    /// The effect of each row. Only a row with a time can be a withdrawal.
    pub fn effects(&self) -> &[Effect] {
        &self.effects
    }

    /// The time of each row, or nothing if no times are read.
    pub fn times(&self) -> &[Time] {
        &self.times
    }

    /// The line of each row, to add to [`Placed::lines_before`](crate::Placed::lines_before). They
    /// are kept only under [`Duplicates::Error`](crate::Duplicates::Error).
    pub fn lines(&self) -> &[u32] {
        &self.lines
    }

    /// What the codes at `end` stand for. It takes a quick pass over their text.
    pub fn labels(&self, end: End) -> LabelTable<'_> {
        LabelTable {
            listed: &self.listed[end as usize],
            text: str::from_utf8(&self.texts[end as usize]).expect("labels are UTF-8"),
        }
    }

    #[inline]
    pub(crate) fn code(&mut self, end: End, label: Label) -> Code {
        match label {
            Label::Number(number) => self.number_code(end, number),
            Label::Text(_) => match Packed::new(label) {
                Ok(packed) => self.list(end, packed),
                Err(text) => {
                    self.texts[end as usize].extend_from_slice(text.as_bytes());
                    self.list_last_text(end, text.len())
                }
            },
        }
    }

    #[inline(always)]
    pub(crate) fn number_code(&mut self, end: End, number: u64) -> Code {
        match number < Code::NUMBERS.into() {
            true => Code(number as u32),
            false => self.list(end, Packed::of_number(number)),
        }
    }

    /// The code of the first `length` of `bytes`, which are ASCII, no number and too long to pack.
    /// Copying a fixed size and cutting it back is quicker than copying the length needed.
    #[inline(always)]
    pub(crate) fn long_code<const N: usize>(
        &mut self,
        end: End,
        bytes: &[u8; N],
        length: usize,
    ) -> Code {
        debug_assert!(length > Packed::MAX_TEXT && bytes[..length].is_ascii());
        let text = &mut self.texts[end as usize];
        text.extend_from_slice(bytes);
        text.truncate(text.len() - N + length);
        self.list_last_text(end, length)
    }

    #[inline(always)]
    fn list_last_text(&mut self, end: End, length: usize) -> Code {
        let start = self.texts[end as usize].len() - length;
        let words = [start as u64, Packed::UNUSED + length as u64];
        self.list(end, Packed::of_words(words))
    }

    /// The code of a label that is not a number below 10⁹.
    #[inline(always)]
    pub(crate) fn list(&mut self, end: End, listed: Packed) -> Code {
        let all = &mut self.listed[end as usize];
        all.push(listed);
        Code(Code::NUMBERS + (all.len() - 1) as u32)
    }

    /// Forgets all but the first `rows`. Their codes stay valid.
    pub(crate) fn truncate(&mut self, rows: usize) {
        self.codes.truncate(rows);
        self.effects.truncate(rows);
        self.times.truncate(rows);
        self.lines.truncate(rows);
    }

    /// Removes the rows with one of `labels` at either end, and returns their number.
    pub(crate) fn remove_labels(&mut self, labels: &[Label]) -> u64 {
        fn retain<T>(column: &mut Vec<T>, is_kept: &[bool]) {
            let mut is_kept = is_kept.iter();
            column.retain(|_| is_kept.next() == Some(&true));
        }
        let tables = End::BOTH.map(|end| self.labels(end));
        let is_kept =
            |codes: &[Code; 2]| (0..2).all(|end| !labels.contains(&tables[end].get(codes[end])));
        let is_kept = Vec::from_iter(self.codes.iter().map(is_kept));
        retain(&mut self.codes, &is_kept);
        retain(&mut self.effects, &is_kept);
        retain(&mut self.times, &is_kept);
        retain(&mut self.lines, &is_kept);
        (is_kept.len() - self.codes.len()) as u64
    }

    pub(crate) fn clear(&mut self) {
        self.truncate(0);
        self.listed.iter_mut().for_each(Vec::clear);
        self.texts.iter_mut().for_each(Vec::clear);
    }
}
