import re
from decimal import Decimal

import geopandas as gpd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import treeseed
from treeseed._keywords import SolveKeywords


def layer(frame, crs=4326):
    points = gpd.points_from_xy(frame.lon, frame.lat, crs=4326)
    return gpd.GeoDataFrame(frame.drop(columns=["lat", "lon"]), geometry=points).to_crs(crs)


@pytest.mark.parametrize(
    "form",
    [
        lambda frame: frame,
        lambda frame: frame.set_index("id"),
        lambda frame: frame.set_index("id", drop=False),
        lambda frame: frame.set_index("id").rename_axis(None),
        lambda frame: frame.set_index("id").rename_axis("GEOID"),
        lambda frame: frame.set_axis(frame.index * 3 + 7),
        lambda frame: frame.convert_dtypes(),
        lambda frame: frame.astype(object),
        lambda frame: frame.astype({"id": "category"}),
        lambda frame: frame.to_dict("list"),
        lambda frame: {name: column.to_numpy() for name, column in frame.items()},
        lambda frame: dict(frame.items()),
        pl.from_pandas,
        lambda frame: pl.from_pandas(frame).lazy().with_columns(pl.col("id").cast(pl.Categorical)),
        lambda frame: pl.from_pandas(frame).to_dict(),
        pa.Table.from_pandas,
        lambda frame: pa.RecordBatch.from_pandas(frame.astype({"id": "category"})),
        lambda frame: pa.concat_tables([pa.table(frame).slice(0, 3), pa.table(frame).slice(3)]),
        lambda frame: {name: pa.array(column) for name, column in frame.items()},
        lambda frame: frame.convert_dtypes(dtype_backend="pyarrow"),
        layer,
        lambda frame: pd.DataFrame(layer(frame).rename_geometry("where")),
    ],
)
def test_every_form_of_a_table_gives_the_commands_plan(form, frames, command_plan):
    plan, expected = treeseed.solve(**{name: form(frame) for name, frame in frames.items()}), command_plan()
    assert (plan.cost, plan.status, plan.open) == (expected["cost"], "optimal", expected["open"])
    assert (plan.assignment, plan.current) == (expected["assignment"], expected["current"])


@pytest.mark.parametrize(
    "keywords",
    [
        {"max_open": 3, "rate": 0.5},
        {"minimize": "uncovered", "max_distance": 60, "open": 4},
        {"minimize": "sites", "max_distance": 90, "cover": 80},
        {"minimize": "farthest", "open": 4},
        {"capacities": "split", "capacity": 4000, "unserved_cost": 300},
        {"algorithm": "modulo", "seed": 7, "st": 0.2, "max_evaluations": 500},
    ],
)
def test_keywords_mean_what_the_flags_do(keywords, paths, command_plan):
    expected = command_plan(*(f"--{name.replace('_', '-')}={value}" for name, value in keywords.items()))
    plan = treeseed.solve(**paths, **keywords)
    assert (plan.cost, plan.lower_bound, plan.open) == (expected["cost"], expected["lower_bound"], expected["open"])


def test_every_flag_is_a_keyword(tsa):
    flags = {
        flag.replace("-", "_")
        for flag in re.findall(r"^ +(?:-\w, )?--([a-z-]+)", tsa("solve", "-h").stdout, re.MULTILINE)
    }
    keywords = SolveKeywords.__annotations__.keys() | treeseed.solve.__kwdefaults__.keys()
    assert flags ^ keywords == {"help", "verbose", "json", "progress"}


@pytest.mark.parametrize(
    "form",
    [
        lambda wide: wide,
        lambda wide: wide.T,
        lambda wide: wide.iloc[::-1, ::-1],
        lambda wide: wide.rename_axis("customer").reset_index(),
        lambda wide: wide.stack(),
        lambda wide: pa.Table.from_pandas(wide.rename(columns=str), preserve_index=True),
        lambda wide: pl.from_pandas(wide.rename(columns=str).rename_axis("customer").reset_index()),
        lambda wide: wide.rename_axis(index="customer", columns="site").stack().rename("km").reset_index(),
    ],
)
@pytest.mark.parametrize("ids", [(list("ABCDEF"), list("pqrstuvwx")), (range(10, 16), range(100, 109))])
def test_pairs_are_matched_by_id_in_any_shape(form, ids, costs):
    fixed, demand = np.arange(40, 100, 10), np.arange(1, 10)
    sites = pd.DataFrame({"fixed_cost": fixed}, index=list(ids[0]))
    customers = pd.DataFrame({"demand": demand}, index=list(ids[1]))
    plan = treeseed.solve(sites=sites, customers=customers, distances=form(pd.DataFrame(costs, ids[1], ids[0])))
    expected = treeseed.solve_matrix(costs, fixed, weights=demand)
    assert (plan.cost, plan.open) == (expected.cost, [str(ids[0][site]) for site in expected.open])


def test_a_filtered_frame_is_known_by_its_index():
    towns = pd.DataFrame({"x": [0, 50, 1, 2, 90], "y": 0, "demand": [1, 1, 5, 1, 1]})
    assert treeseed.solve(customers=towns[towns.x < 10], open=1).open == ["2"]


@pytest.mark.parametrize("index", [pd.Index([7, 8, 9], name="store"), pd.Index(["7", "8", "9"])])
def test_an_index_that_was_set_gives_the_ids_before_a_name_does(index):
    towns = pd.DataFrame({"name": ["a", "b", "c"], "x": [0, 1, 9], "y": 0, "demand": 1}, index=index)
    assert treeseed.solve(customers=towns, open=1).open == ["8"]
    assert treeseed.solve(customers=towns, open=1, column={"customers.id": "name"}).open == ["b"]


def test_a_projected_geometry_comes_before_the_degrees_it_was_made_from(frames):
    towns = frames["customers"]
    bare, both = layer(towns, 27700), layer(towns, 27700).assign(lat=towns.lat, lon=towns.lon)
    metres, kilometres = (treeseed.solve(customers=it, open=2).cost for it in (bare, towns))
    with pytest.warns(treeseed.TreeseedWarning, match="could be in km"):
        assert treeseed.solve(customers=both, open=2).cost == metres == pytest.approx(1000 * kilometres, rel=0.01)
    degrees = {"customers.lat": "lat", "customers.lon": "lon"}
    assert treeseed.solve(customers=both, open=2, column=degrees).cost == kilometres


def test_decimals_are_numbers():
    towns = {"x": [0, 1], "y": [0, 0], "demand": [Decimal("1.250"), Decimal("5.125")]}
    assert treeseed.solve(customers=towns, open=1).cost == 1.25


def test_long_ids_keep_every_digit():
    ids = [2**60, 2**60 + 1]
    assert treeseed.solve(customers={"id": np.array(ids), "x": [0, 9], "y": [0, 9]}, open=2).open == list(map(str, ids))


def test_the_coordinate_system_decides_the_unit():
    def cost(crs):
        towns = gpd.GeoDataFrame({"demand": [1, 2]}, geometry=gpd.points_from_xy([10, 11], [0, 0]), crs=crs)
        return treeseed.solve(customers=towns, open=1).cost

    assert cost(27700) == 1
    assert cost("+proj=tmerc +lon_0=17 +units=m") == 1
    assert cost(4326) == pytest.approx(111.2, abs=0.1)


def test_two_systems_are_joined_only_where_the_unit_is_plain(frames):
    def cost(sites, customers):
        return treeseed.solve(
            sites=layer(frames["sites"], sites), customers=layer(frames["customers"], customers), rate=1e-3
        ).cost

    assert cost(32630, 27700) == pytest.approx(cost(27700, 27700), rel=1e-6)
    with pytest.raises(treeseed.InputError, match="to_crs"):
        cost(4326, 27700)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"minimize": "farthest"}, 'minimize="farthest" needs a number of sites; set open=N'),
        ({"capacity": 5}, 'capacity needs capacities="split" or capacities="single"'),
        ({"open": 2.5}, "open is 2.5; expected a whole number"),
        ({"open": True}, "open is True"),
        ({"open": -1}, "open is -1"),
        ({"open": 2, "max_open": 3}, "open cannot be used with max_open"),
        ({"time_limit": float("nan")}, "time_limit is nan"),
        ({"st": 7}, "st is 7"),
        ({"algorithm": "best"}, 'expected one of "auto"'),
        ({"column": {"customers.demand": "people"}}, "people"),
        ({"column": {"demand": "people"}}, "column is"),
        ({"config": "missing.toml"}, "cannot read missing.toml"),
        ({"sites": "missing.csv"}, "missing.csv"),
        ({"sites": [1, 2]}, "sites is [1, 2]; expected a path"),
        ({"sites": pl.Series([1])}, "sites is a polars.series.series.Series; expected a path"),
        ({"sites": type("DataFrame", (), {"__module__": "frames"})()}, "sites is a frames.DataFrame; expected"),
        ({"sites": {"id": pl.DataFrame({"a": [1]})}}, "the column 'id' of sites is a polars.dataframe.frame.DataFrame"),
        ({"sites": {"id": ["a"], "x": [1, 2]}}, "differ in length"),
        ({"sites": {}}, "sites"),
        ({"sites": {"id": ["a"], "lat": [52], "lon": [0]}}, "fixed_cost=X"),
        ({"benchmark": "cap71.txt"}, "sites is for tables"),
        ({"max_distance": 1}, "max_distance"),
    ],
)
def test_errors_name_keywords_and_never_flags(keywords, message, paths):
    with pytest.raises(treeseed.InputError, match=re.escape(message)) as raised:
        treeseed.solve(**paths | keywords)
    assert isinstance(raised.value, ValueError)
    assert "--" not in str(raised.value)


@pytest.mark.filterwarnings("ignore:.*missing or blank")
@pytest.mark.parametrize(
    "keywords",
    [
        {"max_distance": 2},
        {"max_distance": 2, "minimize": "sites"},
        {"distances": {"site": ["a"], "customer": ["p"], "km": [3]}},
        {"sites": {"id": ["a"], "x": [0], "y": [0], "status": ["excluded"]}},
        {"open": 2},
        {"capacities": "split", "capacity": 1},
    ],
)
def test_tables_that_allow_no_plan_raise_the_error_for_that(keywords):
    sites, customers = {"id": ["a"], "x": [0], "y": [0]}, {"id": ["p", "q"], "x": [1, 9], "y": [0, 0], "demand": [1, 1]}
    with pytest.raises(treeseed.NoPlanError) as raised:
        treeseed.solve(**{"sites": sites, "customers": customers, "fixed_cost": 1} | keywords)
    assert isinstance(raised.value, treeseed.InputError)


def test_a_bad_cell_is_named(frames):
    frames["customers"].loc[3, "demand"] = -5
    with pytest.raises(treeseed.InputError, match="<customers>, row 5.*demand") as raised:
        treeseed.solve(**frames)
    assert "row 2 is a frame's first" in raised.value.__notes__[0]


def test_a_misspelt_keyword_gets_a_suggestion(paths):
    with pytest.raises(TypeError, match="did you mean 'max_open'"):
        treeseed.solve(**paths, maxopen=3)


def test_warnings_point_at_the_callers_line(paths):
    with pytest.warns(treeseed.TreeseedWarning, match="step_range has no effect") as caught:
        plan = treeseed.solve(**paths, step_range=(-2, 2))
    assert caught[0].filename == __file__
    assert str(caught[0].message) in plan.notes


def test_keywords_override_the_settings_file(paths, tmp_path):
    (tmp_path / "settings.toml").write_text('algorithm = "xor"\nseed = 4\nmax_evaluations = 100\n')
    plan = treeseed.solve(**paths, config=tmp_path / "settings.toml", seed=5)
    assert (plan.algorithm, plan.seed, plan.evaluations) == ("xor", 5, 100)


def test_a_benchmark_is_the_same_by_path_read_and_matrix(tsa, tmp_path):
    path = tmp_path / "points.txt"
    tsa("generate", "euclidean", "--sites", 12, "--customers", 20, "--out", path)
    benchmark, plan = treeseed.read(path), treeseed.solve(path)
    indexed = treeseed.solve_matrix(benchmark.costs, benchmark.fixed_costs)
    assert benchmark.costs.shape == (20, 12)
    assert treeseed.solve(benchmark).open == plan.open == [str(site + 1) for site in indexed.open]
