//! The wire format of Protocol Buffers, as far as PBF files use it. `None` means that the bytes break it.

/// One field of a message.
#[derive(Clone, Copy)]
pub(super) enum Field<'a> {
    Number(u64),
    /// Text, a message, or packed numbers.
    Bytes(&'a [u8]),
}

/// Calls `visit` with each field's number and content. Fields of a fixed width are skipped.
pub(super) fn each_field<'a>(mut message: &'a [u8], mut visit: impl FnMut(u64, Field<'a>) -> Option<()>) -> Option<()> {
    while !message.is_empty() {
        let key = varint(&mut message)?;
        match key & 7 {
            0 => visit(key >> 3, Field::Number(varint(&mut message)?))?,
            1 => _ = message.split_off(..8)?,
            2 => {
                let length = usize::try_from(varint(&mut message)?).ok()?;
                visit(key >> 3, Field::Bytes(message.split_off(..length)?))?;
            }
            5 => _ = message.split_off(..4)?,
            _ => return None,
        }
    }
    Some(())
}

impl Field<'_> {
    /// Adds the numbers of a repeated field, packed or not, to `numbers`.
    pub(super) fn append_to(self, numbers: &mut Vec<u64>) -> Option<()> {
        match self {
            Self::Number(number) => numbers.push(number),
            Self::Bytes(mut bytes) => {
                while !bytes.is_empty() {
                    numbers.push(varint(&mut bytes)?);
                }
            }
        }
        Some(())
    }
}

#[inline]
fn varint(bytes: &mut &[u8]) -> Option<u64> {
    let mut number = 0;
    for shift in (0..64).step_by(7) {
        let byte = *bytes.split_off_first()?;
        number |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Some(number);
        }
    }
    None
}

/// A signed number from its zigzag form.
pub(super) fn signed(number: u64) -> i64 {
    (number >> 1) as i64 ^ -((number & 1) as i64)
}

/// The numbers that these signed differences add up to.
pub(super) fn running_sums(differences: &[u64]) -> impl Iterator<Item = i64> {
    differences.iter().scan(0_i64, |sum, &difference| {
        *sum = sum.wrapping_add(signed(difference));
        Some(*sum)
    })
}
