from bedmodel.closures import gas_wall


def test_validate_keeps_its_bounds(cli):
    done = cli("validate", "--json").json
    murthy = [item["value"] for item in done["evidence"] if "Murthy Table 3" in item["name"]]
    assert murthy[0] <= 0.158 and murthy[1] <= 0.05
    assert done["failed"] == [] and len({item["group"] for item in done["evidence"]}) == 4


def test_validate_fails_when_the_code_is_wrong(cli, monkeypatch):
    monkeypatch.setitem(gas_wall.MURTHY_TERMS, "x1", 0.067)  # the paper's misprint
    done = cli("validate")
    assert done.status == 1 and "FAILED" in done.out
