"""Text that is nested without end is refused before it is parsed."""

import tracemalloc

import pytest

from bedmodel import InputError, load_case
from bedmodel.case.reading import parse_settings
from tests.support import CASES, shipped

LONG = ".".join(["a"] * 15_000)
TEXTS = {
    "key": f"{LONG} = 1",
    "no value": LONG,
    "quoted": " . ".join(['"a"', "'b'"] * 7500) + " = 1",
    "header": f"[{LONG}]",
    "array header": f"[[{LONG}]]",
    "inline key": f"x = {{ {LONG} = 1 }}",
    "arrays": "x = " + "[" * 15_000,
    "inline tables": "x = " + "{a = " * 15_000,
    "many keys": "\n".join(f"k{n}.a.a.a.a.a.a = 1" for n in range(15_000)),
    "many headers": "\n".join(f"[k{n}.a.a.a.a.a.a]" for n in range(15_000)),
    "behind a mended line": f"x = a'''\n{LONG} = 1",
}


@pytest.mark.parametrize("name", TEXTS)
def test_a_file_is_refused_with_little_memory(name, tmp_path):
    (path := tmp_path / "a.toml").write_text(f"title = 'a'\n{TEXTS[name]}\n")
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=r"line \d+: .*over \d+") as error:
            load_case(path)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 20e6 and len(str(error.value)) < 500


@pytest.mark.parametrize(
    "setting", [f"{LONG}=1", f"fluid={{{LONG}=1}}", "tube.count=" + "[" * 15_000], ids=len
)
def test_a_setting_is_refused_in_a_few_words(setting):
    with pytest.raises(InputError) as error:
        parse_settings([setting])
    assert len(str(error.value)) < 200


def test_dots_and_brackets_in_texts_comments_and_tables_are_no_nesting(tmp_path):
    odd = "a." * 50 + "[" * 50
    rows = ",\n".join(f"[{n}.5, 0.2]" for n in range(3000))
    body = (CASES / "thermal-store.toml").read_text("utf-8").replace("title =", "# title =")
    (path := tmp_path / "a.toml").write_text(f'title = "{odd}"  # {odd}\n{body}', "utf-8")
    case = load_case(path, parse_settings([f"flow.mass_rate=[{rows}]"]))
    assert case.title == odd and len(case.flow.mass_rate.rows) == 3000
    assert shipped("packed", parse_settings([f"title={odd}"])).title == odd


def test_a_flood_of_unknown_keys_is_counted():
    with pytest.raises(InputError, match="there are 800 more faults"):
        shipped("packed").with_values({"solver": {f"k{n}": 1 for n in range(1000)}})
