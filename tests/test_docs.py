"""The manual says what is true."""

import re
from pathlib import Path

import msgspec

from gateways.control.risk import RiskLimit
from strikebook.certify import reconciliation, scenario
from strikebook.faults import kinds
from strikebook.testing import Exchange
from strikebook.venue import schema
from tests.support import message_table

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


def test_the_message_table_is_current():
    assert message_table.PAGE.read_text() == message_table.page()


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
    exec(blocks["python"], names := {})
    with Exchange() as exchange:
        names["test_the_clock_moves_only_when_told"](exchange)


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), (page.name, target)
