"""Recompute the tables of docs/validation.md that rest on other people's measurements.

python scripts/evidence.py FOLDER

That page says where to get the data, and how each file is laid out. A set whose file is missing
or faulty is named and left out. The others still run, and the exit status is then 1.
"""

import argparse
import csv
import math
import sys
from pathlib import Path

import numpy as np

from bedmodel import BedModelError, Case, InputError, compare, load_case, solve
from bedmodel.lab.codes import POINTS_LEFT_OUT
from bedmodel.solver.setup.problem import resolve
from bedmodel.studies.uncertainty.bands import with_opinions
from bedmodel.studies.uncertainty.sampling import distribution, interval, quick_errors
from bedmodel.studies.uncertainty.sources import Variants, sources_of

LINE_COLUMNS = ("d_p_m", "rho_p_kg_m3", "rho_f_kg_m3", "mu_Pa_s", "column_d_m", "u_i_m_s", "n")
VOIDAGES = (0.5, 0.6, 0.7, 0.8, 0.9)
OTHER_LAWS = ("richardson-zaki", "aghajani", "grbavcic")

TUBE_COLUMNS = (
    "d_p_m", "rho_p_kg_m3", "u_mf_m_s", "voidage_mf", "heater_d_m", "u_m_s", "alpha_W_m2K",
)  # fmt: skip
SPECIFIC_HEATS = {"silica": 734, "alumina": 770}
TUBE_CLOSURES = ("molerus", "andeen-glicksman", "vreedenberg")
#: The samples behind the band of each point.
SAMPLES = 40


def read(path, positive=(), numbers=(), texts=()):
    """The rows of a CSV file, with the named columns checked. `where` is each row's place."""
    try:
        lines = path.read_text("utf-8-sig").splitlines()
        kept = [
            (f"{path}, line {number}", [cell.strip() for cell in next(csv.reader([line]))])
            for number, line in enumerate(lines, 1)
            if line.strip() and not line.startswith("#")
        ]
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}; put the file there") from None
    except (UnicodeError, csv.Error):
        raise InputError(f"{path}: it is not CSV in UTF-8; save it as that") from None
    if len(kept) < 2:
        raise InputError(f"{path}: it has no data; give a header and at least one row")
    header, wanted = kept[0][1], (*positive, *numbers, *texts)
    if faulty := [name for name in wanted if header.count(name) != 1]:
        raise InputError(f"{path}: the header needs one column each of {', '.join(faulty)}")
    rows = []
    for where, cells in kept[1:]:
        if len(cells) != len(header):
            raise InputError(f"{where}: it has {len(cells)} cells; give {len(header)}, with commas")
        row = dict(zip(header, cells, strict=True))
        values = {name: number(row[name], f"{where}: {name}", 0) for name in positive}
        values |= {name: number(row[name], f"{where}: {name}", -math.inf) for name in numbers}
        rows.append(row | values | {"where": where})
    return rows


def number(text, place, above):
    try:
        if above < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise InputError(f"{place} is '{text}'; give a {'positive ' * (above == 0)}number")


def solve_row(row, values, **sections):
    """Solve the case of a row, and name the row if that fails."""
    try:
        return solve(Case(**sections).with_values(values))
    except BedModelError as error:
        raise InputError(f"{row['where']}: {error}") from None


def band_of(row, case, number_of):
    """The 5-95 % band of a number of a case, from its default sources of error."""
    try:
        sources = sources_of(case, with_opinions(solve(case)))
        errors, variants = quick_errors(len(sources), size=SAMPLES), Variants(case, sources)
        values = np.array([number_of(variants(sample)) for sample in errors])
    except BedModelError as error:
        raise InputError(f"{row['where']}: a sample of its band fails: {error}") from None
    return interval(distribution(errors, values))


def coverage(what, groups):
    """The table of how many measurements lie within their bands, from pairs of the two."""
    rows = []
    for name, pairs in groups.items():
        if pairs:
            below = sum(measured < band.low for measured, band in pairs)
            above = sum(measured > band.high for measured, band in pairs)
            within = 1 - (below + above) / len(pairs)
            rows.append((name, len(pairs), f"{100 * within:.0f} %", below, above))
    return table((what, "points", "within our 5-95 % band", "below it", "above it"), rows)


def rms(errors):
    return np.sqrt(np.mean(np.square(errors)))


def signed(value):
    return f"{value:+.1f}".replace("-", "−")


def table(header, rows):
    lines = [f"| {' | '.join(map(str, row))} |" for row in (header, *rows)]
    return "\n".join([lines[0], "|" + "---|" * len(header), *lines[1:]])


def liquid_bed(run, voidage, values):
    """The bed at the velocity where a fitted line has a voidage. It is unheated."""
    shape = {"shape": "cylinder", "sphericity": run["sphericity"]} if "sphericity" in run else {}
    inert = {"specific_heat": 2000, "conductivity": 0.5}  # they have no bearing on the voidage
    return solve_row(
        run,
        values,
        tube={"diameter": run["column_d_m"], "height": 1},
        fluid={"density": run["rho_f_kg_m3"], "viscosity": run["mu_Pa_s"], **inert},
        particles={"diameter": run["d_p_m"], "density": run["rho_p_kg_m3"], **shape, **inert},
        flow={"velocity": run["u_i_m_s"] * voidage ** run["n"], "inlet_temperature": "20 C"},
    )


def voidage_of(bed):
    return 1 if bed.regime == "empty" else bed.mean_voidage


def voidage_errors(run):
    """A run's errors in ε, by column of the table and by point; the default's regimes and bands."""
    choices = [
        {},
        *({"models.expansion": law} for law in OTHER_LAWS),
        {"bed.terminal_velocity": run["u_i_m_s"]},
    ]
    beds = [[liquid_bed(run, voidage, values) for voidage in VOIDAGES] for values in choices]
    points = zip(beds[0], VOIDAGES, strict=True)
    return {
        "errors": np.array([[voidage_of(bed) for bed in row] for row in beds]) - VOIDAGES,
        "regimes": [bed.regime for bed in beds[0]],
        "bands": [(e, band_of(run, bed.case, lambda c: voidage_of(solve(c)))) for bed, e in points],
    }


def richardson_zaki(folder):
    """Voidage of a liquid bed"""
    spheres = read(folder / "richardson-zaki-1954.csv", LINE_COLUMNS, texts=["liquid"])
    more = read(
        folder / "richardson-zaki-1954-more.csv", (*LINE_COLUMNS, "sphericity"), (), ["run"]
    )
    shapes = [run for run in more if run["sphericity"] != 1]  # its spheres are in the first file
    for run in spheres + shapes:
        run |= voidage_errors(run)
    sizes = [1000 * run["d_p_m"] for run in spheres]
    in_water, in_others = split(spheres, lambda run: run["liquid"].lower() == "water")
    plates, compact = split(shapes, lambda run: "plate" in run["run"].lower())
    groups = {
        f"all spheres, {min(sizes):.3g} to {max(sizes):.3g} mm": spheres,
        "those in water": in_water,
        "those in glycerol solution or oil": in_others,
        "cylinders, prisms and cubes in water": compact,
        "plates in water": plates,
    }
    header = ["particles", "runs", "`anchored` (default)", *(f"`{law}`" for law in OTHER_LAWS)]
    header.append("`anchored`, with u_i as `bed.terminal_velocity`")
    rows = [
        (name, len(runs), *(f"{rms(e):.3f}" for e in np.hstack([run["errors"] for run in runs])))
        for name, runs in groups.items()
        if runs
    ]
    largest = max(np.abs(run["errors"][0]).max() for run in spheres)
    regimes = [regime for run in shapes for regime in run["regimes"]]
    kinds = {"spheres": spheres, "spheres in water": in_water, "other shapes": shapes}
    bands = {name: [pair for run in runs for pair in run["bands"]] for name, runs in kinds.items()}
    return (
        f"{table(header, rows)}\n\nFor spheres the default's largest error is {largest:.2f}.\n"
        f"Of the other shapes' {len(regimes)} points, {regimes.count('empty')} come out as blown "
        f"out and {regimes.count('packed')} as packed.\n\n{coverage('voidages of', bands)}"
    )


def split(runs, test):
    return [run for run in runs if test(run)], [run for run in runs if not test(run)]


def pacheco(folder):
    """Temperatures along a packed heat store"""
    path = folder / "pacheco-2002.csv"
    case = load_case(path.with_suffix(".toml"))
    try:
        found = compare(case, path, "history")
    except InputError as error:
        raise InputError(f"{path} with {path.stem}.toml: {error}") from None
    if left_out := list(filter(POINTS_LEFT_OUT.marks, found.warnings)):
        raise InputError(f"{path}: {left_out[0]}")
    times = np.concatenate([series.times for series in found.series])
    errors = np.concatenate([np.subtract(s.predicted, s.measured) for s in found.series])
    groups = {f"{time / 3600:g} h": errors[times == time] for time in np.unique(times)}
    rows = [
        ("points", *map(len, groups.values()), len(errors)),
        ("rms error, K", *(f"{x:.1f}" for x in (*map(rms, groups.values()), found.rms_error))),
        ("mean error, K", *map(signed, (*map(np.mean, groups.values()), found.mean_error))),
    ]
    span = np.ptp(np.concatenate([series.measured for series in found.series]))
    return f"{table(('time', *groups, 'all'), rows)}\n\nThese temperatures span {span:.0f} K."


def gas_bed(point, closure, measured):
    """One immersed tube, with our u_mf and static voidage or with the measured ones."""
    if point["solid"] not in SPECIFIC_HEATS:
        raise InputError(f"{point['where']}: solid is '{point['solid']}'; give silica or alumina")
    known = {
        "bed.minimum_fluidization_velocity": point["u_mf_m_s"],
        "bed.static_voidage": point["voidage_mf"],
    }
    heater = {"diameter": point["heater_d_m"], "length": 0.3, "height": 0.2}
    solid = {"density": point["rho_p_kg_m3"], "specific_heat": SPECIFIC_HEATS[point["solid"]]}
    return solve_row(
        point,
        known if measured else {},
        tube={"diameter": 0.3, "height": 1.5},
        fluid={"name": "air"},
        particles={"diameter": point["d_p_m"], **solid},
        bed={"static_height": 0.35},
        flow={"velocity": point["u_m_s"], "inlet_temperature": "20 C", "pressure": "1 bar"},
        wall={"temperature": "21 C", "immersed": heater},
        models={"wall_coefficient": closure},
    )


def bubbling_coefficient(case):
    """A sample's coefficient. No closure covers one whose bed does not lift: it counts as 0."""
    return 0.0 if resolve(case).inlet_regime == "packed" else solve(case).mean_wall_coefficient


def grewal(folder):
    """A tube in a bubbling gas bed"""
    points = read(folder / "grewal-gas-bed.csv", TUBE_COLUMNS, texts=["solid"])
    theirs, rows = np.array([point["alpha_W_m2K"] for point in points]), []
    bands = {"our u_mf and static voidage": [], "the measured ones": []}
    for closure in TUBE_CLOSURES:
        row = [f"`{closure}`" + " (default)" * (closure == TUBE_CLOSURES[0])]
        for measured, pairs in zip((False, True), bands.values(), strict=True):
            beds = [gas_bed(point, closure, measured) for point in points]
            if closure == TUBE_CLOSURES[0]:
                pairs += [
                    (alpha, band_of(point, bed.case, bubbling_coefficient))
                    for point, bed, alpha in zip(points, beds, theirs, strict=True)
                ]
            errors = 100 * (np.array([bed.mean_wall_coefficient for bed in beds]) / theirs - 1)
            sizes = np.abs(errors)
            row += [f"{sizes.mean():.1f} % ({signed(errors.mean())} %)", f"{sizes.max():.0f} %"]
        outside = sum(
            any((w.code, w.closure) == ("out-of-range", closure) for w in bed.warnings)
            for bed in beds
        )
        rows.append([*row, f"{outside} of {len(points)}"])
    header = ["closure", "with our u_mf and static voidage", "largest"]
    header += ["with the measured ones", "largest", "points out of range"]
    ours, given = (sum(band.low == 0 for _, band in pairs) for pairs in bands.values())
    return (
        f"{table(header, rows)}\n\n{coverage('coefficients, with', bands)}\n\nThe band reaches "
        f"down to a bed that does not lift at {ours} points with our u_mf, and at {given} with "
        "the measured one."
    )


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="holds the files that docs/validation.md lists")
    folder = parser.parse_args(arguments).folder
    if not folder.is_dir():
        parser.error(f"{folder} is no folder; give the one that holds the data")
    status = 0
    for data_set in (richardson_zaki, pacheco, grewal):
        try:
            print(f"### {data_set.__doc__}\n\n{data_set(folder)}\n", flush=True)
        except BedModelError as error:
            print(f"Left out: {data_set.__doc__}. {error}", file=sys.stderr)
            status = 1
    if status:
        print("docs/validation.md gives each file's source and layout.", file=sys.stderr)
    return status


if __name__ == "__main__":
    sys.exit(main())
