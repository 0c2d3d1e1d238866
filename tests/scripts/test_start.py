import pytest

from scripts import start


@pytest.fixture
def pip(tmp_path, monkeypatch):
    """A clone with an environment, whose pip only records its calls and exits with `pip.code`."""

    def run(*command):
        run.calls.append(command)
        return run.code

    run.calls, run.code = [], 0
    (tmp_path / "pyproject.toml").write_text("one")
    (tmp_path / "python").touch()
    changes = {"ROOT": tmp_path, "ENVIRONMENT": tmp_path, "PYTHON": tmp_path / "python", "has_pip": lambda: True}
    for name, value in (changes | {"run": run}).items():
        monkeypatch.setattr(start, name, value)
    return run


def test_a_job_installs_once_and_again_when_the_requirements_change(pip, tmp_path):
    start.install("run", "first")
    start.install("run", "skipped")
    start.install("test", "another job")
    (tmp_path / "pyproject.toml").write_text("two")
    start.install("run", "changed")
    assert [call[-1] for call in pip.calls] == ["first", "another job", "changed"]


def test_a_failed_installation_stops_the_job_and_is_tried_again(pip):
    pip.code = 1
    for _ in range(2):
        with pytest.raises(SystemExit, match="pip could not install"):
            start.test([])
    assert [call[2] for call in pip.calls] == ["pip", "pip"]


def test_failing_tests_fail_the_script(pip):
    start.install("test")
    pip.code = 1
    assert start.test(["-k", "route"]) == 1
    assert pip.calls[-1][2:] == ("pytest", "-k", "route")
