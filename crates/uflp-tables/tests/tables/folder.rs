//! A request whose tables are given as text.

use tempfile::TempDir;
use uflp_tables::{Error, ErrorKind, PairFile, Request, Tables};

pub(crate) const SITES: &str = "id,fixed_cost,x,y\nA,10,0,0\nB,20,6,0\n";
pub(crate) const CUSTOMERS: &str = "id,demand,x,y\np,1,0,8\nq,2,3,4\nr,3,6,0\n";
pub(crate) const INF: f64 = f64::INFINITY;

pub(crate) struct Folder {
    folder: TempDir,
    pub request: Request,
}

pub(crate) struct Loaded {
    pub tables: Tables,
    pub notes: String,
}

impl Folder {
    pub(crate) fn new(sites: impl AsRef<[u8]>, customers: impl AsRef<[u8]>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let request = Request::new(folder.path().join("sites.csv"), folder.path().join("customers.csv"));
        std::fs::write(&request.sites, sites).unwrap();
        std::fs::write(&request.customers, customers).unwrap();
        Self { folder, request }
    }

    pub(crate) fn sites(sites: impl AsRef<[u8]>) -> Self {
        Self::new(sites, CUSTOMERS)
    }

    pub(crate) fn customers(customers: impl AsRef<[u8]>) -> Self {
        Self::new(SITES, customers)
    }

    pub(crate) fn pairs(mut self, kind: fn(std::path::PathBuf) -> PairFile, table: impl AsRef<[u8]>) -> Self {
        let path = self.folder.path().join("pairs.csv");
        std::fs::write(&path, table).unwrap();
        self.request.pairs = Some(kind(path));
        self
    }

    pub(crate) fn roads(mut self, content: impl AsRef<[u8]>) -> Self {
        self.request.roads = self.folder.path().join("roads");
        std::fs::write(&self.request.roads, content).unwrap();
        self
    }

    /// Leaves out the tables whose text is empty.
    pub(crate) fn some(sites: &str, customers: &str) -> Self {
        let mut folder = Self::new(sites, customers);
        for (text, path) in [(sites, &mut folder.request.sites), (customers, &mut folder.request.customers)] {
            if text.is_empty() {
                path.clear();
            }
        }
        folder.with(|request| request.fixed_cost_is_optional = true)
    }

    pub(crate) fn with(mut self, change: impl FnOnce(&mut Request)) -> Self {
        change(&mut self.request);
        self
    }

    pub(crate) fn column(self, choice: &str) -> Self {
        self.with(|request| request.columns.push(choice.parse().unwrap()))
    }

    pub(crate) fn with_sites(mut self, sites: &str) -> Self {
        self.request.sites = self.folder.path().join("sites.csv");
        std::fs::write(&self.request.sites, sites).unwrap();
        self
    }

    /// Settings such as `only customers.year=2024; sum`.
    pub(crate) fn flags(mut self, flags: &str) -> Self {
        let request = &mut self.request;
        for flag in flags.split("; ").filter(|flag| !flag.is_empty()) {
            match flag.split_once(' ').unwrap_or((flag, "")) {
                ("only", value) => request.only.push(value.parse().unwrap()),
                ("ignore", value) => request.ignored.push(value.parse().unwrap()),
                ("blank", value) => request.blanks.push(value.parse().unwrap()),
                ("layout", value) => request.layout = Some(value.parse().unwrap()),
                ("origins", value) => request.origin = Some(value.parse().unwrap()),
                ("accept", value) => request.accepted.push(value.parse().unwrap()),
                ("column", value) => request.columns.push(value.parse().unwrap()),
                ("decimal", value) => request.decimals.push(value.parse().unwrap()),
                ("sum", _) => request.sum_repeats = true,
                ("skip", _) => request.skip_unknown_ids = true,
                _ => panic!("{flag}"),
            }
        }
        self
    }

    pub(crate) fn try_load(&self) -> Result<Loaded, Error> {
        let mut notes = String::new();
        let tables = self.request.load(|note| notes += &format!("{note}\n"))?;
        Ok(Loaded { tables, notes })
    }

    #[track_caller]
    pub(crate) fn load(&self) -> Loaded {
        match self.try_load() {
            Ok(loaded) => loaded,
            Err(error) => panic!("{error}"),
        }
    }

    #[track_caller]
    pub(crate) fn fails(&self, kind: ErrorKind, words: &[&str]) {
        let Err(error) = self.try_load() else { panic!("loaded, but should have said {words:?}") };
        assert_eq!(error.kind(), kind, "{error}");
        for word in words {
            assert!(error.to_string().contains(word), "{word:?} is not in: {error}");
        }
    }
}

impl Loaded {
    pub(crate) fn site_ids(&self) -> Vec<&str> {
        self.tables.places.sites().iter().map(|site| site.id.as_str()).collect()
    }

    pub(crate) fn customer_ids(&self) -> Vec<&str> {
        self.tables.places.customers().iter().map(|customer| customer.id.as_str()).collect()
    }

    pub(crate) fn fixed_costs(&self) -> &[f64] {
        self.tables.instance.fixed_costs()
    }

    /// Customer after customer.
    pub(crate) fn costs(&self) -> Vec<f64> {
        self.tables.instance.rows().flatten().copied().collect()
    }

    #[track_caller]
    pub(crate) fn says(self, words: &str) -> Self {
        assert!(self.notes.contains(words), "{words:?} is not in: {}", self.notes);
        self
    }

    #[track_caller]
    pub(crate) fn quietly(self) -> Self {
        assert!(!self.notes.contains("warning"), "{}", self.notes);
        self
    }
}
