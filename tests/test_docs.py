"""The docs run, and say what the product does."""

import re

import pytest

from bedmodel.case import keys
from scripts.make_docs import PAGES, commands, renewed
from tests.support import ROOT


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(cli, page):
    text = page.read_text("utf-8")
    for arguments, shown in commands(text):
        done = cli(*arguments, *["--workers=1"] * (arguments[0] == "sweep"))
        assert done.status == 0, done.err
        assert [line for line in shown if line not in done.out.splitlines()] == []
    for code in re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        exec(code, {})
    assert renewed(text) == text, "run scripts/make_docs.py"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_file_and_a_heading(page):
    for link, anchor in re.findall(r"\]\(([\w/.-]*)(?:#([\w-]+))?\)", page.read_text("utf-8")):
        target = page.parent / link if link else page
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


def test_every_case_key_is_described():
    text = (ROOT / "docs" / "case-file.md").read_text("utf-8")
    names = {key.rpartition(".")[2] for key in keys.all_keys()} - {"title"}
    assert {name for name in names if not re.search(rf"`\[?{name}\]?`", text)} == set()
