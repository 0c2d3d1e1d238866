"""Set Halfway up in .venv, then route on the sample, or run the tests or the linters. It needs only Python.

Usage:
  python scripts/start.py                    route between two addresses, and write route.html
  python scripts/start.py test [PYTEST ARGUMENTS]
  python scripts/start.py lint
"""

import argparse
import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / ("python.exe" if os.name == "nt" else "python")
LEAST_PYTHON = (3, 11)
MOST_TEST_PROCESSES = 4  # Each compiles the kernels that it needs, so more gain little.


def demo() -> int:
    if not is_installed("test"):
        install("run", "--editable", ".")
    code = run(PYTHON, "-m", "halfway", "route", "sample", "Bulevardi 7", "Unioninkatu 36", "-o", ROOT / "route.html")
    if code == 0:
        print(f"\nOpen {ROOT / 'route.html'} in a browser. For your own maps, see: {PROGRAMS / 'halfway'} --help")
    return code


def test(arguments: list[str]) -> int:
    install("test", "--editable", ".[test]")
    in_parallel = ["--numprocesses=auto", f"--maxprocesses={MOST_TEST_PROCESSES}", "--dist=loadfile"]
    return run(PYTHON, "-m", "pytest", *(arguments or in_parallel))


def lint() -> int:
    import tomllib

    # Only pip 25.1 and later read dependency groups themselves.
    tools = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["dependency-groups"]["lint"]
    install("test", "--editable", ".[test]")
    install("lint", *tools)
    checks = [("ruff", "check"), ("ruff", "format", "--check"), ("mypy",), ("lint-imports",)]
    return max(abs(run(PROGRAMS / program, *arguments)) for program, *arguments in checks)


def install(job: str, *requirements: str) -> None:
    """Install what a job needs, unless that was done in this folder since pyproject.toml last changed."""
    if is_installed(job):
        return
    if not has_pip():
        print(f"Making an environment in {ENVIRONMENT}", flush=True)
        if run(sys.executable, "-m", "venv", "--clear", ENVIRONMENT):
            sys.exit("Python could not make an environment. On Debian and Ubuntu, install the package python3-venv.")
    print("Installing Halfway and what it needs. This takes a minute or two, once.", flush=True)
    if run(PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *requirements):
        sys.exit("pip could not install everything: see its message above. Check the network, and run this again.")
    (ENVIRONMENT / f"installed-to-{job}").write_text(requirements_digest(), "ascii")


def is_installed(job: str) -> bool:
    stamp = ENVIRONMENT / f"installed-to-{job}"
    return PYTHON.exists() and stamp.exists() and stamp.read_text("ascii") == requirements_digest()


def requirements_digest() -> str:
    return hashlib.sha256(os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()


def has_pip() -> bool:
    """An environment has none if making it was interrupted, or if its Python has been removed."""
    return PYTHON.exists() and subprocess.run([PYTHON, "-m", "pip", "--version"], capture_output=True).returncode == 0


def run(*command: "str | Path") -> int:
    return subprocess.run(command, cwd=ROOT).returncode


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("job", nargs="?", choices=["demo", "test", "lint"], default="demo")
    parser.add_argument("arguments", nargs=argparse.REMAINDER, help="for pytest")
    asked = parser.parse_args()
    if asked.arguments and asked.job != "test":
        parser.error(f"{asked.job} takes no arguments")
    if sys.version_info < LEAST_PYTHON:
        sys.exit(f"Halfway needs Python 3.11 or later, and this is {sys.version.split()[0]}. Run it with a newer one.")
    try:
        return test(asked.arguments) if asked.job == "test" else lint() if asked.job == "lint" else demo()
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main())
