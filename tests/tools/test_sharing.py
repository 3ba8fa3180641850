"""What nbval may take from the build, and what it must work out for itself."""

import itertools
import sys

import pytest

from tools import sharing


@pytest.fixture
def counted(monkeypatch, tmp_path):
    """Return a shared function, whose result is how often it had run before."""
    monkeypatch.setattr(sharing, "FOLDER", tmp_path / "results")
    monkeypatch.setattr(sharing, "LONG", -1)
    calls = itertools.count()
    return lambda package=b"": sharing.shared(lambda *_, **__: next(calls), package)


def test_the_build_always_computes_and_nbval_reuses_only_the_same_call(counted, monkeypatch):
    assert [counted()("model", seed=1) for _ in range(2)] == [0, 1]
    monkeypatch.setenv(sharing.REUSE, "1")
    assert counted()("model", seed=1) == 1
    assert counted()("model", seed=2) == 2
    assert counted()("other", seed=1) == 3
    assert counted(b"a changed package")("model", seed=1) == 4
    assert counted()("model", seed=2) == 5


def test_a_notebooks_own_code_and_an_unseeded_call_are_never_reused(counted, monkeypatch):
    exec("def study(): pass", cell := {"__name__": "__main__"})
    monkeypatch.setattr(sys.modules["__main__"], "study", cell["study"], raising=False)
    calls = [{"study": cell["study"]}, {"study": lambda: 0}, {"seed": None}]
    assert [counted()(**each) for each in calls] == [0, 1, 2]
    monkeypatch.setenv(sharing.REUSE, "1")
    assert [counted()(**each) for each in calls] == [3, 4, 5]
