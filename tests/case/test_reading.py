import pickle

import pytest

from bedmodel import Case, InputError, load_case
from bedmodel.case.materials import build_particle
from tests.support import CASES, plain, shipped

TEXT = """title = "Größe"
[tube]
diameter = "24 mm"
heated_length = "160 mm"
[fluid]
name = "water"
[particles]
material = "glass"
diameter = "3000 µm"
[flow]
velocity = "0.1 m/s"
inlet_temperature = "40 °C"
[wall]
heat_flux = "50 kW/m²"
"""


@pytest.fixture
def read(tmp_path):
    def load(text, encoding="utf-8"):
        (tmp_path / "case.toml").write_bytes(text.encode(encoding))
        return load_case(tmp_path / "case.toml")

    return load


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings_and_line_ends(read, encoding, ending):
    assert read(TEXT.replace("\n", ending), encoding) == read(TEXT)


def test_letter_case(read):
    shouted = TEXT.replace("water", "WATER").replace("glass", "Glass").replace("[tube]", "[Tube]")
    assert read(shouted.replace("velocity", "Velocity")) == read(TEXT)


@pytest.mark.parametrize(
    ("old", "new", "line", "key", "cure"),
    [
        ("heated_length", "heated_lenght", 4, "tube.heated_lenght", "did you mean 'heated_length'"),
        ("[wall]", "[walls]", 13, "walls", "did you mean 'wall'"),
        ('name = "water"', 'name = "water"\npressure = 1e5', 7, "fluid.pressure", "flow.pressure"),
        ('"24 mm"', '"24 kg"', 3, "tube.diameter", "wrong dimension; write it like"),
        ('"24 mm"', "24", 3, "tube.diameter", "a bare number is in SI"),
        ('"24 mm"', "24 mm", 3, "tube.diameter", 'in plain quotes: "24 mm"'),
        ('"24 mm"', "“24 mm”", 3, "tube.diameter", 'in plain quotes: "24 mm"'),
        ('"24 mm"', "true", 3, "tube.diameter", "one number"),
        ('"40 °C"', "40", 12, "flow.inlet_temperature", '"40 °C" or "40 K"'),
        ('"40 °C"', '"40"', 12, "flow.inlet_temperature", "needs its unit"),
        ('"40 °C"', '"120 °C"', 12, "flow.inlet_temperature", "raise flow.pressure"),
        ('"40 °C"', '"40 K"', 12, "flow.inlet_temperature", "freezes"),
        ("[wall]", '[wall]\ntemperature = "60 C"', 14, "wall.temperature", "keep one"),
        ('heat_flux = "50 kW/m²"', "", 13, "wall", "give one of heat_flux, temperature or jacket"),
        ('"160 mm"', "nan", 4, "tube.heated_length", "finite"),
        ('"160 mm"', '"-160 mm"', 4, "tube.heated_length", "above 0"),
        ('"160 mm"', '"1,500 mm"', 4, "tube.heated_length", "write 1500 or 1.500"),
        ('"0.1 m/s"', "0", 11, "flow.velocity", "above 0"),
        ('"glass"', '"glass"\ndensity = 900', 9, "particles.density", "denser"),
        ('"glass"', '"glas"', 8, "particles.material", "did you mean 'glass'"),
        ('"3000 µm"', "3", 9, "particles.diameter", '"3 mm"'),
        ('"water"', '"cmc"\nconcentration = 0.6', 7, "fluid.concentration", '"0.2 %" to "1 %"'),
        (
            "[wall]",
            "[bed]\nstatic_height = 0.1\nrestraint_height = 0.05\n[wall]",
            15,
            "bed.restraint_height",
            "raise it",
        ),
        ("[wall]", "[solver]\ncells = 1e9\n[wall]", 14, "solver.cells", "limit of 100000"),
        (
            "[wall]",
            '[models]\nexpansion = "zaki"\n[wall]',
            14,
            "models.expansion",
            "richardson-zaki",
        ),
        (
            "[wall]",
            "[transient]\nduration = 1e9\noutput_interval = 1\n[wall]",
            15,
            "transient.output_interval",
            "limit",
        ),
        ('"50 kW/m²"', "[[0, 1], [1, 2]]", 14, "wall.heat_flux", "[transient]"),
        (
            '[fluid]\nname = "water"',
            '[fluid]\nname = "water"\nname = "air"',
            7,
            "fluid.name",
            "twice",
        ),
    ],
)
def test_error_names_line_key_and_cure(read, old, new, line, key, cure):
    with pytest.raises(InputError) as error:
        read(TEXT.replace(old, new))
    assert any(
        f"line {line}: {key}:" in text and cure in text for text in str(error.value).splitlines()
    ), error.value


def test_all_errors_come_at_once(read):
    text = TEXT.replace('"3000 µm"', "3").replace('"40 °C"', "40").replace('"160 mm"', "160 mm")
    with pytest.raises(InputError) as error:
        read(text.replace('"glass"', '"glass"\ndensity = 9\ncolour = 1') + 'temperature = "60 C"')
    keys = [line.split(": ")[1] for line in str(error.value).splitlines() if ", line" in line]
    assert keys == [
        "tube.heated_length",
        "particles.density",
        "particles.colour",
        "particles.diameter",
        "flow.inlet_temperature",
        "wall.temperature",
    ]


@pytest.mark.parametrize(
    "text",
    ["", "\0\1\2", "tube = 3", "a = " + "[" * 5000, "x" * 3_000_000, "[[tube]]\ndiameter = 1"],
    ids=["empty", "binary", "scalar", "deep", "huge", "array"],
)
def test_what_is_no_case_is_refused(read, text):
    with pytest.raises(InputError):
        read(text)


@pytest.mark.parametrize("path", sorted(CASES.glob("*.toml")), ids=lambda path: path.stem)
def test_a_case_survives_plain_data_and_pickling(path):
    case = load_case(path)
    assert Case(**case.to_dict()) == case
    assert pickle.loads(pickle.dumps(case)).with_values({}) == case


def test_the_three_forms_of_a_table():
    forms = [
        [["20 C", "2 cP"], ["60 C", "1 cP"]],
        {"60 C": "1 cP", "20 C": "2 cP"},
        {"temperature": ["20 C", "60 C"], "value": [2e-3, 1e-3]},
    ]
    tables = [plain({"fluid.viscosity": form}).fluid.viscosity.rows for form in forms]
    for rows in tables:
        assert [x for row in rows for x in row] == pytest.approx([293.15, 2e-3, 333.15, 1e-3])


def test_a_cylinder_from_its_own_size():
    case = shipped("aghajani-water", {"particles.shape": "Cylinder", "particles.length": "3 mm"})
    particle = build_particle(case.particles)
    assert (particle.diameter, particle.sphericity) == pytest.approx((3.434e-3, 0.8736), rel=1e-3)
    with pytest.raises(InputError, match="length"):
        case.with_values({"particles.length": None})


def test_values_are_set_in_their_order():
    case = plain({"bed.static_voidage": 0.4})
    assert case.with_values({"bed": None, "bed.total_mass": 2}).bed.total_mass == 2
    assert case.with_values({"bed.total_mass": 2, "bed": None}).bed.total_mass is None


def test_a_key_of_the_wrong_wall_points_to_the_right_one():
    with pytest.raises(InputError, match=r"wall\.jacket\.wall_conductivity"):
        plain({"tube.wall.conductivity": 16})
