//! Seeded property tests of the parser.

use std::io::{self, Read};

use orlib_io::{Format, read_instance_from, read_solution_from};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use uflp_core::Instance;

use crate::{text_of, tiny};

fn cost() -> impl Strategy<Value = f64> {
    prop_oneof![
        (-3..3).prop_map(f64::from),
        -1e6..1e6,
        (-10.0..10.0, -320..99).prop_map(|(digits, exponent): (f64, i32)| digits * 10f64.powi(exponent)),
    ]
}

fn instance() -> impl Strategy<Value = Instance> {
    (1..20usize, 1..7usize)
        .prop_flat_map(|(sites, customers)| (vec(cost(), sites), vec(cost(), sites * customers)))
        .prop_map(|(fixed, service)| Instance::new(fixed, service).unwrap())
}

fn format() -> impl Strategy<Value = Format> {
    select(&[Format::OrLibrary, Format::Simple][..])
}

/// Delivers a few bytes at a time, as a pipe may.
struct Trickle<'a>(&'a [u8], u64);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (&mut self.0).take(self.1).read(buffer)
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_spacing_reads_back_exactly(
        instance in instance(),
        format in format(),
        gaps in vec(select(&[" ", "\t", "\n", "\r\n", " \n\n "][..]), 1..9),
        step in 1..9u64,
    ) {
        let text = text_of(&instance, format);
        let spaced: String = text.split_whitespace().zip(gaps.iter().cycle()).flat_map(|(a, b)| [a, b]).collect();
        prop_assert_eq!(read_instance_from(Trickle(spaced.as_bytes(), step), "f")?, instance);
    }

    #[test]
    fn decimals_round_as_in_the_standard_library(numbers in vec((any::<u64>(), 1..20u32, any::<Index>()), 50)) {
        for (digits, length, point) in numbers {
            let mut token = (digits % 10u64.pow(length)).to_string();
            token.insert(point.index(token.len() + 1), '.');
            let text = format!("1 1 0 {token} 1 1{:20}", "");
            prop_assert_eq!(read_instance_from(text.as_bytes(), "f")?.fixed_costs()[0], token.parse::<f64>()?);
        }
    }

    #[test]
    fn a_token_may_straddle_two_reads(instance in instance(), format in format(), padding in 62_000..66_000usize) {
        let text = " ".repeat(padding) + &text_of(&instance, format);
        prop_assert_eq!(read_instance_from(text.as_bytes(), "f")?, instance);
    }

    #[test]
    fn a_missing_or_surplus_token_is_an_error(instance in instance(), format in format(), place: Index, surplus: bool) {
        let text = text_of(&instance, format);
        let mut tokens: Vec<&str> = text.split_whitespace().collect();
        let header = if format == Format::Simple { 5 } else { 2 };
        let place = header + place.index(tokens.len() - header);
        if surplus {
            tokens.insert(place, "1");
        } else {
            tokens.remove(place);
        }
        prop_assert!(read_instance_from(tokens.join(" ").as_bytes(), "f").is_err());
    }

    #[test]
    fn damage_gets_a_printable_message_or_an_instance(
        instance in instance(),
        format in format(),
        damage in vec(any::<(Index, u8)>(), 1..4),
    ) {
        let mut bytes = text_of(&instance, format).into_bytes();
        for (place, byte) in damage {
            *place.get_mut(&mut bytes) = byte;
        }
        let errors = [read_instance_from(&bytes[..], "f").err(), read_solution_from(&bytes[..], "f", &tiny()).err()];
        for message in errors.iter().flatten().map(ToString::to_string) {
            prop_assert!(message.starts_with("f, line ") && !message.contains(char::is_control), "{message:?}");
        }
    }
}
