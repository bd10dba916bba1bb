//! What the targets of uflp-tables share.

use uflp_tables::Request;

/// Separates the files within one input.
pub const FORM_FEED: u8 = 0x0c;

/// Tables are refused or make an instance with a place for each site and customer. All messages are printable.
pub fn load(request: &Request) {
    let assert_printable = |text: String| assert!(!text.contains(|c: char| c.is_control() && c != '\n'), "{text:?}");
    match request.load(|note| assert_printable(note.to_string())) {
        Ok(tables) => {
            assert_eq!(tables.places.sites().len(), tables.instance.sites());
            assert_eq!(tables.places.customers().len(), tables.instance.customers());
            assert!(tables.places.demands().iter().all(|demand| demand.is_finite() && *demand >= 0.0));
        }
        Err(error) => assert_printable(error.to_string()),
    }
}
