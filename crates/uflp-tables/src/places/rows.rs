//! The rows of a table of sites or customers.

use std::collections::hash_map::Entry;

use foldhash::HashMap;
use uflp_core::{Instance, SiteRule};

use super::account::Dropped;
use super::columns::{amount_field, axis_fields};
use super::hemisphere::Hemisphere;
use super::points::split_pair;
use super::summaries::{Summaries, Verdict};
use super::unit::Unit;
use super::{PlaceList, PlaceTable, positions, status};
use crate::account::Reason;
use crate::columns::column_flag;
use crate::error::{Error, ErrorKind, Location, Result};
use crate::file::{Cell, Fate, Row, composed};
use crate::headers::Field;
use crate::message::message;
use crate::note::{Notes, Tally};
use crate::numbers::{Context, Evidence, Numbers, Spelling, is_blank};
use crate::selection::check_ignored;
use crate::shape::{Centroid, well_known_text};
use crate::wording::{counted, quoted};
use crate::{Coordinates, DecimalMark, Doubt, Place, Role};
use crate::{Hint, Message};

const MAX_ID_BYTES: usize = 1000;

struct Reader<'a> {
    source: &'a PlaceTable<'a>,
    /// The columns of the amount, the x and the y, and their readers.
    columns: [Option<usize>; 3],
    numbers: [Numbers; 3],
    summaries: Summaries,
    list: PlaceList,
    index_of: HashMap<String, usize>,
    /// How many rows each site has had, where its sizes share an id.
    sizes: HashMap<String, usize>,
    /// The latest row of each customer that has had several.
    last_rows: HashMap<usize, u64>,
    /// Whether one cell has held the demand of several rows of a customer.
    has_merged_demands: bool,
    dropped: Dropped,
    /// How many blank cells were given a value, for each field that has one.
    blanks: Vec<usize>,
    skipped: Tally,
    without_geometry: Tally,
    doubted: Tally,
    negative: Tally,
    unplaced: Tally,
    /// How many cells held a shape that stands at its centroid.
    centroids: usize,
}

impl PlaceTable<'_> {
    /// The second pass. `nearby_mark` gives the decimal mark of the other tables that have a given separator.
    ///
    /// With `customers`, the sites are those, as an earlier reading of the same table has settled them.
    pub(crate) fn read(
        &self,
        customers: Option<&PlaceList>,
        nearby_mark: impl Fn(Option<u8>) -> Option<DecimalMark>,
        notes: &mut Notes<'_>,
    ) -> Result<PlaceList> {
        let (name, separator, file) = (self.request.name_of(self.role), self.table.separator(), self.table.location());
        let nearby = Evidence::agreed(&self.evidence).or_else(|| nearby_mark(separator));
        let context = Context { table: name, chosen: self.request.decimal(self.role), separator, nearby };
        self.check_hemispheres(notes)?;
        let mut reader = Reader::new(self)?;
        for ((column, evidence), numbers) in reader.columns.iter().zip(&self.evidence).zip(&mut reader.numbers) {
            let Some(column) = *column else { continue };
            let heading = self.header.text(column);
            *numbers = Numbers::new(heading, evidence.decide(context, file.clone().column(heading), notes)?);
        }
        let ledger = self.table.read(&self.header, |row, _| match customers {
            Some(customers) => reader.take_site_of(customers, row),
            None => reader.take_if_place(row),
        });
        let fields: Vec<String> = self.fields().iter().map(|(field, column)| format!("{field} = {column}")).collect();
        let columns = fields.join(", ");
        // Which column was taken for what often explains an error.
        let ledger = ledger.inspect_err(|_| notes.tell(format!("{file}: {name}, with {columns}")))?;
        check_ignored(&self.table, &self.header, name)?;
        let count = reader.list.places.len();
        if count == 0 {
            return Err(file.error(ErrorKind::Value, format!("there are no {name} below the header")));
        }
        let noun = if self.request.reads_existing { "existing site" } else { name.trim_end_matches('s') };
        notes.tell(format!("{file}: {}, with {columns}", counted(count, noun)));
        if self.sums_repeats() {
            let rows = counted(count + reader.list.repeats.len(), "row");
            let merged = if reader.has_merged_demands { ", and a merged cell counts once for each" } else { "" };
            notes.tell(file.says(format!("the demands of {rows} are summed for each id{merged}")));
        }
        if let Some(row) = reader.dropped.other_header {
            let doubt = "this row seems to head a second table, whose columns are in another order than those that are read; \
                give each table a sheet or a file";
            notes.doubt_at(Doubt::OneTable, &file.clone().row(row), doubt);
        }
        self.note_blanks(&reader.blanks, notes)?;
        self.note_centroids(reader.centroids, notes);
        if customers.is_none() {
            self.compare_columns_with_geometry(notes)?;
        }
        self.table.note_doubtful_formulas(&self.header, |column| self.columns.uses(column), notes);
        self.table.note_encoding(notes);
        self.note_unused_columns(notes);
        self.note_yes_and_no_as_costs(&reader.list.amounts, notes);
        for (tally, doubt) in [
            (&reader.skipped, Doubt::SkippedRows),
            (&reader.without_geometry, Doubt::SkippedRows),
            (&reader.doubted, Doubt::Places),
        ] {
            tally.summary().into_iter().for_each(|summary| notes.doubt(doubt, summary));
        }
        [&reader.negative, &reader.unplaced].into_iter().filter_map(Tally::summary).for_each(|it| notes.caution(it));
        let unit = reader.columns[0].and_then(|column| Unit::of(&reader.numbers[0], self.header.text(column)));
        let left_out = reader.left_out(customers);
        Ok(PlaceList { unit, ledger, left_out, ..reader.list })
    }

    /// Fixed costs that are all 0 or 1 more likely mark the sites that must stay.
    fn note_yes_and_no_as_costs(&self, amounts: &[f64], notes: &mut Notes<'_>) {
        let column =
            self.columns.get(Field::FixedCost).filter(|_| self.request.column(self.role, Field::FixedCost).is_none());
        let are_flags =
            amounts.contains(&0.0) && amounts.contains(&1.0) && amounts.iter().all(|it| [0.0, 1.0].contains(it));
        if let Some(column) = column.filter(|_| are_flags) {
            let flag = |field| Hint::column(self.name(), field, &column_flag(&self.header, column));
            let message = message![
                "the fixed costs are all 0 and 1; if the column marks the sites that must open, pass ",
                flag("required"),
                ", and if it holds costs, ",
                flag("fixed_cost")
            ];
            notes.warn_at(&self.table.location().column(self.header.text(column)), message);
        }
    }
}

impl<'a> Reader<'a> {
    fn new(source: &'a PlaceTable<'a>) -> Result<Self> {
        Ok(Self {
            source,
            columns: source.number_columns(),
            numbers: Default::default(),
            summaries: Summaries::default(),
            list: PlaceList::default(),
            index_of: HashMap::default(),
            sizes: HashMap::default(),
            last_rows: HashMap::default(),
            has_merged_demands: false,
            dropped: source.dropped()?,
            blanks: Vec::new(),
            skipped: Tally::default(),
            without_geometry: Tally::default(),
            doubted: Tally::default(),
            negative: Tally::default(),
            unplaced: Tally::default(),
            centroids: 0,
        })
    }

    fn take_if_place(&mut self, row: &Row) -> Result<Fate> {
        let source = self.source;
        if let Some(reason) = self.why_no_place(row) {
            let tally = if reason == Reason::NoGeometry { &mut self.without_geometry } else { &mut self.skipped };
            tally.add(|| source.at(row).says(format!("skipped a row {}", reason.words())));
            return Ok(Fate::LeftOut(reason));
        }
        let mut id = match source.is_numbered {
            true => (self.list.places.len() + self.dropped.rows.partition_point(|&it| it < row.number) + 1).to_string(),
            false => composed(row.text(source.id)).into_owned(),
        };
        if source.has_ids_of_several_sizes() && !id.is_empty() {
            let size = self.sizes.entry(id.clone()).and_modify(|size| *size += 1).or_insert(1);
            id = format!("{id} #{size}");
        }
        self.take(row, id).map(|()| Fate::Used)
    }

    /// Takes the row as a site if it is the first of a customer. Any further row must agree with that one.
    fn take_site_of(&mut self, customers: &PlaceList, row: &Row) -> Result<Fate> {
        let further =
            || customers.repeats.binary_search_by_key(&row.number, |&(row, _)| row).map(|at| customers.repeats[at].1);
        match customers.rows.binary_search(&row.number).or_else(|_| further()) {
            Ok(customer) => self.take(row, customers.places[customer].id.clone()).map(|()| Fate::Used),
            Err(_) => Ok(Fate::LeftOut(Reason::NoCustomer)),
        }
    }

    /// The ids of the rows that the request leaves out.
    fn left_out(&mut self, customers: Option<&PlaceList>) -> Vec<String> {
        let (Dropped { rows, ids, .. }, kept) = (std::mem::take(&mut self.dropped), &self.list.rows);
        match customers {
            Some(customers) if !rows.is_empty() => {
                let no_sites = customers.places.iter().filter(|place| !self.index_of.contains_key(&place.id));
                no_sites.map(|place| place.id.clone()).chain(customers.left_out.iter().cloned()).collect()
            }
            _ if self.source.is_numbered => {
                let number = |(before, row): (usize, &u64)| before + kept.partition_point(|it| it < row) + 1;
                rows.iter().enumerate().map(|row| number(row).to_string()).collect()
            }
            _ => ids,
        }
    }

    fn take(&mut self, row: &Row, id: String) -> Result<()> {
        let source = self.source;
        source.table.check_width(row, source.header.len(), &id)?;
        source.count_blanks(row, &mut self.blanks);
        let row = &*source.with_blanks_filled(row);
        let earlier = self.claim(&id, row)?;
        let amount = self.amount(row)?;
        let position = match self.position(row) {
            // With a table of pairs, coordinates only draw the map.
            Err(error) if source.request.goes_by_ids() => {
                self.unplaced.add(|| message![error.message(), "; left off the map"]);
                None
            }
            position => position?,
        };
        let rule = (source.role == Role::Sites).then(|| self.rule(row)).transpose()?;
        self.summaries.add(amount, position.unwrap_or_default());
        if let Some(earlier) = earlier {
            let is_other_site =
                rule.is_some_and(|rule| (rule, amount) != (self.list.rules[earlier], self.list.amounts[earlier]));
            if is_other_site
                || position.zip(self.list.places[earlier].position).is_some_and(|(one, other)| one != other)
            {
                return Err(source.wrong(row, source.id, source.explain_repeat(self.list.rows[earlier], row)));
            }
            self.list.places[earlier].position = self.list.places[earlier].position.or(position);
            if source.sums_repeats() {
                let last_row = self.last_rows.insert(earlier, row.number).unwrap_or(self.list.rows[earlier]);
                if self.columns[0].is_some_and(|column| row.is_merged_with(column, last_row)) {
                    self.has_merged_demands = true;
                } else {
                    self.list.amounts[earlier] += amount;
                }
                self.list.repeats.push((row.number, earlier));
            }
            return Ok(());
        }
        self.list.rules.extend(rule);
        let name = source.columns.get(Field::Name).map(|column| row.cell(column));
        let name = name.filter(|cell| cell.uncalculated().is_none()).map(|cell| cell.text);
        let name = name.filter(|name| !name.is_empty() && name.len() <= MAX_ID_BYTES).map(str::to_owned);
        self.list.places.push(Place { id, name, position });
        self.list.amounts.push(amount);
        self.list.rows.push(row.number);
        Ok(())
    }

    /// Recognises the rows that people put among their data.
    fn why_no_place(&mut self, row: &Row) -> Option<Reason> {
        let source = self.source;
        // A required site cannot be left out, so that one is refused for its position.
        if source.lacks_geometry(row) && !matches!(self.rule(row), Ok(SiteRule::Required)) {
            return Some(Reason::NoGeometry);
        }
        let id = row.text(source.id);
        let cells = self.columns.iter().flatten().map(|&column| row.text(column));
        let has_numbers = cells.clone().any(|text| text.contains(char::is_numeric));
        let is_empty = id.is_empty() && cells.clone().all(str::is_empty);
        // A pair table has passed on only the labels of places.
        let is_from_file = source.request.path(source.role).is_some();
        if is_from_file && !has_numbers && row.is_remark() || is_empty && row.filled().count() == 1 {
            return Some(Reason::Remark);
        }
        if is_empty && !source.is_numbered && source.columns.all().all(|(_, column)| !row.is_filled(column)) {
            return Some(Reason::NothingToRead);
        }
        let is_unit = |text: &str| text.is_empty() || text == "-" || text.starts_with(['(', '[']);
        if !has_numbers
            && self.list.places.is_empty()
            && (is_unit(id) || source.continues_header(row))
            && cells.clone().count() > 0
        {
            return Some(Reason::Units);
        }
        match self.summaries.judge(row, id, self.columns) {
            Verdict::Summary => return Some(Reason::Summary),
            Verdict::Doubtful => {
                let reading = "read as a place, since it does not sum up the rows above; if it is none, pass ";
                self.doubted.add(|| source.at(row).says(message![reading, source.ignoring(row)]));
            }
            Verdict::Place => {}
        }
        None
    }

    /// Checks the id. Returns the place that has it already, where rows may repeat it.
    fn claim(&mut self, id: &str, row: &Row) -> Result<Option<usize>> {
        let source = self.source;
        // Sites repeat only as the customers' own rows.
        let may_repeat = source.request.sum_repeats
            && (source.role == Role::Customers || source.request.path(Role::Sites).is_none());
        let problem = match self.index_of.entry(id.to_owned()) {
            Entry::Vacant(slot) if source.is_numbered => {
                slot.insert(self.list.places.len());
                return Ok(None);
            }
            _ if id.is_empty() => {
                message!["the id is blank; fill it in, or number the rows with ", Hint::column(source.name(), "id", "")]
            }
            _ if let Some(problem) = row.cell(source.id).uncalculated() => problem.into(),
            _ if source.continues_header(row) => "the header goes on in this row; give each column one header".into(),
            _ if id.len() > MAX_ID_BYTES => message!["the id is longer than the limit of {MAX_ID_BYTES} bytes"],
            Entry::Occupied(first) if may_repeat => return Ok(Some(*first.get())),
            Entry::Occupied(first) => source.explain_repeat(self.list.rows[*first.get()], row),
            Entry::Vacant(slot) => {
                slot.insert(self.list.places.len());
                return Ok(None);
            }
        };
        Err(source.wrong(row, source.id, problem))
    }

    fn amount(&mut self, row: &Row) -> Result<f64> {
        let source = self.source;
        let Some(column) = self.columns[0] else {
            return Ok(if source.role == Role::Sites { source.request.fixed_cost.unwrap_or(0.0) } else { 1.0 });
        };
        let text = || quoted(row.text(column));
        match self.numbers[0].read(row.cell(column)) {
            Err(_) if is_blank(row.text(column)) && source.request.reads_existing => Ok(0.0),
            Err(unread) if is_blank(row.text(column)) => {
                let field = amount_field(source.role);
                let (flag, skip) = (Hint::blank(source.name(), field.name(), "0"), source.skipping_blanks(field));
                Err(source.wrong(
                    row,
                    column,
                    message![
                        unread.message(),
                        "; say what a blank stands for, as with ",
                        flag,
                        ", or leave such rows out with ",
                        skip
                    ],
                ))
            }
            Err(unread) => Err(source.wrong(row, column, unread.message())),
            Ok(value) if value.abs() > Instance::MAX_COST => {
                Err(source.wrong(row, column, format!("{} is too large", text())))
            }
            Ok(value) if value >= 0.0 => Ok(value.abs()),
            Ok(value) if source.role == Role::Sites => {
                let gain = || format!("{} is negative, so opening the site is a gain", text());
                self.negative.add(|| source.wrong(row, column, gain()).message());
                Ok(value)
            }
            Ok(_) => Err(source.wrong(row, column, format!("{} is negative; a demand is 0 or more", text()))),
        }
    }

    fn position(&mut self, row: &Row) -> Result<Option<[f64; 2]>> {
        let source = self.source;
        let (Some(kind), [_, Some(x), Some(y)]) = (source.coordinates, self.columns) else { return Ok(None) };
        let axes = [x, y];
        let position = match kind {
            _ if x == y => self.point(row.cell(x), kind, x).map_err(|problem| (0, problem)),
            Coordinates::Geographic => {
                let cells = axes.map(|column| row.cell(column));
                let signed = |axis: usize, value| match source.hemispheres[axis] {
                    Some(_) => Hemisphere::signed(value, cells[axis], axis),
                    None => value,
                };
                positions::degrees(cells, || source.as_plane(axes)).map(|[x, y]| [signed(0, x), signed(1, y)])
            }
            Coordinates::Planar => {
                let mut read = |axis: usize| {
                    self.numbers[axis + 1].read(row.cell(axes[axis])).map_err(|unread| (axis, unread.message()))
                };
                read(0).and_then(|x| Ok([x, read(1)?]))
            }
        };
        position.map(Some).map_err(|(axis, problem)| {
            let error = source.wrong(row, axes[axis], problem);
            let is_skippable = is_blank(row.text(axes[axis])) && !source.request.goes_by_ids();
            let advice =
                message!["fill it in, or leave such rows out with ", source.skipping_blanks(axis_fields(kind)[axis])];
            if is_skippable { error.with_advice(advice) } else { error }
        })
    }

    /// Reads a position that stands in one cell.
    fn point(&mut self, cell: Cell<'_>, kind: Coordinates, column: usize) -> Result<[f64; 2], Message> {
        let source = self.source;
        let no_point = || match cell.text {
            "" => Message::new("the cell is blank; expected a point"),
            text => {
                format!("{} is not a point; expected POINT (x y) or a pair such as (50.2, 10.1)", quoted(text)).into()
            }
        };
        let cells = if well_known_text(cell.text).is_some() {
            source.check_system_code(cell.text)?;
            let Centroid { position, has_extent } = Centroid::of_text(cell.text).ok_or_else(no_point)?;
            self.centroids += usize::from(has_extent);
            position.map(|value| Cell { text: cell.text, stored: Some(value) })
        } else {
            let [first, second] = split_pair(cell.text).ok_or_else(no_point)?.map(|text| Cell { text, stored: None });
            let is_x_first =
                kind == Coordinates::Planar || source.points.as_ref().is_some_and(|it| it.is_longitude_first);
            if is_x_first { [first, second] } else { [second, first] }
        };
        if kind == Coordinates::Geographic {
            return positions::degrees(cells, || source.as_plane([column; 2])).map_err(|(_, problem)| problem);
        }
        let number = |cell: Cell<'_>| {
            cell.stored.or_else(|| Spelling::of(cell.text).and_then(|it| it.with_point.or(it.with_comma)))
        };
        number(cells[0]).zip(number(cells[1])).map(<[f64; 2]>::from).ok_or_else(no_point)
    }

    fn rule(&self, row: &Row) -> Result<SiteRule> {
        let source = self.source;
        let mut rule = SiteRule::Free;
        for field in Field::RULES {
            let Some(column) = source.columns.get(field) else { continue };
            match status::rule(field, row.text(column)).map_err(|problem| source.wrong(row, column, problem))? {
                SiteRule::Free => {}
                stated if rule == SiteRule::Free || rule == stated => rule = stated,
                _ => return Err(source.wrong(row, column, "the site is both required and excluded".to_owned())),
            }
        }
        Ok(rule)
    }
}

impl PlaceTable<'_> {
    fn at(&self, row: &Row) -> Location {
        self.table.location().row(row.number).id(if self.is_numbered { "" } else { row.text(self.id) })
    }

    /// The setting that leaves a row out.
    pub(super) fn ignoring(&self, row: &Row) -> Hint {
        let label = row.label(self.id);
        Hint::ignore(self.name(), if label.len() <= 80 { label } else { "LABEL" })
    }

    /// Whether the header's cell above the ids is merged with this row's.
    fn continues_header(&self, row: &Row) -> bool {
        self.table.separator().is_none()
            && row.number == self.header.number + 1
            && row.text(self.id) == self.header.text(self.id)
    }

    pub(super) fn wrong(&self, row: &Row, column: usize, problem: impl Into<Message>) -> Error {
        let problem = row.cell(column).uncalculated().map_or(problem.into(), Message::from);
        self.at(row).column(self.header.text(column)).error(ErrorKind::Value, problem)
    }
}
