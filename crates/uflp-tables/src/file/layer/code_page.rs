//! The encoding that a shapefile declares, in its `.cpg` file or in the language byte of its `.dbf` file.

use encoding_rs::Encoding;
use oem_cp::code_table::DECODING_TABLE_CP_MAP;
use oem_cp::code_table_type::TableType;

#[derive(Clone, Copy)]
pub(super) enum CodePage {
    Standard(&'static Encoding),
    /// One of those of MS-DOS, which encoding_rs lacks.
    Dos(&'static TableType),
}

impl CodePage {
    /// From the text of a `.cpg` file, such as `UTF-8`, `Big5`, `CP936`, `ANSI 1251`, `OEM 850` or `88591`.
    pub(super) fn named(name: &str) -> Option<Self> {
        let name = name.trim_matches(|letter: char| !letter.is_ascii_alphanumeric()).to_uppercase();
        // The columns of a table are padded with single bytes, which rules out UTF-16.
        if let Some(encoding) = Encoding::for_label_no_replacement(name.as_bytes()) {
            return Some(Self::Standard(encoding.output_encoding()));
        }
        let digits: String = name.chars().filter(char::is_ascii_digit).collect();
        match digits.strip_prefix("8859") {
            Some(part) => Self::labelled(&format!("iso-8859-{part}")),
            None if name.starts_with("LDID") => Self::of_language(digits.parse().ok()?),
            None if name.starts_with("UTF") && digits == "8" => Self::labelled("utf-8"),
            None if name.starts_with("EUC") => {
                Self::labelled(&format!("euc-{}", name[3..].trim_start_matches(['_', ' '])))
            }
            None => Self::numbered(digits.parse().ok()?),
        }
    }

    /// From the language driver id, as Esri lists them and GDAL reads them.
    pub(super) fn of_language(id: u8) -> Option<Self> {
        Self::numbered(match id {
            1 | 9 | 11 | 13 | 15 | 17 | 21 | 24 | 25 | 27 => 437,
            106 | 134 => 737,
            2 | 10 | 14 | 16 | 18 | 20 | 22 | 26 | 29 | 37 | 55 => 850,
            31 | 34 | 35 | 64 | 100 | 135 => 852,
            107 | 136 => 857,
            36 => 860,
            103 => 861,
            28 | 108 => 863,
            8 | 23 | 102 => 865,
            38 | 101 => 866,
            80 | 124 => 874,
            19 | 123 => 932,
            77 | 122 => 936,
            78 | 121 => 949,
            79 | 120 => 950,
            200 => 1250,
            201 => 1251,
            203 => 1253,
            202 => 1254,
            125 => 1255,
            126 => 1256,
            204 => 1257,
            4 => 10000,
            150 => 10007,
            // Among these are the ids of Windows-1252, which many programs write whatever the text is.
            _ => return None,
        })
    }

    /// From the number that Windows gives it.
    fn numbered(number: u16) -> Option<Self> {
        Self::labelled(match number {
            874 | 1250..=1258 => return Self::labelled(&format!("windows-{number}")),
            28591..=28605 => return Self::labelled(&format!("iso-8859-{}", number - 28590)),
            932 => "shift_jis",
            936 | 54936 => "gb18030",
            949 | 51949 => "euc-kr",
            950 => "big5",
            10000 => "macintosh",
            10007 => "x-mac-cyrillic",
            20866 => "koi8-r",
            21866 => "koi8-u",
            20932 | 51932 => "euc-jp",
            65001 => "utf-8",
            _ => return DECODING_TABLE_CP_MAP.get(&number).map(Self::Dos),
        })
    }

    fn labelled(label: &str) -> Option<Self> {
        Encoding::for_label_no_replacement(label.as_bytes()).map(Self::Standard)
    }

    pub(super) fn decode(self, bytes: &[u8]) -> String {
        match self {
            Self::Standard(encoding) => encoding.decode_without_bom_handling(bytes).0.into_owned(),
            Self::Dos(table) => table.decode_string_lossy(bytes),
        }
    }
}
