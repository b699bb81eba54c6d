//! The bytes at the start of a row, read several at a time.

use wide::u8x16;

/// A row and its line end must fit in this many bytes, one for each bit of a mask.
pub(crate) const WINDOW: usize = 128;
/// The longest label that is copied without a look at each byte. A UUID has 36.
pub(crate) const LONGEST_COPY: usize = 48;
const EACH_BYTE: u64 = u64::MAX / 0xff;

/// A row, and enough after it to load the longest label from anywhere in it.
pub(crate) type Window = [u8; WINDOW + LONGEST_COPY];

#[inline(always)]
pub(crate) fn bytes_at<const N: usize>(window: &Window, start: usize) -> [u8; N] {
    *window[start % WINDOW..]
        .first_chunk()
        .expect("a window has room")
}

/// The eight bytes from `start`, the first of them lowest.
#[inline(always)]
pub(crate) fn word_at(window: &Window, start: usize) -> u64 {
    u64::from_le_bytes(bytes_at(window, start))
}

/// A bit for each of the 32 bytes from `offset` that passes `test`.
#[inline(always)]
pub(crate) fn mask_of(window: &Window, offset: usize, test: impl Fn(u8x16) -> u8x16) -> u32 {
    let sixteen = |start| test(u8x16::from_array(bytes_at(window, start))).to_bitmask();
    sixteen(offset) | sixteen(offset + 16) << 16
}

/// The first `length` bytes of `word`, from 1 to 8, moved to its top. The rest is zero.
#[inline(always)]
fn first_bytes(word: u64, length: usize) -> u64 {
    word.wrapping_shl((8 * length as u32).wrapping_neg())
}

/// The number in the digits that [`first_bytes`] gave.
#[inline(always)]
fn number_in(digits: u64) -> u64 {
    // Each step joins neighbouring groups of digits.
    let pairs = (digits & (EACH_BYTE * 0x0f)).wrapping_mul(10 << 8 | 1) >> 8;
    let fours = (pairs & 0x00ff_00ff_00ff_00ff).wrapping_mul(100 << 16 | 1) >> 16;
    (fours & 0x0000_ffff_0000_ffff).wrapping_mul(10_000 << 32 | 1) >> 32
}

/// A field of a window. It is never empty.
#[derive(Clone, Copy, Default)]
pub(crate) struct Span {
    pub(crate) start: u8,
    pub(crate) end: u8,
}

impl Span {
    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        usize::from(self.end.wrapping_sub(self.start))
    }

    #[inline(always)]
    pub(crate) fn bytes(self, window: &Window) -> &[u8] {
        window
            .get(self.start.into()..self.end.into())
            .unwrap_or_default()
    }

    #[inline(always)]
    pub(crate) fn word(self, window: &Window) -> u64 {
        word_at(window, self.start.into())
    }

    /// Its number, if it is up to 19 digits with no leading zero.
    #[inline(always)]
    pub(crate) fn number(self, window: &Window) -> Option<u64> {
        let (start, length) = (usize::from(self.start), self.len());
        let digits = |at: usize, count: usize| {
            let digits = first_bytes(word_at(window, at) ^ (EACH_BYTE * u64::from(b'0')), count);
            let above_nine =
                (digits | digits.wrapping_add(EACH_BYTE * (0x7f - 9))) & (EACH_BYTE * 0x80);
            (above_nine == 0).then(|| number_in(digits))
        };
        if self.word(window) as u8 == b'0' && length > 1 {
            return None;
        }
        match length {
            ..=8 => digits(start, length),
            9..=16 => {
                Some(digits(start, length - 8)? * 100_000_000 + digits(start + length - 8, 8)?)
            }
            17..=19 => {
                let high =
                    digits(start, length - 16)? * 100_000_000 + digits(start + length - 16, 8)?;
                Some(high * 100_000_000 + digits(start + length - 8, 8)?)
            }
            _ => None,
        }
    }

    /// Whether a field that [`number`](Self::number) did not take is its own label as it stands:
    /// short, printable ASCII, with no space around it. A number of 20 digits may fit a `u64`.
    #[inline(always)]
    pub(crate) fn is_plain_text(self, window: &Window) -> bool {
        let (start, length) = (usize::from(self.start), self.len());
        // Control characters get their top bit from the difference, and other bytes have it.
        let odd = |offset| {
            let bytes = u8x16::from_array(
                *window[start % WINDOW + offset..]
                    .first_chunk()
                    .expect("room"),
            );
            u64::from((bytes | (bytes - b' ')).to_bitmask()) << offset
        };
        let odd = match length {
            ..=16 => odd(0),
            17..=LONGEST_COPY => odd(0) | odd(16) | odd(32),
            _ => return false,
        };
        let (first, last) = (
            window[start % WINDOW],
            window[usize::from(self.end - 1) % WINDOW],
        );
        odd.trailing_zeros() as usize >= length
            && first != b' '
            && last != b' '
            && (length != 20 || !first.is_ascii_digit())
    }
}
