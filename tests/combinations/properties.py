"""What must hold for any combination of features. Each function draws a case, and checks it."""

import numpy as np
import pytest

from random_case import HOLDING, SIDES


def any_side(d, upper):
    return ["wall", "wall", "noslip", "noslip", "outflow", "prescribed", *HOLDING]


def tight_side(d, upper):
    return ["wall", "noslip"]


def duct_side(d, upper):
    if d > 0:
        return ["wall", "wall", "noslip", "outflow", "prescribed", "outlet"]
    return ["outlet", "outlet", "outflow", "prescribed"] if upper else ["inlet", "prescribed"]


def departure(run, name, value):
    """The largest distance of a variable from a value, for each row of the history."""
    history = run.history
    return np.maximum(abs(history[f"{name}_max"] - value), abs(history[f"{name}_min"] - value))


def largest_departure(run, values):
    return max(departure(run, *item).max() for item in values.items())


def make_duct(case, speed, rho="1"):
    """A wind along x, with walls that go with it, and a solid that lies along it."""
    case.sides(duct_side)
    if case.sticks():
        case.keys["Boundaries/Wall velocity"] = ", ".join([f"{speed}*C"] + ["0"] * (case.dim - 1))
    if case.solid:
        size = case.number(0.3, 0.7)
        case.keys["Solid/Shape"] = case.pick(
            f"Y + {size}", f"{size} - Y", f"Y^2 + {case.axes[-1]}^2 - {size}^2")
    case.state("Initial state", rho, "1", [speed])


def rest(case):
    """Gas at rest stays at rest."""
    case.mesh()
    case.region()
    case.gas()
    case.body()
    case.sides(any_side)
    air = case.atmosphere(0.5, 1)
    case.state("Initial state", air, air)
    if case.sticks() and case.chance(0.5):
        case.keys["Boundaries/Wall temperature"] = "C^2"
    if case.chance(0.3):
        case.cooling()
    case.lasts(1)
    run = case.run()
    assert largest_departure(run, dict.fromkeys(case.velocities, 0)) < 1e-11
    assert run.summary["warnings"] == []


def wind(case):
    """A uniform wind stays uniform."""
    case.mesh(along_x=True)
    case.region()
    case.gas()
    speed = case.pick(0.01, 0.5, 1.2, 3)
    make_duct(case, speed)
    if case.chance(0.25):
        case.state("Background state", "1", "1", [speed])
    case.lasts(1 + speed)
    run = case.run()
    exact = {"rho": 1, "p": 1} | dict.fromkeys(case.velocities, 0) | {"u": speed}
    assert largest_departure(run, exact) < 1e-10
    assert run.summary["warnings"] == []


def closed(case):
    """A closed box keeps its mass, its tracers, and without gravity or sources its energy."""
    case.mesh()
    case.burst(tight_side)
    case.measurements()
    history = case.run().history
    assert history["mass_integral"] == pytest.approx(history["rho_integral"], rel=1e-11)
    names = ["rho"] + [f"rho_{name}" for name in case.tracers]
    if not {"Equation/Gravity", "Source/energy"} & case.keys.keys():
        names.append("energy")
    for name in names:
        integrals = history[f"{name}_integral"]
        assert np.ptp(integrals) < 1e-12 * max(integrals[0], 1), name


def balance(case):
    """What the integrals lose has gone out through the sides."""
    case.mesh()
    case.burst(any_side)
    case.keys.pop("Source/energy", None)
    for key in "Background state/rho", "Background state/p":
        case.keys.pop(key, None)
    summary = case.run().summary
    names = ["rho"] + [f"rho_{name}" for name in case.tracers]
    if "Equation/Gravity" not in case.keys:
        names.append("energy")
        names += [f"momentum_{axis}" for d, axis in enumerate(case.axes.lower())
                  if d != case.radius and not case.solid]
    before, after = summary["initial_integrals"], summary["integrals"]
    for name in names:
        outflows = [side[name] for side in summary["outflows"].values()]
        size = np.sqrt(before["rho"] * before["energy"]) if "momentum" in name else before[name]
        size = max(size, 1, *map(abs, outflows))
        assert abs(after[name] + sum(outflows) - before[name]) < 1e-12 * size, name


def tracers(case):
    """A uniform tracer stays uniform, and another keeps its range."""
    case.mesh()
    case.burst(any_side, tracers=1)
    run = case.run()
    assert departure(run, "one", 0.3).max() < 1e-11
    assert departure(run, "dye", 0.5).max() < 0.5 + 1e-10


def contact(case):
    """A moving contact leaves the velocity and the pressure alone."""
    case.mesh(along_x=True)
    case.gas(viscosity=0)
    speed, case.dense = case.pick(0.05, 0.5, 2), case.pick(0.001, 3, 1000)
    make_duct(case, speed, f"if(r2 < 0.3, {case.dense}, 1)")
    case.boundary_state("1", "1", [speed])
    case.lasts((speed + min(case.dense, 1)**-0.5) / 3)
    run = case.run()
    exact = {"p": 1} | dict.fromkeys(case.velocities, 0) | {"u": speed}
    assert largest_departure(run, exact) < 1e-8


def mirror(case):
    """Data that are their own mirror image in x stay so, in every bit."""
    case.mirrored = True
    case.mesh(along_x=True, jitter=0)
    case.burst(any_side)
    own = case.run().cells()
    image = own[np.lexsort([-own["x"], *(own[axis] for axis in case.axes.lower()[1:])])]
    assert abs(own["x"] + image["x"]).max() < 1e-14
    for name in ["rho", "p", *case.velocities[1:], *case.tracers]:
        assert (own[name] == image[name]).all(), name


def units(case):
    """Other units give the same flow."""
    case.mesh()
    case.burst(any_side)
    plain = case.run().cells()
    _, rho, c = case.units = [2.0**case.pick(-40, -16, 16, 40) for _ in "LRC"]
    scaled = case.run().cells()
    assert len(plain) == len(scaled)
    scales = {"rho": rho, "p": rho * c * c} | dict.fromkeys(case.velocities, c)
    for name, scale in (scales | dict.fromkeys(case.tracers, 1)).items():
        assert abs(scaled[name] / scale - plain[name]).max() < 1e-7, name


def all_refined(case):
    """A mesh that is refined everywhere gives the result of the uniform one of as many cells."""
    case.mesh(dimensions=(1, 2, 2), refine=1, stretch=0, jitter=0)
    case.burst(any_side)
    for key in "Background state/rho", "Background state/p":
        case.keys.pop(key, None)
    refined = case.run({"Refinement/Region": 1}).cells()
    uniform = case.run({"Refinement/Levels": 0, "Mesh/Cells": ", ".join(
        str(cells << case.levels) for cells in case.cells)}).cells()
    for name in ["rho", "p", *case.velocities, *case.tracers]:
        assert abs(refined[name] - uniform[name]).max() <= 1e-9 * abs(uniform[name]).max(), name


def adaptive(case):
    """Over the whole domain, refinement removes most of the base mesh's error in the density."""
    case.mesh(dimensions=(1, 2, 2), refine=1, stretch=0, jitter=0)
    case.burst(any_side)

    def masses(settings):
        frame = case.run(settings | {"Output/Formats": "vtu"}).frame()
        return np.nan_to_num(frame.grid("rho", 0)) * frame.grid("volume", 0)

    finest = masses({"Refinement/Region": 1})
    refined, base = (abs(masses({"Refinement/Levels": levels}) - finest).sum()
                     for levels in (case.levels, 0))
    assert refined < 0.25 * base + 1e-4 * finest.sum()


def bits(case):
    """Three ranks, and a stop and resume, give the bits and the probes of one unbroken run."""
    case.mesh(refine=0.6)
    if case.chance(0.3):
        case.region()
    case.burst(any_side)
    case.measurements()
    whole = case.run()
    stop = {"Checkpoint/Stop after steps": case.random.randrange(1, whole.summary["steps"])}
    first, second = case.pick((1, 3), (3, 1))
    parts = case.run(None, "--resume", ranks=second,
                     folder=case.run(stop, ranks=first, status=3).folder)
    assert parts.checksum == whole.checksum
    assert len(parts.history) == len(whole.history)
    assert len(parts.summary["warnings"]) == len(whole.summary["warnings"])
    for name in ["probes.csv", "line-1-0001.csv"] + case.solid * ["surface-0001.csv"]:
        assert (parts.folder / name).read_bytes() == (whole.folder / name).read_bytes(), name


def stable(case):
    """Noise of 1e-7 on a steady state does not grow over about 1,000 steps."""
    speed = case.pick(0, 0, 0.02, 0.3, 0.8)
    case.mesh(dimensions=(1, 2, 2), refine=0.25, along_x=speed > 0)
    case.keys["Refinement/Threshold"] = "none"
    case.region(moving=False)
    case.gas(tracers=0)
    air = "1"
    if speed:
        make_duct(case, speed)
    else:
        case.body()
        case.sides(any_side)
        air = case.atmosphere(0.3, 1)
    case.boundary_state(air, air, [speed])
    steady = dict.fromkeys(case.velocities, 0) | {"u": speed}
    case.state("Initial state", air, f"{air}*(1 + 1e-7*random())",
               [f"{value} + 1e-7*random()" for value in steady.values()])
    case.keys["End time"] = f"{case.width * (3000 if case.dim == 1 else 500) / (1 + speed):.3g}"
    run = case.run()
    size = np.max([departure(run, *item) for item in steady.items()], axis=0)
    fifth = len(size) // 5
    assert size[-fifth:].max() < 2 * size[:fifth].max()
    assert run.summary["warnings"] == []


def jet(case):
    """Over twenty crossings of sound, a jet between open sides gets no faster than its drive."""
    case.mesh(dimensions=(2,), refine=0, stretch=0, jitter=0.25)
    case.gas(diffusion=0)
    case.body()
    case.keys["Equation/Gamma"] = 1.4
    feed, speed = case.pick("inlet", "reservoir"), case.pick(0.1, 0.3)
    case.keys["Boundaries/Left"] = f"if(abs(Y) < 0.25, {feed}, wall)"
    case.keys["Boundaries/Right"] = case.pick("outlet", "reservoir")
    for name in SIDES[1]:
        case.keys[f"Boundaries/{name}"] = case.pick("outlet", "reservoir", "wall")
    if case.radius and case.lower[1] == 0:
        case.keys["Boundaries/Bottom"] = "wall"
    if case.chance(0.5):
        case.keys["Boundaries/Relaxation time"] = 1
    case.state("Initial state", 1, 1)
    drive = "(X < -0.999)*(abs(Y) < 0.5)*min(S/5, 1)"
    case.boundary_state(1, f"1 + {speed**2 / 2}*{drive}", [f"{speed}*{drive}"])
    case.keys["End time"] = 35
    run = case.run()
    assert largest_departure(run, dict.fromkeys(case.velocities, 0)) < 2 * speed
    assert departure(run, "p", 1)[-1] < 2 * speed**2
    assert run.summary["warnings"] == []


def shock_along_solid(case):
    """A plane shock that runs along a solid stays plane, with the state that it must have."""
    case.mesh(dimensions=(2, 2, 2, 3), stretch=0, jitter=0, refine=0.3)
    case.gas(solid=1)
    case.keys["Solid/Wall"] = "slip"
    cells = [48] + [16 if case.dim == 2 else 8] * (case.dim - 1)
    case.keys |= {"Mesh/Cells": ", ".join(map(str, cells)), "Equation/Gamma": 1.4,
                  "Mesh/Upper corner": ", ".join(map(str, [5] + [v + 2 for v in case.lower[1:]])),
                  "Refinement/Levels": case.levels if case.dim == 2 else 0,
                  "Scheme/Flux": case.pick("auto", "HLLC-LM"),
                  "Boundaries/All": "wall", "Boundaries/Left": "prescribed"}
    size = case.number(0.3, 0.7)
    case.keys["Solid/Shape"] = case.pick(f"Y + {size}", f"{size} - Y")
    mach = case.pick(1.5, 3, 10)
    rho, u = 8.4 * mach**2 / (mach**2 + 5), 5 / 6 * (mach - 1 / mach)
    p = 1 + 7 / 6 * (mach**2 - 1)
    case.state("Initial state", f"if(x < -0.9, {rho}, 1.4)", f"if(x < -0.9, {p}, 1)",
               [f"{u}*(x < -0.9)"])
    case.keys["End time"] = 5 / mach
    cells = case.run().cells()
    behind = cells[(cells["x"] > 2.5) & (cells["x"] < 3.5)]
    assert cells["u"].max() < 1.08 * u and abs(cells["v"]).max() < 0.045 * u
    assert abs(behind["p"] / p - 1).max() < 0.03


def scalar(case):
    """A scalar keeps its range, and loses only what goes out through the sides."""
    case.mesh(radial=0)
    name = case.keys["Equation/Name"] = case.pick("advection", "burgers", "formulas")
    case.keys["Scheme/Reconstruction"] = case.pick("H3Lc", "MP5")
    if name == "advection":
        turning = [f"cos(S)*sin(pi*{case.axes[d - 1]})" if case.dim > 1 else "cos(S)"
                   for d in range(case.dim)]
        straight = [str(case.number(-1, 1)) for _ in case.axes]
        case.keys["Equation/Velocity"] = ", ".join(case.pick(turning, straight))
    if name == "formulas":
        case.keys["Equation/Variables"] = "u"
        for axis in case.axes:
            case.keys |= {f"{axis} flux/u": "u*(1 - u)",
                          f"Equation/{axis} speeds": "1 - 2*u, 1 - 2*u"}
    if case.chance(0.4):
        shape = case.pick("", "*u^2", "*if(X < 0.1, 1, 0.001)")
        case.keys["Equation/Diffusivity"] = f"{case.pick(0.01, 0.2) * case.width:.2g}{shape}"
    case.sides(lambda d, upper: ["outflow", "prescribed"], periodic=0.6)
    case.keys["Initial state/u"] = "r2 < 0.4"
    case.lasts(1)
    run = case.run()
    summary = run.summary
    lost = summary["initial_integrals"]["u"] - summary["integrals"]["u"]
    assert lost == pytest.approx(sum(side["u"] for side in summary["outflows"].values()), abs=1e-12)
    assert departure(run, "u", 0.5).max() < 0.5 + 1e-10 and summary["warnings"] == []


def species(case):
    """Species that sum to 1 keep doing so beside another tracer, also while they react quickly."""
    case.mesh()
    case.burst(any_side, tracers=1)
    case.keys["Equation/Tracers"] = "one, a, dye, b, c"
    for section in "Initial state", "Boundary state":
        if f"{section}/one" in case.keys:
            case.keys |= {f"{section}/a": "X < 0.1", f"{section}/b": "(X >= 0.1)*(r2 < 0.45)",
                          f"{section}/c": "(X >= 0.1)*(r2 >= 0.45)"}
    if case.chance(0.4):
        rate = f"{case.pick(1, 1e5)}*rho*a*b*C/L"
        case.keys |= {"Source/rho_a": f"-{rate}", "Source/rho_b": f"-{rate}",
                      "Source/rho_c": f"2*{rate}"}
    cells = case.run().cells()
    assert abs(cells["a"] + cells["b"] + cells["c"] - 1).max() < 1e-11


def layers(case):
    """Sound among layers of any impedance gains no energy, and a uniform stress stays at rest."""
    case.mesh(dimensions=(1, 1, 2, 2, 3), radial=0)
    case.keys["Scheme/Reconstruction"] = case.pick("H3Lc", "H3Lc", "MP5")
    tests = [f"X < {case.number(-0.9, 0.9)}", "X <= 0", f"r2 < {case.number(0.1, 0.6)}",
             " + ".join(case.axes) + f" > {case.number(-0.5, 0.5)}"]
    media = [(10**case.number(-2, 2), case.pick(1, 1, 0.5, 0.1)) for _ in range(4)]
    order = case.random.sample(tests, 3)
    for name, values in ("K", [z * c for z, c in media]), ("D", [z / c for z, c in media]):
        case.definitions[name] = "".join(
            f"if({test}, {value}, " for test, value in zip(order, values)) + f"{values[3]})))"
    momenta = [f"m{axis.lower()}" for axis in case.axes]
    case.keys |= {"Equation/Name": "formulas", "Equation/Variables": ", ".join(["e", *momenta]),
                  "Equation/Wall negates": ", ".join(momenta), "Output/Fields": "stress = K*e",
                  "Output/Integrals": "energy = K*e^2" + "".join(f" + {m}^2/D" for m in momenta)}
    for axis, m in zip(case.axes, momenta):
        case.keys |= {f"{axis} flux/e": f"-{m}/D", f"{axis} flux/{m}": "-K*e",
                      f"Equation/{axis} speeds": "-sqrt(K/D), sqrt(K/D)"}
    case.sides(lambda d, upper: ["wall"])
    case.lasts(1)
    assert abs(case.run({"Initial state/e": "1/K"}).cells()["stress"] - 1).max() < 1e-12
    run = case.run({"Initial state/e": "exp(-((X + 0.3)/0.25)^2)/K"})
    energy = run.history["energy_integral"]
    assert (energy / np.minimum.accumulate(energy)).max() < 1.02
    assert all("a feature that the cells miss" in text for text in run.summary["warnings"])


def steady(case):
    """A wind that blows a disturbance out settles to itself, with the same bits on any ranks."""
    case.mesh(dimensions=(1, 1, 2, 2), along_x=True)
    case.gas()
    speed = case.pick(0.5, 3)
    make_duct(case, speed, "if(r2 < 0.3, 3, 1)")
    case.keys |= {"Boundaries/Left": "prescribed", "Boundaries/Right": "prescribed"}
    case.keys.pop("Boundaries/Relaxation time", None)
    case.state("Boundary state", "1", "1", [speed])
    for name in case.tracers:
        case.keys[f"Boundary state/{name}"] = 0.3
    case.keys |= {"Steady/Tolerance": 1e-3, "Steady/Most steps": 20000}
    run = case.run()
    assert run.summary["steady"]
    cells = run.cells()
    for name, value in ({"rho": 1, "p": 1, "u": speed} | dict.fromkeys(case.tracers, 0.3)).items():
        assert np.sqrt(np.mean((cells[name] / value - 1)**2)) < 3e-3, name
    assert case.run(ranks=2).checksum == run.checksum


def carried(case):
    """A result keeps its integrals and its positivity on another mesh."""
    case.mesh()
    case.burst(any_side, solid=0)
    source = case.run({"Checkpoint/At end": "true"})
    run = case.run({"Start/From": source.folder, "Mesh/Cells per block": "auto",
                    "Mesh/Cells": ", ".join(str(cells + 4) for cells in case.cells)})
    for name in ["rho", "energy", *(f"rho_{name}" for name in case.tracers)]:
        assert run.summary["integrals"][name] == pytest.approx(
            source.summary["integrals"][name], rel=1e-11), name
    assert run.summary["min"]["p"] > 0


WATER_SIDES = ["wall", "wall", "outflow", "prescribed", "inlet", "outlet"]


def lake(case):
    """Still water stays still, and keeps its volume."""
    case.water(WATER_SIDES)
    case.region()
    run = case.run()
    assert largest_departure(run, dict.fromkeys(case.velocities, 0)) < 1e-11
    assert np.ptp(run.history["h_integral"]) < 1e-12 and run.summary["warnings"] == []


def flood(case):
    """A flood loses only what goes out, and is no faster than a dam break of its whole height."""
    case.flood(WATER_SIDES)
    rain = case.pick(0, 0, 0.05)
    case.keys["Source/h"] = rain
    if case.chance(0.3):
        case.region()
    run = case.run()
    summary = run.summary
    gained = summary["integrals"]["h"] - summary["initial_integrals"]["h"]
    outflow = sum(side["h"] for side in summary["outflows"].values())
    assert gained + outflow == pytest.approx(rain * 2**case.dim * summary["time"], abs=1e-11)
    fall = run.cells(0)["surface"].max() - run.cells(0)["bed"].min()
    assert largest_departure(run, dict.fromkeys(case.velocities, 0)) < 2 * np.sqrt(fall + 1) + 0.3
    assert summary["warnings"] == []


def mirrored_flood(case):
    """A flood that is its own mirror image in x stays so, in every bit."""
    case.mirrored = True
    case.flood(WATER_SIDES)
    own = case.run().cells()
    image = own[np.lexsort([-own["x"], *(own[axis] for axis in case.axes.lower()[1:])])]
    assert (own["h"] == image["h"]).all() and (own["u"] == -image["u"]).all()


def recorded(case):
    """Records of gas or water have the same bits on other ranks, and after a stop and resume."""
    if case.chance(0.6):
        case.flood(WATER_SIDES)
        case.records("surface")
    else:
        case.mesh(refine=0.6)
        case.burst(any_side)
        case.records("p")
    whole = case.run()
    stop = {"Checkpoint/Stop after steps": case.random.randrange(1, whole.summary["steps"])}
    first, second = case.pick((1, 3), (3, 1))
    parts = case.run(None, "--resume", ranks=second,
                     folder=case.run(stop, ranks=first, status=3).folder)
    assert parts.cells().tobytes() == whole.cells().tobytes()


# A later property goes at the end, so that the earlier seeds keep their cases.
PROPERTIES = 8 * [rest, wind, closed, balance, tracers, contact, mirror, units, all_refined,
                  adaptive, bits, stable, jet, shock_along_solid, scalar, layers] + 8 * [species]
PROPERTIES += 6 * [steady, carried] + 6 * [lake, flood, mirrored_flood, recorded]
