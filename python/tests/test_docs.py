import re
import runpy
import shutil

import pytest


@pytest.mark.parametrize("page", ["docs/python.md", "README.md"])
def test_the_code_runs_and_prints_what_the_page_says(page, root, tmp_path, monkeypatch, capsys):
    shutil.copytree(root / "instances", tmp_path / "instances", ignore=shutil.ignore_patterns("cache"))
    monkeypatch.chdir(tmp_path)
    blocks, names = re.findall(r"^```python\n(.*?)^```", (root / page).read_text("utf-8"), re.DOTALL | re.MULTILINE), {}
    assert blocks
    for block in blocks:
        exec(block, names)  # noqa: S102
        printed = capsys.readouterr().out.splitlines()
        for line in re.findall(r"^print\(.*\)  # (.*)", block, re.MULTILINE):
            assert line in printed


def test_feature_selection_keeps_fewer_features(root):
    example = runpy.run_path(root / "python/examples/feature_selection.py")
    features, labels = example["load_breast_cancer"](return_X_y=True)
    assert 0 < example["select"](features, labels, evaluations=40).sum() < features.shape[1]
