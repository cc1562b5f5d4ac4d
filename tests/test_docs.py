"""The manual says what is true."""

import os
import re
import subprocess
import sys
from pathlib import Path

import msgspec
import pytest
import typer

from gateways.control import faults as kinds
from gateways.control.risk import RiskLimit
from strikebook.certify import reconciliation, scenario
from strikebook.cli import app
from strikebook.venue import schema
from strikebook.venue.load import build_venue
from tests.strikebook.test_commands import demo_on_free_ports, serving
from tests.support import reference

ROOT = Path(__file__).parents[1]


def test_every_rule_names_a_test_that_exists():
    source = "".join(path.read_text() for path in (ROOT / "tests").rglob("test_*.py"))
    tests = set(re.findall(r"def (test_\w+)", source))
    assert set(re.findall(r"test_\w+", (ROOT / "docs/rulebooks.md").read_text())) <= tests
    lines = (ROOT / "docs/rules.md").read_text().splitlines()
    rows = [line.split(" | ") for line in lines if re.match(r"\| (?!Rule \|)", line)]
    assert len(rows) > 100
    for *_, status, test in rows:
        assert status in ("filing", "spec", "assumed", "not built")
        assert test.strip("`| ") in tests


@pytest.mark.skipif(
    not (ROOT / "gateways").is_dir(), reason="it reads the source, which a wheel moves"
)
@pytest.mark.parametrize("page", reference.PAGES)
def test_the_generated_pages_are_current(page):
    assert (ROOT / "docs" / page).read_text() == reference.PAGES[page]()


def test_the_complete_venue_file_is_valid():
    text = re.search(r"```toml\n(.*?)```", (ROOT / "docs/venue.md").read_text(), re.DOTALL)[1]
    venue = build_venue(text, "venue.md", ROOT)
    assert [each.listener for each in venue.sessions] == ["order", "order", "bulk", "purge"]


def undocumented(tables, page):
    code = re.findall(r"```.*?```|`[^`\n]+`", (ROOT / "docs" / page).read_text(), re.DOTALL)
    keys = {field.name for table in tables for field in msgspec.structs.fields(table)}
    return keys - set(re.findall(r"\w+", " ".join(code)))


def structs_of(module):
    types = [each for each in vars(module).values() if isinstance(each, type)]
    return [e for e in types if issubclass(e, msgspec.Struct) and e.__module__ == module.__name__]


def test_every_key_is_documented():
    assert undocumented([*structs_of(schema), RiskLimit], "venue.md") == set()
    assert undocumented(structs_of(scenario) + structs_of(reconciliation), "certify.md") == set()
    assert undocumented(structs_of(kinds), "control-api.md") == set()


def test_the_certification_examples_work(tmp_path):
    blocks = dict(re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs/certify.md").read_text(), re.S))
    (tmp_path / "own.toml").write_text(blocks["toml"])
    assert scenario.load_scenarios([str(tmp_path / "own.toml")])[0].name == "thirds"
    assert msgspec.json.decode(blocks["json"], type=reconciliation.State).positions["CFILL"] == 10


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), (page.name, target)


def test_the_readmes_commands(tmp_path):
    """As written, but on free ports, and with this Python in place of the one that make sets up."""
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)
    make, *lines = "".join(each for each in blocks if "--chain" not in each).splitlines()
    assert make == "make run"
    assert re.search(r"\nrun:.*\n\t@\S+/strikebook serve ", (ROOT / "Makefile").read_text())
    home = str(Path(sys.executable).parent)
    send, watch, certify = (line.replace(".venv/bin", home).split() for line in lines)
    options = {"cwd": ROOT, "stdout": subprocess.PIPE, "text": True}
    with serving(tmp_path, demo_on_free_ports(tmp_path)) as (_, remote):
        options["env"] = os.environ | {"STRIKEBOOK_INFO": str(tmp_path / "info.json")}
        with subprocess.Popen(watch, **options) as watcher:
            try:
                assert watcher.stdout.readline().startswith("Watching")
                assert "Order Execution" in subprocess.run(send, check=True, **options).stdout
                assert any("Executed" in line for line in watcher.stdout)
            finally:
                watcher.kill()
        tape = remote.call("GET", "/console/snapshot")["tape"]
        order = next(line["order"] for line in tape if line["name"] == "Order Execution")
        assert remote.call("GET", f"/v1/orders/{order}")["steps"][-1]["event"] == "fill"
    assert "orders: passed all" in subprocess.run(certify, check=True, **options).stdout


def test_the_readmes_test(tmp_path):
    source = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)[1]
    (tmp_path / "test_readme.py").write_text(source)
    command = [sys.executable, "-m", "pytest", "-q"]
    assert (
        "1 passed" in subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    )


def test_every_command_and_option_has_help():
    program = typer.main.get_command(app)
    for command in [program, *program.commands.values()]:
        assert command.help
        assert [each.name for each in command.params if not each.help] == []
