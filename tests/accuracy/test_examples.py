"""The examples that no other file measures, each on a small mesh, beside theory or a paper."""

import numpy as np
import pytest
from pytest import approx

from conftest import read_table

LONG = pytest.mark.long


@pytest.fixture
def example(tercet):
    """Runs an example, which must end without a warning."""
    def run(name, cells, settings=None):
        result = tercet(name, {"Mesh/Cells": cells, "Mesh/Cells per block": "auto"}
                        | (settings or {}), csv=True)
        assert result.summary["warnings"] == []
        return result
    return run


def last_line(run):
    return read_table(sorted(run.folder.glob("line-1-*.csv"))[-1])


def last_crossing(position, values, level):
    i = np.nonzero(np.diff(values > level))[0][-1]
    return position[i] + (level - values[i]) / (values[i + 1] - values[i]) * (
        position[i + 1] - position[i])


def root(function, low, high):
    """By bisection, for each entry if the ends are arrays."""
    for _ in range(50):
        middle = (low + high) / 2
        is_above = np.sign(function(middle)) == np.sign(function(low))
        low, high = np.where(is_above, middle, low), np.where(is_above, high, middle)
    return low


def time_integral(history, name):
    values = history[name]
    return np.sum(np.diff(history["time"]) * (values[1:] + values[:-1]) / 2)


@pytest.mark.parametrize("cells, front_error, theta_error", [
    ("64, 16", 0.12, 0.35), pytest.param("128, 32", 0.05, 0.13, marks=LONG)])
def test_strakas_density_current_has_the_front_and_the_cold_of_the_reference(
        example, cells, front_error, theta_error):
    """Straka et al., Int. J. Numer. Methods Fluids 17, 1993, on cells of 25 m."""
    table = example("straka", cells).cells()
    ground = table[table["y"] == table["y"][0]]
    assert last_crossing(ground["x"], ground["theta"], -1) == approx(15537, rel=front_error)
    assert table["theta"].min() == approx(-9.77, rel=theta_error)


@pytest.mark.parametrize("reynolds, cells, end, error", [
    (100, "16, 16", 10, 0.025), pytest.param(400, "32, 32", 25, 0.04, marks=LONG)])
def test_the_cavity_has_ghias_velocities_on_its_centre_line(example, reynolds, cells, end, error):
    """Ghia, Ghia and Shin, J. Comput. Phys. 48, 1982, table I."""
    heights = [0.1016, 0.1719, 0.2813, 0.4531, 0.6172, 0.7344, 0.8516]
    published = {100: [-0.06434, -0.10150, -0.15662, -0.21090, -0.13641, 0.00332, 0.23151],
                 400: [-0.14612, -0.24299, -0.32726, -0.17119, 0.02135, 0.16256, 0.29093]}
    line = last_line(example("cavity", cells, {"End time": end} | (
        {} if reynolds == 400 else {"Equation/Viscosity": 1 / reynolds})))
    assert np.interp(heights, line["y"], line["u"]) == approx(published[reynolds], abs=error)


def test_the_forward_step_bears_the_pitot_pressure_of_mach_3(example):
    table = example("forward-step", "90, 30").cells()
    floor = table[(table["y"] == table["y"][0]) & (table["x"] < 0.6)]
    pitot = (1.2 * 9)**3.5 * (6 / (7 * 9 - 1))**2.5
    assert floor["p"][-1] == approx(pitot, rel=0.02)


def test_diffraction_leaves_a_prandtl_meyer_fan_at_the_corner(example):
    """The stream behind the shock is supersonic. Far from the corner the shock goes on as it is."""
    run = example("diffraction", "64, 96", {
        "Refinement/Levels": 1, "Output/Lines": "-0.2, 0.6, 0.6, 0.6",
        "Output/Probes": "0.06, 0.06; 0.08, 0.03; 0.08, 0"})
    line = last_line(run)
    shock = 2.4
    pressure = (7 * shock**2 - 1) / 6
    assert last_crossing(line["x"], line["p"], (1 + pressure) / 2) == approx(
        -0.05 + 0.25 * shock, abs=0.005)

    def ray(mach):
        """The angle of the fan's ray that has this Mach number, up to a constant."""
        return -np.sqrt(6) * np.arctan(np.sqrt((mach**2 - 1) / 6))

    behind = 5 * (shock**2 - 1) / np.sqrt((7 * shock**2 - 1) * (shock**2 + 5))
    probes = read_table(run.folder / "probes.csv")[-3:]
    turn = np.arctan2(probes["y"], probes["x"]) - np.arcsin(1 / behind)
    mach = root(lambda m: ray(m) - ray(behind) - turn, behind, 5)
    assert probes["p"] == approx(pressure * ((5 + behind**2) / (5 + mach**2))**3.5, rel=0.03)


def test_kelvin_helmholtz_grows_as_the_linearised_equations_say(example):
    """The reference follows one wave along x, with Fourier modes along y."""
    n, k, end = 128, 4 * np.pi, 0.5
    y = np.arange(n) / n
    inside = (1 + np.tanh((0.25 - abs(y - 0.5)) / 0.02)) / 2
    rho, wind = 1 + inside, inside - 0.5

    def ddy(values):
        return np.fft.ifft(2j * np.pi * np.fft.fftfreq(n, 1 / n) * np.fft.fft(values))

    def rate(state):
        u, v, p = state
        return -1j * k * wind * state - np.array([
            v * ddy(wind) + 1j * k * p / rho, ddy(p) / rho, 1.4 * 2.5 * (1j * k * u + ddy(v))])

    state, dt = np.outer([0, 0.01, 0], np.ones(n)), end / 500
    for _ in range(500):
        state = state + dt * rate(state + dt / 2 * rate(state + dt / 3 * rate(state)))

    table = example("kelvin-helmholtz", "96, 192", {"End time": end}).cells()
    assert np.std(table["v"]) == approx(np.sqrt(np.mean(abs(state[1])**2) / 2), rel=0.02)


def test_rayleigh_taylor_grows_at_the_linear_rate(example):
    """A flat interface that is set moving rises as sinh(rate t)."""
    history = example("rayleigh-taylor", "32, 96", {
        "End time": 3, "Refinement/Levels": 0,
        "Output/Integrals": "wave = rho*cos(4*pi*x)"}).history
    half, whole = np.interp([1.5, 3], history["time"], history["wave_integral"])
    atwood = 1 / 3
    assert np.arccosh(whole / half / 2) / 1.5 == approx(np.sqrt(atwood * 0.1 * 4 * np.pi), rel=0.07)


def test_viscous_shear_loses_the_dyes_variance_by_its_diffusivity(example):
    history = example("viscous-shear", "32, 128", {
        "End time": 0.6, "Output/Integrals":
        "variance = rho*dye^2/2; mixing = 2e-4*rho*(ddx(dye)^2 + ddy(dye)^2)"}).history
    variance = history["variance_integral"]
    assert variance[0] - variance[-1] == approx(time_integral(history, "mixing_integral"), rel=0.05)


def test_the_taylor_green_vortex_first_decays_as_its_one_wave_number_says(example):
    """The loss of energy is 6 nu times the energy, and then grows by 5 t^2/48."""
    def loss(viscosity):
        kinetic = example("taylor-green", "16, 16, 16", {
            "End time": 0.5, "Equation/Viscosity": viscosity}).history["kinetic_integral"]
        return np.log(kinetic[0] / kinetic[-1])

    # The second is the scheme's own on so few cells.
    assert loss(0.02) - loss(0) == approx(6 * 0.02 * 0.5, rel=0.05)


@LONG
def test_the_vortex_street_has_williamsons_strouhal_number(example):
    history = example("vortex-street", "96, 56", {"End time": 45}).history
    time, lift = history["time"], history["force_y"]
    rises = time[1:][(lift[:-1] < 0) & (lift[1:] >= 0)]
    assert 1 / (rises[-1] - rises[-2]) == approx(0.164, rel=0.08)


@LONG
def test_the_aerofoils_nose_bears_the_stagnation_pressure(tercet):
    run = tercet("aerofoil", {
        "Mesh/Lower corner": "-2, -2", "Mesh/Upper corner": "2, 2", "Refinement/Levels": 4,
        "Steady/Tolerance": 0.1, "Refinement/Threshold": "none"})
    surface = read_table(run.folder / "surface-0001.csv")
    assert surface["cp"].max() == approx(((1 + 0.2 * 0.64)**3.5 - 1) / 0.448, rel=0.1)


def test_the_ground_among_the_buildings_first_bears_the_air(tercet):
    summary = tercet("buildings", {"Mesh/Cells": "40, 36, 20", "End time": 0,
                                   "Initial state/p": "air"}).summary
    assert summary["force_z"] == approx(-101325 * 40 * 36, rel=1e-9)
    assert abs(summary["force_x"]) < 1e-9 * abs(summary["force_z"])


def test_the_shock_enters_the_bubble_as_in_a_riemann_problem(example):
    """That holds at the first instant. The curved shock then weakens."""
    def fan(p):
        return 1.25 * np.sqrt(1.4) + 5 * np.sqrt(1.4 * 4.5 * 3 / 8) * (1 - (p / 4.5)**(1 / 7))

    def shock(p):
        return (p - 1) / np.sqrt(0.1 * (1.2 * p + 0.2))

    pressure = root(lambda p: fan(p) - shock(p), 1, 4.5)
    arrival, span = 0.1 / (2 * np.sqrt(1.4)), 0.02
    line = last_line(example("shock-bubble", "80, 24", {
        "End time": arrival + span, "Output/Lines": "0, 0, 0.6, 0"}))
    speed = (last_crossing(line["x"], line["p"], (1 + pressure) / 2) - 0.2) / span
    assert speed == approx((pressure - 1) / (0.1 * shock(pressure)), rel=0.08)


def test_the_light_jets_head_advances_nearly_as_the_ram_pressures_allow(example):
    """They balance if rho_jet (u_jet - speed)^2 = rho speed^2. A head that widens is slower."""
    line = last_line(example("jet", "96, 32", {"End time": 2, "Output/Lines": "0, 0, 12, 0"}))
    speed = last_crossing(line["x"], line["dye"], 0.5) / 2
    assert 0.8 < speed / (3 * np.sqrt(10) / (1 + np.sqrt(10))) < 1


def test_the_late_jet_brings_the_mass_and_momentum_of_its_slot_since_it_opened(example):
    summary = example("late-jet", "32, 24", {
        "Mesh/Cells per block": "8, 8", "End time": 0.06}).summary
    gains = [summary["integrals"][name] - summary["initial_integrals"][name]
             for name in ("rho", "momentum_x")]
    assert gains == approx(5 * 10 * 6 / 256 * 0.05 * np.array([1, 10]), rel=0.002)


def test_the_gentle_jet_brings_its_smoke_and_leaves_the_room_at_its_pressure(example):
    run = example("gentle-jet", "64, 24")
    assert run.summary["integrals"]["rho_smoke"] == approx(0.3 * np.pi * 0.125**2 * 9, rel=0.02)
    table = run.cells()
    assert np.average(table["p"], weights=table["y"]) == approx(1, abs=0.01 * 0.3**2)


def test_the_river_is_critical_on_its_weir_and_jumps_between_conjugate_depths(example):
    g, q = 9.81, 0.18
    critical = (q**2 / g)**(1 / 3)

    def head(h):
        return h + q**2 / (2 * g * h**2)

    def depth(x, total_head, limit):
        """The one between the critical depth and `limit`."""
        bed = 0.2 * np.exp(-(x - 10)**2 / 2)
        return root(lambda h: head(h) + bed - total_head, critical, limit)

    def thrust(h):
        return q**2 / h + g * h**2 / 2

    upstream = 0.2 + head(critical)
    jump = root(
        lambda x: thrust(depth(x, upstream, 0.01)) - thrust(depth(x, head(0.33), 1)), 11, 13)
    table = example("river", 200).cells()
    assert table["h"][table["x"] < 5] == approx(float(depth(0, upstream, 1)), rel=1e-4)
    assert last_crossing(table["x"], table["h"], critical) == approx(jump, abs=25 / 200)


def test_the_traffic_jam_passes_the_capacity_of_the_road_works(example):
    """The flow 100 c (1 - c) is 50/4 in the jam, whose tail is a shock."""
    run = example("traffic-jam", 400, {"Output/Interval": 0.05})
    jam = (1 + np.sqrt(0.5)) / 2
    roads = [table[table["x"] < 6] for table in (run.cells(1), run.cells(2))]
    early, late = (last_crossing(road["x"], road["cars"], (0.3 + jam) / 2) for road in roads)
    assert np.interp(5.5, roads[1]["x"], roads[1]["cars"]) == approx(jam, rel=0.001)
    assert (late - early) / 0.05 == approx(100 * (1 - 0.3 - jam), rel=0.01)


def test_brio_and_wus_fast_rarefaction_is_a_simple_wave(example):
    """Its states follow the fast eigenvector from the left state, along the isentrope p = rho^2."""
    rho, u, by, step = 1, 0, 1, -1e-4
    while rho > 0.8:
        sound, alfven = 2 * rho, 0.75**2 / rho
        total = sound + alfven + by**2 / rho
        fast = np.sqrt((total + np.sqrt(total**2 - 4 * sound * alfven)) / 2)
        u -= fast / rho * step
        by += by / rho * fast**2 / (fast**2 - alfven) * step
        rho += step
    table = example("brio-wu", 800).cells()
    state = [np.interp(0.5 + 0.1 * (u - fast), table["x"], table[name])
             for name in ("rho", "mx", "by")]
    assert state == approx([rho, rho * u, by], abs=0.005)


def test_sound_returns_from_the_steel_as_its_impedance_says(example):
    """A plane pulse goes straight down in place of the ring."""
    shape = "1e3*exp(-((y + 0.15)/0.04)^2)"
    table = example("two-media", "4, 560", {
        "Mesh/Lower corner": "-0.8, -0.6", "Mesh/Upper corner": "-0.4, 0.8", "End time": 2e-4,
        "Initial state/e": f"{shape}/K", "Initial state/my": f"-{shape}/c"}).cells()
    steel, water = 7800 * 5900, 1000 * 1480
    assert table["pressure"].max() == approx(1e3 * (steel - water) / (steel + water), rel=0.02)


def test_the_detonation_runs_near_the_speed_of_chapman_and_jouguet_and_is_not_plane(example):
    run = example("detonation", "96, 16", {
        "Refinement/Levels": 0, "Mesh/Upper corner": "10, 10", "Output/Interval": 15})
    early, late = (table["x"][table["p"] > 5].max() for table in (run.cells(-2), run.cells(-1)))
    assert abs(late - early) / 15 < 0.03 * (np.sqrt(12.2) + np.sqrt(11))
    assert abs(run.cells()["v"]).max() > 0.3


def test_orszag_and_tangs_vortex_keeps_its_symmetry_and_its_divergence_small(example):
    run = example("orszag-tang", "48, 48")
    rho = run.cells()["rho"]
    assert rho == approx(rho[::-1], rel=1e-8)
    assert run.history["error_integral"][-1] < 0.05 * run.history["twist_integral"][-1]
