"""Draw valid cases from the whole envelope, and count how they end.

python scripts/envelope.py [CASES] [SEED]
"""

import math
import random
import sys
from collections import Counter

import numpy as np

from bedmodel import Case, InputError, SolveError, solve
from bedmodel.closures.conditions import Upflow
from bedmodel.errors import ImpossibleError
from bedmodel.solver.setup.problem import resolve


def between(rng, low, high):
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def draw_fluid(rng):
    return rng.choice(
        [
            {"name": "water"},
            {"name": "air"},
            {"name": "sucrose", "concentration": rng.choice([0.6, rng.uniform(0.05, 0.6)])},
            {"name": "cmc", "concentration": rng.choice([0.01, rng.uniform(0.002, 0.01)])},
        ]
    )


def draw_geometry(rng, gas):
    bore, length = between(rng, 0.015, 0.2), between(rng, 0.05, 4)
    start = rng.choice([0, length * rng.uniform(0, 1)])
    height = start + length * rng.choice([1, 1 + rng.uniform(0, 1)])
    size = between(rng, 6e-5, 2e-3) if gas else between(rng, 2e-4, bore / 4)
    material = rng.choice(["glass", "sand"] if gas else ["glass", "aluminium", "lead", "brass"])
    sections = {
        "tube": {
            "diameter": bore,
            "heated_length": length,
            "heated_start": start,
            "height": height,
        },
        "particles": {"material": material, "diameter": size},
        "bed": {},
    }
    if rng.random() < 0.25:
        sections["particles"] |= {"shape": "cylinder", "sphericity": 0.87}
    if rng.random() < 0.75:
        top = height * rng.choice([1, rng.uniform(0.3, 1)])
        share = rng.choice([rng.uniform(0.05, 1), rng.uniform(0.2, 0.6), 1e-6, 1 - 1e-9])
        sections["bed"]["static_height"] = top * share
        if rng.random() < 0.5:
            sections["bed"]["restraint_height"] = top
    return sections


def draw_models(rng, gas):
    if gas:
        return {"wall_coefficient": rng.choice(["molerus", between(rng, 30, 600)])}
    return {
        "expansion": rng.choice(["anchored"] * 3 + ["aghajani", "richardson-zaki", "grbavcic"]),
        "wall_coefficient": rng.choice(["aghajani"] * 4 + ["haid", "kato", "jacimovski"]),
        "packed_wall_coefficient": rng.choice(["yagi-wakao", "dixon", "dixon"]),
        "dispersion_factor": rng.choice([1, 1, 1, 0, 10]),
    }


def draw_velocity(rng, case):
    problem = resolve(case)
    inlet = problem.inlet
    lifted, terminal = float(inlet.minimum_fluidization_velocity), float(inlet.terminal_velocity)
    choices = [
        between(rng, lifted / 100, lifted),
        lifted * rng.choice([1, 1 - 1e-9, 1.001, 1.05]),
        terminal * rng.choice([1, 1 - 1e-9, 0.99, 1.5]),
        *(between(rng, lifted, terminal) for _ in range(3)),
    ]
    if case.bed.restraint_height and problem.closures["expansion"].name != "two-phase":
        # Bisect for the onset of packing.
        onset, low, high = 1 - problem.stock / case.bed.restraint_height, lifted, terminal
        for _ in range(30):
            trial = resolve(case.with_values({"flow.velocity": (low + high) / 2})).inlet
            packs = (
                problem.closures["expansion"](Upflow(trial, np.zeros(1), trial.velocity)) > onset
            )
            low, high = (low, (low + high) / 2) if packs else ((low + high) / 2, high)
        choices.append(high)
    return rng.choice(choices)


def draw_fixed(rng):
    direction = rng.choice(["up", "down"])
    return {"bed.fixed": True, "bed.restraint_height": None, "flow.direction": direction}


def draw_loop(rng, case):
    """From just above u_mf to five times u_t, and from a dense bed to one that hardly rises."""
    inlet = resolve(case).inlet
    velocity = between(rng, 2 * inlet.minimum_fluidization_velocity, 5 * inlet.terminal_velocity)
    values = {"bed": None, "flow.velocity": min(velocity, 3.0), "models.expansion": "anchored"}
    still = solve(case.with_values(values)).mean_voidage
    share = rng.choice([rng.uniform(0.1, 0.99), 0.999])
    voidage = inlet.static_voidage + share * (still - inlet.static_voidage)
    return values | {"bed": {"circulation": {"voidage": voidage}}}


def draw_wall(rng, case, gas):
    problem = resolve(case)
    outside = rng.uniform(250, 700) if gas else rng.choice([275, 368, rng.uniform(275, 368)])
    capacity = problem.system.mass_flux * float(problem.inlet.specific_heat)
    jacket = {"coefficient": between(rng, 300, 2e4)}
    stream = {
        "fluid": "air" if gas else "water",
        "mass_rate": problem.mass_rate * between(rng, 0.1, 10),
        "inlet_temperature": f"{outside} K",
        "direction": rng.choice(["co", "counter"]),
    }
    rise = (outside - case.flow.inlet_temperature) * rng.uniform(0, 0.7)
    flux = rise * capacity / (problem.surface * case.tube.heated_length)
    limit = 2e3 if gas else 3e4
    return rng.choice(
        [
            {"temperature": f"{outside} K"},
            {"temperature": f"{outside} K"},
            {"heat_flux": max(min(flux, limit), -limit)},
            {"jacket": jacket | {"temperature": f"{outside} K"}},
            {"jacket": jacket | stream},
        ]
    )


def draw(rng):
    """One valid case, from a `random.Random`."""
    fluid = draw_fluid(rng)
    gas = fluid["name"] == "air"
    inlet = rng.uniform(280, 600) if gas else rng.uniform(278, 365)
    case = Case(
        fluid=fluid,
        flow={"velocity": 0.01, "inlet_temperature": f"{inlet} K", "pressure": 3e5},
        wall={"heat_flux": 0},
        models=draw_models(rng, gas),
        **draw_geometry(rng, gas),
    )
    case = case.with_values({"flow.velocity": draw_velocity(rng, case)})
    if rng.random() < 0.25:
        case = case.with_values(
            draw_fixed(rng) if gas or rng.random() < 0.3 else draw_loop(rng, case)
        )
    return case.with_values({"wall": draw_wall(rng, case, gas)})


def overshoot(result):
    """How far a temperature leaves its physical bounds, as a share of the driving difference."""
    inlet, drive = result.inlet_temperature, resolve(result.case).boundary_values()
    fields = np.r_[result.fluid_temperature, result.particle_temperature]
    far = drive.outside
    if result.case.wall.heat_flux is not None:
        far = np.nanmax(fields) if drive.outside > 0 else np.nanmin(fields)
    low, high = sorted([inlet, far])
    return max(low - np.nanmin(fields), np.nanmax(fields) - high, 0) / max(high - low, 1e-3)


def main(count=5000, seed=1):
    endings, worst = Counter(), Counter()
    for index in range(count):
        try:
            result = solve(draw(random.Random(f"{seed}-{index}")))
        except (InputError, SolveError) as error:
            physical = isinstance(error, ImpossibleError)
            endings[
                "converged, then refused as physically impossible" if physical else "failed"
            ] += 1
            if not physical:
                print(f"case {index}: {error}")
        else:
            endings["converged"] += 1
            worst |= {"energy imbalance": result.energy_imbalance, "overshoot": overshoot(result)}
    for name, number in endings.items():
        print(f"{name}: {number} of {count}")
    for name, value in worst.items():
        print(f"largest {name}: {value:.1e}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
