//! The bytes of a certificate, read once and with their checksum.

use std::io::{ErrorKind, Read};

use crate::Error;

const BUFFER_BYTES: usize = 1 << 16;

pub(crate) struct Input<'a> {
    reader: &'a mut dyn Read,
    buffer: Vec<u8>,
    /// Where the unread bytes of the buffer start, and how many bytes came before it.
    next: usize,
    before: u64,
    /// Of the bytes before the buffer.
    checksum: crc32fast::Hasher,
}

impl<'a> Input<'a> {
    pub(crate) fn new(reader: &'a mut dyn Read) -> Self {
        Self { reader, buffer: Vec::new(), next: 0, before: 0, checksum: crc32fast::Hasher::new() }
    }

    pub(crate) fn damaged(&self, cause: &'static str) -> Error {
        Error::Damaged { offset: self.before + self.next as u64, cause }
    }

    /// The next bytes.
    pub(crate) fn take(&mut self, count: usize) -> Result<&[u8], Error> {
        if self.buffer.len() - self.next < count {
            self.checksum.update(&self.buffer[..self.next]);
            self.buffer.drain(..self.next);
            (self.before, self.next) = (self.before + self.next as u64, 0);
            let wanted = count.max(BUFFER_BYTES) as u64;
            (&mut self.reader).take(wanted).read_to_end(&mut self.buffer).map_err(Error::Io)?;
            if self.buffer.len() < count {
                return Err(self.damaged("it ends too soon"));
            }
        }
        self.next += count;
        Ok(&self.buffer[self.next - count..self.next])
    }

    /// A number in groups of seven bits, the lowest first. Every byte but the last has its top bit set.
    pub(crate) fn number(&mut self) -> Result<u64, Error> {
        let mut number = 0;
        for shift in (0..63).step_by(7) {
            let byte = self.take(1)?[0];
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(number);
            }
        }
        Err(self.damaged("a number is too long"))
    }

    /// A number that must be less than `end`.
    pub(crate) fn below(&mut self, end: usize, cause: &'static str) -> Result<usize, Error> {
        let number = self.number()?;
        if number < end as u64 { Ok(number as usize) } else { Err(self.damaged(cause)) }
    }

    pub(crate) fn float(&mut self) -> Result<f64, Error> {
        Ok(f64::from_bits(little_endian(self.take(8)?)))
    }

    /// One multiplier for each customer, each below 2⁶².
    pub(crate) fn multipliers(&mut self, multipliers: &mut [i64]) -> Result<(), Error> {
        let shift = self.below(62, "the multipliers are too large")?;
        let width = self.below(9, "the multipliers have more than eight bytes")?;
        let (bytes, mut all_bits) = (self.take(width * multipliers.len())?, 0);
        for (customer, multiplier) in multipliers.iter_mut().enumerate() {
            let number = little_endian(&bytes[customer * width..][..width]);
            (*multiplier, all_bits) = ((number << shift) as i64, all_bits | number);
        }
        if all_bits >> (62 - shift) == 0 { Ok(()) } else { Err(self.damaged("the multipliers are too large")) }
    }

    /// The checksum, after which nothing may follow.
    pub(crate) fn finish(mut self) -> Result<(), Error> {
        let mut checksum = self.checksum.clone();
        checksum.update(&self.buffer[..self.next]);
        if little_endian(self.take(4)?) != u64::from(checksum.finalize()) {
            return Err(self.damaged("its checksum is wrong"));
        }
        match self.reader.read_exact(&mut [0]) {
            Err(error) if error.kind() != ErrorKind::UnexpectedEof => Err(Error::Io(error)),
            Err(_) if self.next == self.buffer.len() => Ok(()),
            _ => Err(self.damaged("something follows its end")),
        }
    }
}

#[inline]
fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}
