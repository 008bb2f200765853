"""scripts/evidence.py on made-up files, whose errors follow from closed forms."""

import pytest

from scripts import evidence

LINE = "d_p_m,rho_p_kg_m3,rho_f_kg_m3,mu_Pa_s,column_d_m,u_i_m_s,n"
# In Stokes's flow Rowe's exponent is 4.7, so `richardson-zaki` gives 1.1 times this line's voidage.
INTERCEPT = 9.80665 * 1e-4**2 * 1500 / (18 * 0.1) * 10 ** (-1e-4 / 0.05) * 1.1**4.7
# Salt and rock store the same heat per volume, so the profile rises at u: it cools by 18 K an hour.
STORE = """
tube = { diameter = 1, height = 2 }
fluid = { density = 2000, specific_heat = 1000, conductivity = 0.5, viscosity = 0.002 }
particles = { diameter = 0.005, density = 2500, specific_heat = 800, conductivity = 5 }
bed = { fixed = true }
flow = { velocity = 1e-4, inlet_temperature = "300 C" }
[transient]
duration = 3600
output_interval = 1800
initial_temperature = [["0 m", "300 C"], ["2 m", "400 C"]]
"""


def molerus(u=0.3, u_mf=0.08, solids=0.58, rho_p=2650, cp_p=734):
    rho, mu, lam, cp, g = 1.1888, 1.8205e-5, 0.025873, 1006.1, 9.80665  # air at 20 °C and 1 bar
    w, r = u - u_mf, rho / (rho_p - rho)
    W = w * (rho_p * cp_p / (lam * g)) ** (1 / 3)
    A = 1 + 33.3 / ((w / u_mf) ** (1 / 3) * W)
    B = 1 + lam / (2 * cp_p * mu) * (1 + 0.28 * solids**2 * r**0.5 * W**2 * u_mf / w)
    gas = 0.165 * (mu * cp / lam * r) ** (1 / 3) / (1 + 0.05 * u_mf / w)
    return (0.125 * solids / (A * B) + gas) * lam / (mu / ((rho_p - rho) * g**0.5)) ** (2 / 3)


SPHERES, SHAPES = "richardson-zaki-1954.csv", "richardson-zaki-1954-more.csv"
POINTS, CASE, TUBES = "pacheco-2002.csv", "pacheco-2002.toml", "grewal-gas-bed.csv"
FILES = {
    SPHERES: f"# made up\n{LINE},liquid\n1e-4,2500,1000,0.1,0.05,{INTERCEPT},4.7,Oil\n",
    SHAPES: f"{LINE},sphericity,run\n0.003,2500,1000,0.001,0.05,50,2,0.7,Glass plates\n"
    "0.003,2500,1000,0.001,0.05,0.3,2.4,1,Glass spheres\n",
    POINTS: "time_s,height_m,temperature_degC\n0,0,300\n3600,1,334\n1800,1,338\n1800,1.2,355\n",
    CASE: STORE,
    TUBES: "solid,d_p_m,rho_p_kg_m3,u_mf_m_s,voidage_mf,heater_d_m,u_m_s,alpha_W_m2K\n"
    + "".join(f"silica,3e-4,2650,0.08,0.42,0.02,0.3,{molerus() / k}\n" for k in (1.1, 0.7)),
}


@pytest.fixture
def run(tmp_path, capsys):
    def run(changes):
        for name, text in (FILES | changes).items():
            if text is not None:
                (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return evidence.main([str(tmp_path)]), *capsys.readouterr()

    return run


def test_known_errors_come_back(run):
    status, out, err = run({})
    assert (status, err) == (0, "")
    cells = [line[2:-2].split(" | ") for line in out.splitlines() if line.startswith("| ")]
    rows = {name: values for name, *values in cells}
    oil = rows["those in glycerol solution or oil"]
    assert (oil[0], oil[2]) == ("1", "0.071")  # a tenth of the rms of 0.5, 0.6, ... 0.9
    assert rows["plates in water"][:5] == ["1", *["0.332"] * 4]  # all are blown out
    assert "5 points, 5 come out as blown out and 0 as packed" in out
    assert not {"those in water", "cylinders, prisms and cubes in water"} & set(rows)
    # The salt is at 341 and 351 °C, and later at 332 °C: errors of +3, −4 and −2 K.
    assert rows["time"] == ["0.5 h", "1 h", "all"] and rows["points"] == ["2", "1", "3"]
    assert rows["rms error, K"] == ["3.5", "2.0", "3.1"]
    assert rows["mean error, K"] == ["−0.5", "−2.0", "−1.0"]
    assert rows["`molerus` (default)"][2:] == ["20.0 % (−10.0 %)", "30 %", "0 of 2"]
    assert rows["`vreedenberg`"][-1] == "2 of 2"
    assert rows["other shapes"] == ["5", "0 %", "5", "0"]


def test_the_share_within_the_bands(run):
    # A σ of 0.20 spans the factors 0.72 to 1.39, and a measured u_mf adds little to it.
    header = FILES[TUBES].splitlines()[0]
    factors = (0.6, 0.8, 1, 1.3, 1.7, 2)
    rows = [f"silica,3e-4,2650,0.08,0.42,0.02,0.3,{molerus() * k}" for k in factors]
    _, out, _ = run({TUBES: "\n".join([header, *rows])})
    assert "| the measured ones | 6 | 50 % | 1 | 2 |" in out


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        (SHAPES, None, "put the file there"),
        (CASE, None, CASE),
        (CASE, STORE.partition("[transient]")[0], "add [transient]"),
        (TUBES, "", "it has no data"),
        (TUBES, FILES[TUBES].encode("utf-16"), "not CSV in UTF-8"),
        (TUBES, FILES[TUBES].replace("u_m_s", "u"), "one column each of u_m_s"),
        (TUBES, FILES[TUBES].replace("silica", "coal"), "line 2: solid is 'coal'"),
        (TUBES, FILES[TUBES].replace("0.42", "42"), "line 2: "),
        (SPHERES, FILES[SPHERES].replace("0.1,", "0,1,"), "line 3: it has 9 cells; give 8"),
        (SPHERES, FILES[SPHERES].replace(",4.7,", ",-1,"), "n is '-1'; give a positive number"),
        (POINTS, FILES[POINTS].replace("334", "hot"), "mend the cell"),
        (POINTS, FILES[POINTS].replace("3600", "9000"), "lengthen transient.duration to 9000 s"),
        (POINTS, FILES[POINTS].replace("1.2", "3"), "outside the tube"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_faulty_file_is_named_and_the_other_sets_run(run, name, text, said):
    status, out, err = run({name: text})
    assert status == 1 and name in err and said in err
    assert out.count("### ") == 2


def test_a_missing_folder_is_refused(tmp_path, capsys):
    with pytest.raises(SystemExit) as stop:
        evidence.main([str(tmp_path / "absent")])
    assert stop.value.code == 2 and "is no folder" in capsys.readouterr().err
