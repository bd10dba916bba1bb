import html
import json
import pickle
import re
import shutil
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import treeseed


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_plan_saves_the_commands_files(paths, command_plan, tmp_path):
    command_plan("--out", tmp_path / "command")
    plan = treeseed.solve(**paths, out=tmp_path / "out")
    assert plan.save(tmp_path / "saved") == tmp_path / "saved/report.html"
    expected, saved = contents(tmp_path / "command"), contents(tmp_path / "saved")
    assert saved == contents(tmp_path / "out")
    # The other two hold the time that the solve took.
    assert {name for name in expected if saved[name] != expected[name]} <= {"plan.json", "report.html"}
    for name, frame in [("sites", plan.sites), ("assignments", plan.assignments)]:
        written = pd.read_csv(tmp_path / f"command/{name}.csv")
        assert list(frame) == list(written)
        pd.testing.assert_frame_equal(frame.dropna(axis=1), written.dropna(axis=1), check_dtype=False)


def test_a_pickled_plan_is_whole(paths, tmp_path):
    plan = treeseed.solve(**paths, capacities="split", capacity=4000)
    copy = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(plan))))
    assert (copy.cost, copy.open, copy.notes, str(copy)) == (plan.cost, plan.open, plan.notes, str(plan))
    assert copy._repr_html_() == plan._repr_html_()
    pd.testing.assert_frame_equal(copy.assignments, plan.assignments)
    treeseed.solve(**paths, out=tmp_path / "copy")
    plan.save(tmp_path / "plan"), copy.save(tmp_path / "copy")
    (tmp_path / "plan" / "problem.toml").unlink()
    assert contents(tmp_path / "copy") == contents(tmp_path / "plan")


def test_the_first_pickles_still_open(tmp_path):
    plan, sweep = pickle.loads((Path(__file__).parent / "stored/results-v1.pickle").read_bytes())
    assert (plan.cost, plan.open, plan.assignments.site.tolist()) == (7, [0, 1], [0, 1])
    assert (sweep.table.open.tolist(), sweep[1].open, list(sweep.failures)) == ([1, 2], ["a"], [2])
    assert plan.save(tmp_path).exists() and sweep.save(tmp_path).exists()
    # By this the stored page judges whether it may ask for tiles, and a notebook's frame inherits it.
    assert "document.baseURI" in (tmp_path / "report.html").read_text("utf-8")
    assert "document.baseURI" not in plan._repr_html_()


@pytest.mark.parametrize("seed", ["orlib", "pmed", "simple"])
def test_a_pickled_benchmark_needs_no_file(seed, root, tmp_path):
    path = Path(shutil.copy(root / "fuzz/seeds/instance" / seed, tmp_path))
    benchmark = treeseed.read(path)
    path.unlink()
    copy = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(benchmark))))
    for name in ("layout", "open", "costs", "fixed_costs", "capacities", "demands"):
        assert np.array_equal(getattr(copy, name), getattr(benchmark, name))
    assert not copy.fixed_costs.flags.writeable
    plan, expected = treeseed.solve(copy), treeseed.solve(benchmark)
    assert (plan.cost, plan.open, plan.notes) == (expected.cost, expected.open, expected.notes)


def test_the_first_pickled_benchmark_still_opens():
    benchmark = pickle.loads((Path(__file__).parent / "stored/benchmark-v1.pickle").read_bytes())
    assert (benchmark.layout, benchmark.costs.tolist()) == ("orlib", [[1, 8], [7, 2], [9, 3]])
    assert (benchmark.capacities.tolist(), benchmark.demands.tolist()) == ([10, 20], [4, 5, 6])
    assert treeseed.solve(benchmark).cost == 17
    with pytest.raises(treeseed.InputError, match="has version 2.*upgrade"):
        benchmark.__setstate__(benchmark.__getstate__() | {"version": 2})


def test_saving_never_replaces_an_input(paths, tmp_path):
    sites = Path(shutil.copy(paths["sites"], tmp_path / "sites.csv"))
    plan = treeseed.solve(**paths | {"sites": sites})
    for result in (plan, pickle.loads(pickle.dumps(plan))):
        with pytest.raises(treeseed.InputError, match="is an input"):
            result.save(tmp_path)
    assert contents(tmp_path) == {"sites.csv": paths["sites"].read_bytes()}


def test_a_notebook_shows_the_summary_and_the_map_with_names_as_text():
    name = '"></iframe><img src=x>'
    shown = treeseed.solve(customers={"id": [name, "b"], "x": [0, 5], "y": [0, 5]}, open=2)._repr_html_()
    page = html.unescape(re.fullmatch(r'<pre>[^<]*</pre><iframe [^<>]* srcdoc="([^"<]*)"></iframe>', shown)[1])
    assert "<svg" in page and name not in page


def test_only_the_frames_need_pandas(costs, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    plan = pickle.loads(pickle.dumps(treeseed.solve_matrix(costs, 50)))
    with pytest.raises(ImportError, match="pip install pandas"):
        _ = plan.sites


@pytest.mark.parametrize("counts", [range(2, 6), (2, 5), [2, 3, 4, 5]])
def test_a_sweep_has_the_commands_plans(counts, paths, tsa):
    flags = ["--sites", paths["sites"], "--customers", paths["customers"], "--open", "2..5", "--json"]
    rows, sweep = json.loads(tsa("sweep", *flags).stdout)["rows"], treeseed.sweep(**paths, open=counts)
    assert {count: plan.open for count, plan in sweep.items()} == {row["count"]: row["open"] for row in rows}
    assert sweep.table.cost.tolist() == pytest.approx([row["cost"] for row in rows])


def test_a_count_without_a_plan_is_a_row(paths, tmp_path):
    sweep = pickle.loads(pickle.dumps(treeseed.sweep(**paths, open=(1, 9), max_distance=200)))
    assert sweep.table.status[0] == "infeasible" and 1 not in sweep and 9 in sweep
    with pytest.raises(treeseed.NoPlanError):
        sweep[1]
    assert sweep.save(tmp_path).exists()


@pytest.mark.parametrize("counts", ["2..5", range(0), (5, 2), range(10**12)])
def test_odd_counts_are_refused(counts, paths):
    with pytest.raises(treeseed.InputError, match="^open "):
        treeseed.sweep(**paths, open=counts)


def test_the_command_keeps_its_exit_codes(tsa):
    assert tsa("--version").stdout.split() == ["tsa", treeseed.__version__]
    assert [tsa(*words, check=False).returncode for words in (["solve", "missing.txt"], ["solve", "--what"])] == [1, 2]
