import gc

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=100, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
gc.set_threshold(100_000)  # As in the command. Compiling makes millions of objects.


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Keep every test, and every process that one starts, away from the user's own cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HALFWAY_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture
def cache_dir(tmp_path, monkeypatch):
    """A cache folder of the test's own, which does not exist yet."""
    monkeypatch.setenv("HALFWAY_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture(scope="session")
def helsinki():
    """The sample for cars. It is shared, so a test that prepares or changes a network loads its own."""
    import halfway

    return halfway.load("sample", cache=False)


def pytest_make_parametrize_id(val, argname):
    """Name bytes after their argument. Packed bytes hold the time of packing, and workers must agree on every id."""
    return argname if isinstance(val, bytes) else None
