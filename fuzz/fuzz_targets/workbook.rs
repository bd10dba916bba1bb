//! Workbooks. An input is the XML of a sheet and of its shared strings, with a form feed between them. It is packed
//! here, because a mutated archive hardly ever passes its checksums.
#![no_main]

mod loading;

use std::fs::File;
use std::io::Write;

use uflp_tables::Request;
use zip::write::{SimpleFileOptions, ZipWriter};

const PARTS: [(&str, &[u8]); 3] = [
    (
        "_rels/.rels",
        br#"<Relationships><Relationship Id="r" Target="xl/workbook.xml"
            Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"/></Relationships>"#,
    ),
    ("xl/workbook.xml", br#"<workbook><sheets><sheet name="Places" sheetId="1" r:id="s"/></sheets></workbook>"#),
    (
        "xl/_rels/workbook.xml.rels",
        br#"<Relationships><Relationship Id="s" Target="worksheets/sheet1.xml"
            Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet"/></Relationships>"#,
    ),
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("places.xlsx");
    let mut archive = ZipWriter::new(File::create(&path).unwrap());
    let contents = bytes.splitn(2, |&byte| byte == loading::FORM_FEED);
    let mutated = ["xl/worksheets/sheet1.xml", "xl/sharedStrings.xml"].into_iter().zip(contents);
    for (name, content) in PARTS.into_iter().chain(mutated) {
        archive.start_file(name, SimpleFileOptions::default()).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap();
    loading::load(&Request::new(&path, &path));
});
