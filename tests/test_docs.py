"""The manual says what is true."""

import re
from pathlib import Path

import msgspec

from gateways.control.risk import RiskLimit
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


def test_every_venue_key_is_documented():
    words = set(
        re.findall(r"\w+", " ".join(re.findall(r"`[^`\n]+`", (ROOT / "docs/venue.md").read_text())))
    )
    tables = [*schema.Table.__subclasses__(), RiskLimit]
    assert {field.name for table in tables for field in msgspec.structs.fields(table)} <= words


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), (page.name, target)
