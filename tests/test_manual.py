"""Runs every example in the README and the manual."""

import random
import re
import runpy
import shlex
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from des_model import limits
from scenarios import load

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.fixture
def users_files(tmp_path):
    """The files that the examples say a user already has."""
    draw, rows = random.Random(1), ["asset,class,start,end"]
    for number in range(150):
        start, kind = datetime(2022, 1, 1) + timedelta(days=7 * number), ("fibre", "mux")[number % 2]
        end = start + timedelta(minutes=draw.randint(30, 900))
        rows.append(f"{kind}-{draw.randint(1, 30)},{kind},{start},{end}")
    (tmp_path / "tickets.csv").write_text("\n".join(rows))
    (tmp_path / "backbone.gml").write_text(
        'graph [ node [ id 0 label "A" ] node [ id 1 label "B" ] edge [ source 0 target 1 length 80 ] ]'
    )


def squeezed(text):
    """Versions of Rich pad a table's columns differently."""
    return " ".join(re.sub("─+", "─", text).split())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_and_links(page, repairnet, users_files):
    text = page.read_text(encoding="utf-8")
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
    for kind, details, body in re.findall(r"^```(\w+)(.*?)\n(.*?)^```", text, re.S | re.M):
        if kind == "yaml":
            file = Path(details.split()[0].removeprefix("file=") if details else "example.yaml")
            body = file.read_text() + body if "append" in details else body
            file.write_text(body if "services:" in body else body + "services: {all: {connect: all}}")
            assert load(file).services
        elif kind == "csv" and details:
            Path(details.strip().removeprefix("file=")).write_text(body)
        elif kind == "python":
            Path("example.py").write_text(body)
            runpy.run_path("example.py")
        elif kind in ("sh", "console"):
            for command, shown in re.findall(
                r"^\$? ?repairnet (.*)\n((?:(?!\$ |repairnet ).*\n)*)", body.replace("\\\n", ""), re.M
            ):
                outcome = repairnet(*shlex.split(command, comments=True))
                assert outcome.code == ("exits with 1" in command), outcome.err
                assert squeezed(shown) in squeezed(outcome.out)


def test_the_page_of_limits_states_each_one():
    page = (ROOT / "docs" / "limits.md").read_text(encoding="utf-8")
    for name, value in vars(limits).items():
        if name.isupper():
            assert any(form in page for form in (f" {value:,}", f" {value // 10**6} MB", f" {value // 10**9} GB")), name
