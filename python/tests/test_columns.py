"""The types of cell in numpy, pandas, polars and pyarrow."""

import subprocess
import sys
from datetime import timedelta
from decimal import Decimal

import geopandas as gpd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import treeseed
from treeseed._cells import cells_of

TIMES = [timedelta(minutes=5), timedelta(days=1, hours=2, seconds=1.25), None, timedelta(seconds=-10)]


@pytest.mark.parametrize(
    "column",
    [
        TIMES,
        *(np.array(TIMES, dtype=f"timedelta64[{unit}]") for unit in ("ms", "ns")),
        pd.Series(TIMES),
        pd.Series(TIMES).astype("category"),
        pd.Series(TIMES, dtype="duration[us][pyarrow]"),
        *(pl.Series(TIMES, dtype=pl.Duration(unit)) for unit in ("ms", "ns")),
        pa.array(TIMES, pa.duration("ns")),
        pa.chunked_array([TIMES[:1], TIMES[1:]]),
    ],
)
def test_durations_become_clock_times(column):
    assert cells_of(column) == ["0:05:00", "26:00:01.25", "", "-0:00:10"]


def test_durations_keep_their_nanoseconds():
    for form in (np.asarray, pd.Series, pl.Series, pa.array):
        assert cells_of(form(np.array([10**10 + 1], dtype="timedelta64[ns]"))) == ["0:00:10.000000001"]


def test_a_matrix_of_durations_is_in_minutes():
    rows = [[timedelta(seconds=90), timedelta(hours=1)], [timedelta(minutes=4), timedelta(minutes=1)]]
    frame = pd.DataFrame(rows, columns=["a", "b"])
    for costs in (rows, frame, pl.from_pandas(frame), pa.table(frame)):
        assert treeseed.solve_matrix(costs, open=1).cost == 5.5


@pytest.mark.parametrize("five", [timedelta(minutes=5), np.timedelta64(300, "s")])
def test_durations_mix_only_with_zero_and_inf(five):
    assert treeseed.solve_matrix([[np.inf, five], [0, 0]], open=1).cost == 5
    for row in ([five, 7], [7, five]):
        with pytest.raises(treeseed.InputError, match="mixes durations with 7"):
            treeseed.solve_matrix([row], open=1)
    with pytest.raises(treeseed.InputError, match="is NaT; convert the durations to minutes"):
        treeseed.solve_matrix(np.array([[five, None]], dtype="timedelta64[s]"), open=1)


@pytest.mark.parametrize("table", [pl.DataFrame, pa.table])
@pytest.mark.parametrize("kind", [int, Decimal])
def test_long_ids_decimals_and_nulls(table, kind):
    ids = [2**60, 2**60 + 1]
    towns = {"id": list(map(kind, ids)), "x": [0, 1], "y": [0, 0], "demand": [Decimal("1.250"), Decimal("5.125")]}
    plan = treeseed.solve(customers=table(towns | {"status": [None, "optional"]}), open=1)
    assert (plan.cost, plan.open) == (1.25, [str(ids[1])])
    pairs = table({"site": [ids[0], ids[0]], "customer": ids, "km": [3.0, None]})
    with pytest.warns(treeseed.TreeseedWarning, match="blank"), pytest.raises(treeseed.NoPlanError, match=str(ids[1])):
        treeseed.solve(sites={"id": ids[:1]}, customers=table(towns), distances=pairs, open=1)


@pytest.mark.parametrize("column", [pl.Series, pa.array])
def test_a_null_is_blank_in_any_type(column):
    assert cells_of(column([2**60 + 1, None])) == [str(2**60 + 1), ""]
    assert cells_of(column([True, None])) == ["true", ""]
    assert cells_of(column([Decimal("0.5"), None])) == [0.5, ""]
    assert cells_of(column([None, None])) == ["", ""]
    np.testing.assert_array_equal(cells_of(column([3, None])), [3, np.nan])


@pytest.mark.parametrize(
    ("table", "column"),
    [(pl.DataFrame, pl.Series), (pl.LazyFrame, pl.Series), (pa.table, pa.array), (pa.record_batch, pa.array)],
)
def test_a_matrix_and_its_vectors(table, column):
    costs, fixed = table({"a": [1, 7, 9], "b": [8.0, 2.0, 3.0]}), column([Decimal("0.5"), Decimal("1.5")])
    plan = treeseed.solve_matrix(costs, fixed, weights=column([1, 2, 3]), required=column([0]), start=column([0]))
    assert (plan.cost, plan.open) == (16, [0, 1])
    with pytest.raises(treeseed.InputError, match="weight of customer 1"):
        treeseed.solve_matrix(costs, fixed, weights=column([1, None, 3]))
    with pytest.raises(treeseed.InputError, match=r"costs\[1, 0\] is NaN"):
        treeseed.solve_matrix(table({"a": [1, None]}), 1)


@pytest.mark.parametrize("table", [pl.DataFrame, pa.table])
def test_geoarrow_is_not_read_as_plain_cells(table):
    towns = gpd.GeoDataFrame({"demand": [1, 2]}, geometry=gpd.points_from_xy([0, 1], [50, 50]), crs=4326)
    with pytest.raises(treeseed.InputError, match="GeoDataFrame.from_arrow"):
        treeseed.solve(customers=table(towns.to_arrow(geometry_encoding="geoarrow")), open=1)


@pytest.mark.parametrize(("package", "table"), [("polars", "DataFrame"), ("pyarrow", "table")])
def test_each_package_does_without_the_others(package, table):
    script = f"""
import sys

class Absent:
    def find_spec(self, name, *_):
        if name in { ({"pandas", "polars", "pyarrow"} - {package}) }:
            raise ModuleNotFoundError(name)

sys.meta_path.insert(0, Absent())
import numpy as np, treeseed, {package}
towns = dict(id=["p", "q"], x=[0, 4], y=[0, 0], demand=[1, 2], seen=np.array([1, 2], "datetime64[ns]"))
print(treeseed.solve(customers={package}.{table}(towns), open=1).open)
print(treeseed.solve_matrix({package}.{table}(dict(a=[1, 7], b=[2, 2])), open=1).open)
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert result.stdout.split() == ["['q']", "[1]"], result.stderr
