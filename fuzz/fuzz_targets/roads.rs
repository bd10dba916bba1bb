//! Lines and links. An input is a byte of options, then the roads and perhaps the customers, with a form feed between.
#![no_main]

mod loading;

use uflp_tables::{Measure, Origin, Request, Travel};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&options, files)) = bytes.split_first() else { return };
    let option = |bit: u8| options >> bit & 1 == 1;

    let folder = tempfile::tempdir().unwrap();
    let paths = ["roads", "customers"].map(|name| folder.path().join(name));
    for (path, content) in paths.iter().zip(files.splitn(2, |&byte| byte == loading::FORM_FEED)) {
        std::fs::write(path, content).unwrap();
    }
    let [roads, customers] = paths;
    let mut request = Request::new("", Some(customers).filter(|path| path.exists()).unwrap_or_default());
    request.roads = roads;
    request.fixed_cost_is_optional = true;
    request.measure = option(0).then_some(Measure::Time);
    request.travel = option(1).then_some(Travel::Bike);
    request.origin = option(2).then_some(Origin::Customers);
    request.symmetric = option(3);
    loading::load(&request);
});
