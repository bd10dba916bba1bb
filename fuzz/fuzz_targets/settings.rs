//! A config file is refused, or its options and valid settings survive being written and read again.
#![no_main]

use uflp_report::Config;

libfuzzer_sys::fuzz_target!(|text: &str| match Config::parse(text) {
    Ok(config) if config.settings.validate().is_ok() => {
        // As text, since an option may be NaN until it is checked.
        let written = config.to_toml().unwrap();
        let again = Config::parse(&written).unwrap();
        assert_eq!((again.to_toml().unwrap(), again.settings), (written, config.settings));
    }
    Ok(_) => {}
    Err(error) => assert!(!error.to_string().is_empty()),
});
