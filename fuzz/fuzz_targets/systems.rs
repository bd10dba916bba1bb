//! Coordinate systems. An input is a site's geometry as well-known text, its system and the customers', between form feeds.
#![no_main]

mod loading;

use uflp_tables::{Frame, Request};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let [geometry, sites, customers] = text.split(char::from(loading::FORM_FEED)).collect::<Vec<_>>()[..] else {
        return;
    };
    let mut request = Request::new("sites", "customers");
    for (name, geometry, system) in [("sites", geometry, sites), ("customers", "POINT (1.5 50.5)", customers)] {
        let mut frame = Frame::new(name, ["id", "geometry"]);
        frame.rows.push(vec![name.into(), geometry.into()]);
        (frame.geometry, frame.crs) = (Some(1), Some(system.to_owned()));
        request.frames.push(frame);
    }
    request.fixed_cost_is_optional = true;
    loading::load(&request);
});
