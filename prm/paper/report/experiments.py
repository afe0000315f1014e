"""The paper's section 4. Each experiment yields the paragraphs of its part of the report."""

from dataclasses import dataclass
from typing import Callable, Iterator

import published
from enstrophy import Window, enstrophy
from program import Keys, Program, Run
from tables import error_table, picture_table, table

RIVALS = ("H3Lc", "WENO-Z3")


@dataclass
class Size:
    line_meshes: int
    plane_cells: list[int]
    vortex_meshes: int
    double_mach_levels: tuple[int, int]
    four_shocks_cells: list[int]


SIZES = {"tiny": Size(2, [30], 1, (0, 0), [64]),
         "quick": Size(6, [5, 10, 20, 30, 50], 4, (1, 2), [256, 512]),
         "full": Size(6, [5, 10, 20, 30, 50], 6, (4, 5), [1024, 2048])}


def doubled(cells: int, meshes: int) -> list[int]:
    return [cells << mesh for mesh in range(meshes)]


def square(cells: int) -> Keys:
    return {"Mesh/Cells": f"{cells},{cells}"}


def using(reconstruction: str) -> Keys:
    return {"Scheme/Reconstruction": reconstruction}


def advection_1d(tercet: Program, size: Size) -> Iterator[str]:
    yield "## Advection on non-uniform 1D grids"
    for caption, case, paper in [("Table 1a: the wavy grid.", "advection-1d", published.TABLE_1A),
                                 ("Table 1b: a random grid, which is not the paper's.",
                                  "advection-1d-random", published.TABLE_1B)]:
        run = Run(case, f"paper/{case}", {})
        errors = {"L1": tercet.study(run, size.line_meshes, "u_L1"),
                  "Linf": tercet.studied(run, "u_Linf")}
        yield caption
        yield error_table(doubled(25, size.line_meshes), errors, paper)

    pictures = {}
    for name in ("H3Lc", "WENO-JS3"):
        run = Run(f"advection-1d-{name}", "paper/advection-1d", using(name))
        tercet.solve(run)
        pictures[f"{name}, 25 cells"] = tercet.draw(run, "curve", range="-1.05,1.05", width=900)
    yield picture_table(pictures)


def advection_2d(tercet: Program, size: Size) -> Iterator[str]:
    def on(case: str, cells: int) -> Run:
        return Run(f"{case}-{cells}", f"paper/{case}", square(cells))

    area = 4
    errors = {name: [area * tercet.solve(on(case, cells))["errors"]["u"]["L1"]
                     for cells in size.plane_cells]
              for name, case in [("Along x", "advection-2d-along-x"), ("Diagonal", "advection-2d")]}
    rows = [SIZES["full"].plane_cells.index(cells) for cells in size.plane_cells]
    yield "## Advection on a stretched 2D mesh"
    yield "Table 2: L1 errors, as integrals over the domain, which are 4 times Tercet's means."
    yield error_table(size.plane_cells, errors, {
        name: [values[row] for row in rows] for name, values in published.TABLE_2.items()})
    yield picture_table({"The solution on its 30 × 30 mesh": tercet.draw(
        on("advection-2d", 30), "mesh", cell_outlines="true", width=900)})


def vortex(tercet: Program, size: Size) -> Iterator[str]:
    errors = {name: tercet.study(
        Run(f"vortex-{name}", "paper/vortex", square(64) | using(name), is_large=True),
        size.vortex_meshes, "rho_L1") for name in RIVALS}
    yield "## The vortex"
    yield "Table 3: L1 errors of the density."
    yield error_table(doubled(64, size.vortex_meshes), errors, published.TABLE_3)


def compare(tercet: Program, runs: list[Run], window: Window) -> str:
    """Solves each rival's run, and tabulates its effort and its enstrophy in the window."""
    efforts, enstrophies = [], []
    for run in runs:
        efforts.append(tercet.solve(run)["cell_steps"])
        cells = tercet.cells(run)
        enstrophies.append(enstrophy(cells, window))
        cells.unlink()
    return table([["Reconstruction", *RIVALS],
                  ["Cell-steps, millions", *(f"{1e-6 * effort:.0f}" for effort in efforts)],
                  ["Enstrophy", *(f"{value:.4g}" for value in enstrophies)],
                  ["Share of H3Lc's", *(f"{value / enstrophies[0]:.2f}" for value in enstrophies)]])


def double_mach_on(tercet: Program, case: str, levels: int) -> Iterator[str]:
    window = (2.15, 2.85, 0.0, 0.5)
    runs = [Run(f"double-mach-{levels}-{name}", case, using(name) | {"Refinement/Levels": levels},
                is_large=True) for name in RIVALS]
    yield f"## The double Mach reflection, levels 3–{3 + levels}"
    yield compare(tercet, runs, window)
    for name, run in zip(RIVALS, runs):
        yield picture_table({name: tercet.draw(run, "whole", range="1,24", width=2400)})
    yield picture_table({name: tercet.draw(
        run, "close", window=",".join(map(str, window)), range="5,17", block_outlines="false",
        width=1300) for name, run in zip(RIVALS, runs)})


def double_mach(tercet: Program, size: Size) -> Iterator[str]:
    return double_mach_on(tercet, "paper/double-mach", size.double_mach_levels[0])


def double_mach_fine(tercet: Program, size: Size) -> Iterator[str]:
    return double_mach_on(tercet, "paper/double-mach-fine", size.double_mach_levels[1])


def four_shocks(tercet: Program, size: Size) -> Iterator[str]:
    for cells in size.four_shocks_cells:
        runs = [Run(f"four-shocks-{cells}-{name}", "paper/four-shocks", square(cells) | using(name),
                    is_large=True) for name in RIVALS]
        yield f"## Four shocks on {cells}² cells"
        yield compare(tercet, runs, (0.0, 0.6, 0.0, 0.6))
        yield picture_table({name: tercet.draw(
            run, "density", window="0.2,0.55,0.2,0.55", range="0.1,1.8", width=1100)
            for name, run in zip(RIVALS, runs)})


def departures(tercet: Program, size: Size) -> Iterator[str]:
    def line(name: str, case: str, keys: Keys) -> list[float]:
        return tercet.study(Run(name, f"paper/{case}", keys), size.line_meshes, "u_L1")

    yield "## Departures from the printed formulas"
    yield "L1 errors in 1D with the limiter as printed, and with α as printed."
    yield error_table(doubled(25, size.line_meshes), {
        "Printed limiter, wavy": line("printed-wavy", "advection-1d", using("H3Lc-printed")),
        "Printed limiter, random":
            line("printed-random", "advection-1d-random", using("H3Lc-printed")),
        "α = 4π², wavy": line("printed-alpha", "advection-1d", {"Scheme/Alpha": "4*pi^2"})})

    meshes = min(size.line_meshes, 4)
    yield "L1 errors of Burgers' equation on a stretched 2D mesh."
    yield error_table(doubled(50, meshes), {name: tercet.study(
        Run(f"order-fix-{fix}", "examples/burgers-2d",
            square(50) | {"Scheme/Variant": "paper", "Scheme/Order fix": fix}),
        meshes, "u_L1") for name, fix in [("With the order-fix", "true"), ("Without", "false")]})


EXPERIMENTS: dict[str, Callable[[Program, Size], Iterator[str]]] = {
    experiment.__name__.replace("_", "-"): experiment for experiment in (
        advection_1d, advection_2d, vortex, double_mach, double_mach_fine, four_shocks, departures)}
