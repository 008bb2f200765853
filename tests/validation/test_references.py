import re


def test_the_list_gives_references_that_agree_with_the_short_sources(cli):
    listed = {item["name"]: item for item in cli("list", "closures", "--json").json["closures"]}
    assert listed["ergun"]["reference"].endswith("Chem. Eng. Prog. 48 (1952) 89-94")
    assert listed["nusselt"]["reference"] == ""
    for name, item in listed.items():
        years = [re.findall(r"\((\d{4})\)", item[key]) for key in ("source", "reference")]
        assert not all(years) or years[0][0] == years[1][0], name
