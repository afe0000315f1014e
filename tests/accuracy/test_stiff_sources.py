"""Sources that are far quicker than the waves, or that jump."""

import numpy as np
import pytest
from pytest import approx

from cases import advection, blocks, box, gas, stretched

LONG = pytest.mark.long
IMPLICIT = {"Scheme/Sources": "implicit"}
PATCH = {"Refinement/Levels": 1, "Refinement/Threshold": "none", "Refinement/Region": "x > 0.6"}


def still(dimension=1, cells=16, **primitive):
    return box(dimension, cells) | {"End time": 1, "Boundaries/All": "periodic"} | gas(
        **{"rho": 1, "p": 1} | primitive)


def law(variables, fluxes, speeds, cells, end):
    return box(1, cells) | {
        "End time": end, "Boundaries/All": "periodic", "Equation/Name": "formulas",
        "Equation/Variables": variables, "Equation/X speeds": speeds} | {
        f"X flux/{name}": flux for name, flux in fluxes.items()}


def dusty(time, cells, end):
    """An isothermal gas, and dust without pressure that it drags along."""
    return law("rho, m, d, n", {"rho": "m", "m": "m*u + rho", "d": "n", "n": "n*v"},
               "min(u - 1, v), max(u + 1, v)", cells, end) | {
        "Definitions": f"u = m/rho; v = n/d; drag = d*(u - v)/{time}",
        "Equation/Admissible": "rho > 0 && d > 0", "Source/m": "-drag", "Source/n": "drag"}


def cooled_tube(time, cells=400):
    return box(1, cells) | gas(rho="if(x < 0.5, 1, 0.125)", p="if(x < 0.5, 1, 0.125)") | {
        "End time": 0.2, "Boundaries/All": "outflow",
        "Source/energy": f"-rho*(T - 1)/(gamma - 1)/{time}"}


def isothermal_plateau():
    """The density between the fan and the shock of a tube with 1 and 1/8, at any speed of sound."""
    rho = np.linspace(0.125, 1, 100001)
    return rho[abs(np.log(rho) + (rho - 0.125) / np.sqrt(0.125 * rho)).argmin()]


@pytest.mark.parametrize("time", [1, 1e-2, pytest.param(1e-3, marks=LONG), 1e-4,
                                  pytest.param(1e-6, marks=LONG), 1e-8])
def test_a_dusty_wave_converges_at_any_stopping_time_in_as_many_steps(tercet, time):
    k, size = 2 * np.pi, 1e-5
    matrix = np.array([[0, -1j * k, 0, 0], [-1j * k, -1 / time, 0, 1 / time],
                       [0, 0, 0, -1j * k], [0, 1 / time, 0, -1 / time]])
    rates, modes = np.linalg.eig(matrix)
    wave = rates.imag.argmin()
    mode = modes[:, wave] / modes[0, wave] * size
    errors = []
    for cells in 64, 128:
        run = tercet(None, dusty(time, cells, 0.5) | IMPLICIT | {
            f"Initial state/{name}": f"{base} + ({a.real:.17g})*cos(2*pi*x)"
                                     f" - ({a.imag:.17g})*sin(2*pi*x)"
            for name, base, a in zip(["rho", "m", "d", "n"], [1, 0, 1, 0], mode)}, csv=True)
        table = run.cells()
        exact = mode[3] * np.exp(1j * k * table["x"] + 0.5 * rates[wave]) * np.sinc(1 / cells)
        errors.append(abs(table["n"] - exact.real).mean())
        assert run.summary["steps"] <= cells // 2 + 1
    assert np.log2(errors[0] / errors[1]) > 1.8 and errors[1] < 1e-3 * size


def test_a_cooled_wave_is_second_order_on_a_stretched_and_refined_mesh(tercet):
    phase = "2*pi*(x + y - 2*t)"
    case = still(2, 24, rho=f"1 + 0.2*sin({phase})", u=1, v=1) | stretched(2) | PATCH | {
        "End time": 0.03, "Source/energy": f"-100*rho*(T^2 - 1/(1 + 0.2*sin({phase}))^2)",
        "Exact solution/Kind": "initial state"}
    assert tercet.study(None, 2, case | blocks(2, 8) | IMPLICIT)["rho_L1_order"][-1] > 1.8


def test_the_cooled_tube_takes_the_waves_steps_and_turns_isothermal(tercet):
    runs = [tercet(None, cooled_tube(time), csv=True) for time in (1, 1e-3, 1e-5, 1e-8)]
    assert max(run.summary["steps"] for run in runs) <= runs[0].summary["steps"] < 500
    for run in runs[2:]:
        table = run.cells()
        plateau = table["rho"][(table["x"] > 0.55) & (table["x"] < 0.7)]
        assert plateau == approx(isothermal_plateau(), rel=0.01)
        assert run.summary["warnings"] == [] and "solved cell by cell" in run.out
    assert "cell by cell" not in runs[0].out


def test_a_tube_of_dusty_gas_moves_as_one_heavy_gas_and_keeps_its_momentum(tercet):
    jump = "if(abs(x - 0.5) < 0.25, 1, 0.125)"
    run = tercet(None, dusty(1e-8, 400, 0.2) | {
        "Initial state/rho": jump, "Initial state/d": f"3*{jump}", "Initial state/m": f"0.4*{jump}",
        "Initial state/n": 0, "Output/Integrals": "both = m + n"}, csv=True)
    table = run.cells()
    assert np.interp(0.82, table["x"], table["rho"]) == approx(isothermal_plateau(), rel=0.01)
    assert abs(table["m"] / table["rho"] - table["n"] / table["d"]).max() < 1e-5
    assert np.ptp(run.history["both_integral"]) < 1e-14 and run.summary["warnings"] == []


def test_quick_friction_leaves_darcys_flow(tercet):
    """The flux -time * rho_x spreads the density by diffusion."""
    time, end = 1e-3, 10
    run = tercet(None, law("rho, m", {"rho": "m", "m": "rho"}, "-1, 1", 64, end) | {
        "Source/m": f"-m/{time}", "Initial state/rho": "sin(2*pi*x)", "Initial state/m": 0})
    height = np.exp(-4 * np.pi**2 * time * end)
    assert run.summary["max"]["rho"] == approx(height, rel=0.01)
    assert run.summary["max"]["m"] == approx(2 * np.pi * time * height, rel=0.01)


@pytest.mark.parametrize("rate", ["if(T > 0.5, 250, 0)", "if(T > 0.5, 1e9, 0)",
                                  "125*(1 + tanh((T - 0.5)/1e-4))", "1e6*max(T - 0.5, 0)"])
def test_cooling_stops_at_its_floor(tercet, rate):
    run = tercet(None, still(p=0.8) | {"Source/energy": f"-rho*{rate}"})
    assert run.summary["min"]["p"] == approx(0.5, rel=0.003) and run.summary["steps"] < 30


@pytest.mark.parametrize("rate", ["1e9*max(T - 1, 0)", "if(T > 1, 1e6, 0)"])
def test_faint_sound_on_a_floor_of_cooling_stays_faint(tercet, rate):
    run = tercet(None, still(cells=64, u="0.01*sin(2*pi*x)") | {
        "Source/energy": f"-rho*{rate}", "Output/Fields": "heat = T"}, csv=True)
    assert run.cells()["heat"] == approx(0.995, abs=0.0051)


def test_a_start_far_from_equilibrium_leaves_no_trace(tercet):
    run = tercet(None, still(cells=64, p="if(x < 0.5, 100, 1)") | {
        "Source/energy": "-1e10*rho*(T - 1)", "End time": 0.1})
    assert run.summary["max"]["u"] < 1e-4


def test_an_isothermal_shock_of_mach_20_is_no_flame(tercet):
    run = tercet(None, cooled_tube(1e-8, 100) | gas(rho=1, p=1, u="if(x < 0.5, 20, -20)") | {
        "End time": 0.05})
    assert run.summary["warnings"] == []


def test_an_explicit_step_over_a_switch_gets_a_warning(tercet):
    run = tercet(None, still(cells=100) | {"Source/energy": "if(T > 0.5, -250*rho, 0)",
                                           "Scheme/Sources": "explicit", "End time": 0.1})
    assert "Source/energy changes abruptly" in run.summary["warnings"][0]


def test_stirred_gas_is_not_cooled_below_its_floor(tercet):
    """It is pressed together everywhere, and so cannot cool by itself."""
    run = tercet(None, still(cells=32, u="-0.3*(x - 0.5)", p=0.51) | {
        "Source/energy": "if(T > 0.5, -1e4*rho, 0)", "Boundaries/All": "outflow", "End time": 0.2,
        "Output/Fields": "heat = T"}, csv=True)
    assert run.cells()["heat"][12:20] == approx(0.5, rel=1e-4)


@pytest.mark.parametrize("dimension, direction", [
    (1, "sign({u})"), (2, "sign({u})"), (2, "{u}/sqrt(u^2 + v^2 + 1e-30)"),
    pytest.param(3, "sign({u})", marks=LONG)])
@pytest.mark.parametrize("pull, speed", [(0, 0), (-9, 0), (11, 1.3)])
def test_dry_friction_holds_gas_unless_the_pull_is_stronger(
        tercet, dimension, direction, pull, speed):
    velocities = dict(zip("uvw"[:dimension], [0.3, 0.01, -0.02]))
    run = tercet(None, still(dimension, 8, p=10, **velocities) | {
        "Equation/Gravity": ", ".join([str(pull)] + ["0"] * (dimension - 1))} | {
        f"Source/momentum_{axis}": "-10*rho*" + direction.format(u=u)
        for axis, u in zip("xyz", velocities)})
    for u, exact in zip(velocities, [speed, 0, 0]):
        assert run.summary["max"][u] == approx(exact, abs=0.003)


def test_friction_along_the_velocity_holds_gas_against_a_slanted_pull(tercet):
    summary = tercet(None, still(2, 8, p=10, u=0.3) | {"Equation/Gravity": "-6, 5"} | {
        f"Source/momentum_{axis}": f"-10*rho*{u}/sqrt(u^2 + v^2 + 1e-30)"
        for axis, u in zip("xy", "uv")}).summary
    assert abs(summary["max"]["u"]) + abs(summary["max"]["v"]) < 1e-8


def test_round_off_in_a_stiff_equilibrium_is_no_cause_for_a_warning(tercet):
    run = tercet(None, still(rho="exp(sin(2*pi*x))", p="exp(sin(2*pi*x))") | {
        "Source/energy": "-1e6*rho*(T - 1)", "End time": 0.1})
    assert run.summary["warnings"] == []


def test_quick_coriolis_forces_turn_the_wind_and_are_not_called_stiff(tercet):
    run = tercet(None, still(2, 8, u=0.1) | {
        "Source/momentum_x": "50*rho*v", "Source/momentum_y": "-50*rho*u"})
    assert [run.summary["max"][u] for u in "uv"] == approx(
        [0.1 * np.cos(50), -0.1 * np.sin(50)], abs=1e-4)
    assert "stiff" not in run.out and run.summary["warnings"] == []


def test_robertsons_kinetics_reach_their_known_state_and_keep_their_sum(tercet):
    """Hairer and Wanner's figures at t = 40."""
    summary = tercet(None, law("a, b, c", {"a": 0}, "0, 0", 4, 40) | {
        "Source/a": "-0.04*a + 1e4*b*c", "Source/b": "0.04*a - 1e4*b*c - 3e7*b^2",
        "Source/c": "3e7*b^2", "Initial state/a": 1, "Initial state/b": 0,
        "Initial state/c": 0}).summary
    values = [summary["max"][name] for name in "abc"]
    assert values == approx([0.7158271, 9.185535e-6, 0.2841637], rel=1e-4)
    assert sum(values) == approx(1, abs=1e-15)


@pytest.mark.parametrize("extra", [{}, PATCH, {"Solid/Shape": "y - 0.2 - 0.3*x"}],
                         ids=["plain", "refined", "solid"])
def test_a_stiffly_cooled_atmosphere_rests_on_its_background(tercet, extra):
    air = {"rho": "exp(-y)", "p": "exp(-y)"}
    run = tercet(None, still(2, 16, **air) | blocks(2, 8) | extra | {
        "Boundaries/All": "wall", "Equation/Gravity": "0, -1", "End time": 0.3,
        "Source/energy": "-1e7*rho*(T - 1)"} | {f"Background state/{k}": v for k, v in air.items()})
    assert "cell by cell" in run.out and np.abs(run.history["v_max"]).max() < 1e-13


def test_gas_is_cooled_right_up_to_a_solid(tercet):
    run = tercet(None, still(2, 24, u=0.5, p=3) | {
        "Solid/Shape": "(x - 0.5)^2 + (y - 0.47)^2 - 0.04", "End time": 0.2,
        "Source/energy": "-1e7*rho*(T - 1)", "Output/Fields": "heat = T"}, csv=True)
    assert run.cells()["heat"] == approx(1, abs=1e-4)
    assert np.ptp(run.history["rho_integral"]) < 1e-14


def test_a_source_that_empties_the_gas_stops_the_run_at_that_time(tercet):
    run = tercet(None, still() | {"Source/energy": "-25 - 1e3*rho*u^2"} | IMPLICIT, status=1)
    assert "cannot go on at t = 0.1" in run.err or "cannot go on at t = 0.0999" in run.err


FLAME = box(1, 100) | gas(
    rho="if(x < 0.1, R, 1)", u="if(x < 0.1, D*(1 - 1/R), 0)", p="if(x < 0.1, P, 1)",
    fuel="x > 0.1") | {
    "Definitions": "D = sqrt(13.4) + sqrt(12); P = (1 + D^2)/2.4; R = 2.4*P/(1.4*P + 1);"
                   "burn = if(T > 2, 1e4*rho*fuel, 0)",
    "End time": 0.03, "Equation/Tracers": "fuel", "Boundaries/All": "outflow",
    "Source/energy": "25*burn", "Source/rho_fuel": "-burn"}
BISTABLE = box(1, 100) | {
    "End time": 0.3, "Equation/Name": "advection", "Equation/Velocity": 1,
    "Boundaries/All": "outflow", "Initial state/u": "x < 0.3",
    "Source/u": "-1e4*u*(u - 1)*(u - 0.5)"}


@pytest.mark.parametrize("case, name", [
    (FLAME, "fuel"), (BISTABLE, "u"), (FLAME | {"Scheme/Sources": "explicit"}, "fuel"),
    (BISTABLE | {"Source/u": "1e3*u*(1 - u)"}, "u"),
    (BISTABLE | {"Source/u": "if(u > 0.1, 1e4*(1 - u), 0)"}, "u")])
def test_a_front_that_is_not_resolved_gets_a_warning_and_keeps_its_range(tercet, case, name):
    run = tercet(None, case)
    assert any("is not resolved at the front" in text for text in run.summary["warnings"])
    assert run.history[f"{name}_min"].min() > -1e-6 and run.history[f"{name}_max"].max() < 1 + 1e-5


def test_refinement_follows_a_flame_and_gives_it_its_speed(tercet):
    run = tercet(None, FLAME | {"Refinement/Levels": 5}, csv=True)
    table = run.cells()
    front = table[table["fuel"] < 0.5][-1]
    assert front["x"] == approx(0.1 + 0.03 * (np.sqrt(13.4) + np.sqrt(12)), abs=0.003)
    assert front["level"] == 5 and run.summary["warnings"] == []


@pytest.mark.parametrize("treatment", ["implicit", pytest.param("auto", marks=LONG)])
def test_a_resolved_detonation_keeps_its_profile_and_speed(tercet, tmp_path, treatment):
    """Zeldovich, von Neumann and Döring's steady wave, overdriven so that it is stable."""
    gamma, heat, activation, rate = 1.2, 50, 10, 3.124
    a = (gamma**2 - 1) * heat / 2
    speed = np.sqrt(1.5) * (np.sqrt(gamma + a) + np.sqrt(a))
    fuel = np.exp(-np.linspace(0, 25, 20001))
    middle = gamma * (1 + speed**2) / ((gamma + 1) * speed**2)
    volume = middle - np.sqrt(middle**2 - 2 * (gamma - 1) / ((gamma + 1) * speed**2) * (
        gamma / (gamma - 1) + speed**2 / 2 + heat * (1 - fuel)))
    p = 1 + speed**2 * (1 - volume)
    lengths = speed * volume / (rate * np.exp(-activation / (p * volume))) * 25 / 20000
    x = -np.concatenate([[0], np.cumsum(lengths[1:] + lengths[:-1]) / 2])
    np.savetxt(tmp_path / "wave.csv", np.transpose([x, volume, p, fuel]), delimiter=",",
               header="x,volume,p,fuel")

    end = 2
    table = tercet(None, box(1, 1280, -12, 20) | gas(
        rho="1/V", u=f"{speed}*(1 - V)", p="if(x < 0, P(x), 1)", fuel="if(x < 0, Y(x), 1)") | {
        "Tables": "W = wave.csv[x, volume]; P = wave.csv[x, p]; Y = wave.csv[x, fuel]",
        "Definitions": f"V = if(x < 0, W(x), 1); burn = {rate}*rho*fuel*exp(-{activation}/T)",
        "Equation/Gamma": gamma, "Equation/Tracers": "fuel", "Boundaries/All": "outflow",
        "Source/energy": f"{heat}*burn", "Source/rho_fuel": "-burn", "End time": end,
        "Scheme/Sources": treatment}, csv=True).cells()
    front = table["x"][table["p"] > p[0] / 2].max() + 0.0125
    assert front == approx(speed * end, rel=0.005)
    behind = table[(table["x"] > front - 6) & (table["x"] < front - 0.3)]
    for name, exact in ("p", p), ("fuel", fuel):
        miss = behind[name] - np.interp(speed * end - behind["x"], -x, exact)
        assert abs(miss).max() < 0.01 * exact.max(), name


def test_a_decay_into_underflow_is_no_jump(tercet):
    summary = tercet(None, box(1, 16) | advection(0.01, "1e-290*(1 + x)") | {
        "End time": 1, "Boundaries/All": "periodic", "Source/u": "-100*u",
        "Scheme/Sources": "explicit"}).summary
    assert summary["max"]["u"] < 1e-320 and summary["warnings"] == []
