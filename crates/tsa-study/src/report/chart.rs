//! The two kinds of chart, as SVG.

use std::io;

use plotters::coord::Shift;
use plotters::prelude::*;

use super::axis::Axis;
use crate::statistics::quantile;

const WIDTH: u32 = 520;
const CHART_HEIGHT: u32 = 340;
const ROW: u32 = 20;
/// A generous mean width of a letter.
const LETTER: u32 = 7;
const MAX_LABEL: usize = 44;
const INK: RGBColor = RGBColor(0x1c, 0x27, 0x30);
const GRID: RGBColor = RGBColor(0xe4, 0xe8, 0xec);

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<io::Error>>;

pub(super) struct Series<'a, T> {
    pub(super) label: &'a str,
    /// The arm's place in the grid, so that it has one colour throughout.
    pub(super) colour: usize,
    pub(super) values: Vec<T>,
}

impl<T> Series<'_, T> {
    /// Okabe and Ito's colours first, which stay apart for colour-blind readers.
    fn colour(&self) -> RGBAColor {
        const COLOURS: [u32; 12] = [
            0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x222222, 0x7b3294, 0x999933, 0x8c510a,
            0x999999, 0xc2133a,
        ];
        match COLOURS.get(self.colour).map(|colour| colour.to_be_bytes()) {
            Some([_, red, green, blue]) => RGBAColor(red, green, blue, 1.0),
            None => HSLColor((self.colour as f64 * 0.618).fract(), 0.6, 0.45).to_rgba(),
        }
    }

    /// The end of a long label is what tells it from its neighbours, so the middle goes.
    fn short_label(&self) -> String {
        let letters: Vec<char> = self.label.chars().collect();
        if letters.len() <= MAX_LABEL {
            return self.label.into();
        }
        letters[..12].iter().chain(&['…']).chain(&letters[letters.len() - (MAX_LABEL - 13)..]).collect()
    }
}

fn label_width<T>(series: &[Series<'_, T>]) -> u32 {
    series.iter().map(|it| it.short_label().chars().count() as u32 * LETTER).max().unwrap_or(0)
}

fn font(size: u32) -> TextStyle<'static> {
    ("sans-serif", size).into_font().color(&INK)
}

fn svg(height: u32, draw: impl FnOnce(&Area<'_>) -> Drawn) -> io::Result<String> {
    let mut text = String::new();
    {
        let area = SVGBackend::with_string(&mut text, (WIDTH, height)).into_drawing_area();
        area.fill(&WHITE).and_then(|()| draw(&area)).and_then(|()| area.present()).map_err(io::Error::other)?;
    }
    Ok(text)
}

fn frame<'a, 'b>(area: &'a Area<'b>, title: &str, left: u32) -> ChartBuilder<'a, 'static, SVGBackend<'b>> {
    let mut builder = ChartBuilder::on(area);
    builder.caption(title, font(20)).margin(8).margin_right(22).x_label_area_size(46).y_label_area_size(left);
    builder
}

/// Lines that hold each value until the next, with a legend below. Each axis comes with its name.
pub(super) fn steps(
    title: &str,
    [(x, x_name), (y, y_name)]: [(Axis, &str); 2],
    series: &[Series<'_, (f64, f64)>],
) -> io::Result<String> {
    let column = label_width(series) + 30;
    let columns = ((WIDTH - 24) / column).max(1);
    svg(CHART_HEIGHT + ROW * (series.len() as u32).div_ceil(columns) + 8, |area| {
        let (top, legend) = area.split_vertically(CHART_HEIGHT);
        let mut chart = frame(&top, title, 62).build_cartesian_2d(x, y)?;
        let mut mesh = chart.configure_mesh();
        mesh.bold_line_style(GRID).axis_style(INK).label_style(font(16)).x_desc(x_name).y_desc(y_name).draw()?;
        for (place, line) in (0..).zip(series) {
            let style = line.colour().mix(0.9).stroke_width(2);
            let corners = line.values.windows(2).flat_map(|pair| [(pair[1].0, pair[0].1), pair[1]]);
            let mut points: Vec<(f64, f64)> = line.values.first().copied().into_iter().chain(corners).collect();
            points.dedup();
            chart.draw_series(points.last().map(|&end| Circle::new(end, 3, style.filled())))?;
            chart.draw_series([PathElement::new(points, style)])?;

            let (left, top) = ((24 + place % columns * column) as i32, (place / columns * ROW) as i32);
            legend.draw(&Rectangle::new([(left, top + 6), (left + 18, top + 11)], style.filled()))?;
            legend.draw_text(&line.short_label(), &font(16), (left + 24, top + 3))?;
        }
        Ok(())
    })
}

/// One box a row: the quartiles, whiskers to the last values within 1.5 times their distance, and dots beyond.
pub(super) fn boxes(title: &str, (x, x_name): (Axis, &str), series: &[Series<'_, f64>]) -> io::Result<String> {
    let rows = series.len();
    let row_of = |place: usize| (rows - 1 - place) as f64;
    let y = Axis::linear(-0.6..rows as f64 - 0.4, (0..rows).map(row_of).collect());
    let height = CHART_HEIGHT.max(100 + 26 * rows as u32);
    let half = (12.0 * rows as f64 / f64::from(height - 100)).min(0.32);
    svg(height, |area| {
        let mut chart = frame(area, title, label_width(series) + 12).build_cartesian_2d(x, y)?;
        let label = |row: &f64| series[rows - 1 - *row as usize].short_label();
        let mut mesh = chart.configure_mesh();
        mesh.bold_line_style(GRID).axis_style(INK).label_style(font(16)).x_desc(x_name);
        mesh.disable_y_mesh().y_label_formatter(&label).draw()?;
        for (place, sample) in series.iter().enumerate() {
            let (row, colour) = (row_of(place), sample.colour());
            let [lower, median, upper] = [0.25, 0.5, 0.75].map(|share| quantile(&sample.values, share));
            let fences = lower - 1.5 * (upper - lower)..=upper + 1.5 * (upper - lower);
            let (inside, mut outside): (Vec<f64>, Vec<f64>) = sample.values.iter().partition(|it| fences.contains(it));
            outside.dedup();
            let (first, last) = inside.iter().fold((lower, upper), |(first, last), &it| (first.min(it), last.max(it)));
            let corners = [(lower, row - half), (upper, row + half)];
            chart.draw_series([Rectangle::new(corners, colour.mix(0.3).filled()), Rectangle::new(corners, colour)])?;
            chart.draw_series([
                PathElement::new([(first, row), (lower, row)], colour),
                PathElement::new([(upper, row), (last, row)], colour),
                PathElement::new([(median, row - half), (median, row + half)], colour.stroke_width(3)),
            ])?;
            chart.draw_series(outside.into_iter().map(|value| Circle::new((value, row), 3, colour)))?;
        }
        Ok(())
    })
}
