//! A settings file is refused, or its valid settings survive being written and read again.
#![no_main]

#[allow(dead_code, reason = "the module belongs to the binary, which has no library to link")]
#[path = "../../crates/tsa-cli/src/settings_file.rs"]
mod settings_file;

libfuzzer_sys::fuzz_target!(|text: &str| match settings_file::parse(text) {
    Ok(settings) if settings.validate().is_ok() => {
        assert_eq!(settings_file::parse(&toml::to_string(&settings).unwrap()).unwrap(), settings);
    }
    Ok(_) => {}
    Err(error) => assert!(!error.to_string().is_empty()),
});
