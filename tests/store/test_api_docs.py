import doctest
import shutil

import planarlabels as pl


def test_the_examples_run(pytestconfig, tmp_path, monkeypatch):
    root = pytestconfig.rootpath
    (tmp_path / "examples").mkdir()
    shutil.copy(root / "examples" / "town.csv", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    # A blank line, unlike a closing fence, ends an example's expected output.
    page = (root / "docs" / "api.md").read_text().replace("```", "")
    examples = doctest.DocTestParser().get_doctest(page, {}, "api.md", "docs/api.md", 0)
    results = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert results.attempted > 0 and results.failed == 0


def test_every_public_name_resolves_and_is_documented(pytestconfig):
    page = (pytestconfig.rootpath / "docs" / "api.md").read_text()
    for name in pl.__all__:
        assert getattr(pl, name).__name__ == name
        assert f"pl.{name}" in page
