"""Measures Tercet's speed, memory and communication. Run it on an otherwise idle machine."""

import argparse
import json
import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, Callable

HERE = Path(__file__).resolve().parent
VORTEX = HERE / "../../prm/paper/vortex.prm"
DOUBLE_MACH = HERE / "../../prm/paper/double-mach.prm"
CYLINDER = HERE / "../../prm/examples/cylinder.prm"
SCALAR = HERE / "../../prm/paper/advection-2d.prm"
STRAKA = HERE / "../../prm/examples/straka.prm"
TAYLOR_GREEN = HERE / "../../prm/examples/taylor-green.prm"
STIRRED = HERE / "stirred-box.prm"
WAVE = HERE / "wave-3d.prm"
DUCT = ["Boundaries/Left=inlet", "Boundaries/Right=outlet", "Boundary state/rho=1",
        "Boundary state/u=0.5", "Boundary state/p=1"]
QUIET = ["Output/Formats=none", "Exact solution/Kind=none", "Scheme/Variant=local",
         "Scheme/Alpha=auto"]

Figures = dict[str, float]


def output_of(*words: object) -> str:
    return subprocess.run([str(word) for word in words], check=True, text=True,
                          stdout=subprocess.PIPE).stdout


def seconds_of(*words: object) -> float:
    start = time.perf_counter()
    output_of(*words)
    return time.perf_counter() - start


def speed(summary: Any) -> float:
    return float(1e-6 * summary["cell_steps"] / summary["step_seconds"])


def square(cells: int, steps: int) -> list[str]:
    """Settings for about so many steps of the vortex."""
    return [f"Mesh/Cells={cells},{cells}", f"End time={4.66 * steps / cells}"]


def tracers(count: int) -> list[str]:
    names = "abcd"[:count]
    return ["Equation/Tracers=" + ",".join(names),
            *(f"Initial state/{name}=0.5 + 0.1*sin(2*pi*x + {k})*sin(2*pi*y)"
              for k, name in enumerate(names))]


class Benchmarks:
    """Each public method takes one set of measurements, so that a ratio's terms lie close."""

    def __init__(self, build: Path, scratch: str):
        self.program = build / "tercet"
        self.tools = build / "tests/benchmarks"
        self.scratch = scratch

    def _folder(self) -> str:
        return tempfile.mkdtemp(dir=self.scratch)

    def _run(self, case: Path, *settings: str, ranks: int = 1) -> Any:
        with tempfile.TemporaryDirectory(dir=self.scratch) as folder:
            keys = [*QUIET, *settings, f"Output/Directory={folder}"]
            output_of(*(["mpirun", "-np", ranks] if ranks > 1 else []), self.program, case,
                      *(word for key in keys for word in ("--set", key)))
            return json.loads(Path(folder, "summary.json").read_text())

    def _probe(self, number: str, steps: int, case: Path, *settings: str, ranks: int = 1) -> Any:
        return json.loads(output_of(
            "mpirun", "--oversubscribe", "-np", ranks, self.tools / "benchmark_probe", number,
            steps, case, *QUIET, *settings, f"Output/Directory={self._folder()}"))

    def _guard(self, kind: str, turns: int, case: Path, *settings: str) -> float:
        ratio = output_of(self.tools / "benchmark_guards", kind, turns, case, *QUIET, *settings)
        return 100 * (float(ratio) - 1)

    def _costs(self, turns: int, case: Path, plain: list[str],
               changes: dict[str, list[str]]) -> Figures:
        ratios = output_of(self.tools / "benchmark_costs", turns, case, ";".join(QUIET + plain),
                           *(";".join(keys) for keys in changes.values()))
        return dict(zip(changes, map(float, ratios.split())))

    def terms(self) -> Figures:
        """A cell-step's seconds over those of plain gas."""
        def terms_in(dimension: int, pressure: str) -> dict[str, list[str]]:
            changes = {
                "gravity": ["Equation/Gravity=" + "0," * (dimension - 1) + "-0.1"],
                "one tracer": tracers(1), "four tracers": tracers(4),
                "three species": ["Equation/Tracers=a,b,c", "Initial state/a=sin(6*x)^2",
                                  "Initial state/b=(cos(6*x)*sin(6*y))^2",
                                  "Initial state/c=(cos(6*x)*cos(6*y))^2"],
                "HLLC-LM": ["Scheme/Flux=HLLC-LM"],
                "a background": ["Background state/rho=1", f"Background state/p={pressure}"],
                "a source": [f"Source/energy=0.1*({pressure} - p)"],
                "a stiff source": [f"Source/energy=1e6*({pressure}*rho - p)"],
                "viscosity": ["Equation/Viscosity=1e-5"],
                "a viscosity of T": ["Equation/Viscosity=1e-5*sqrt(T)"],
                "three records": ["Output/Maxima=peak=p", "Output/Time integrals=push=p-1",
                                  f"Output/Arrivals=hit=p>1.02*{pressure}"]}
            return {f"{dimension}D with {name}": keys for name, keys in changes.items()}

        cube = ["Mesh/Cells=64,64,64", "Mesh/Upper corner=2*pi,2*pi,2*pi",
                "Boundaries/All=periodic", "Equation/Viscosity=0"]
        radius = {"2D with a radius": ["Mesh/Geometry=cylindrical"]}
        return (self._costs(15, STIRRED, [], terms_in(2, "1") | radius)
                | self._costs(5, TAYLOR_GREEN, cube, terms_in(3, "100/gamma")))

    def water(self) -> Figures:
        """A cell-step's seconds over those of plain gas."""
        wet = ["Equation/Name=shallow water", "Equation/Gravity=1.4", "Initial state/rho=",
               "Initial state/p=", "Initial state/surface=1+s", "Equation/Bed=0.1*sin(2*pi*(x+y))"]
        return self._costs(31, STIRRED, [], {
            "water": wet, "with friction": [*wet, "Equation/Manning=0.02"],
            "among islands": [*wet, "Equation/Bed=1.5*sin(2*pi*x)*sin(2*pi*y)"],
            "a pond on dry land": [*wet, "Equation/Bed=20*(x^2+(y-1)^2)"]})

    def interfaces(self) -> Figures:
        """Sound's cell-step with a round body of another medium, over that in a smooth medium."""
        figures: Figures = {}
        for dimension, cells in (2, 256), (3, 48):
            axes = "xyz"[:dimension]
            law = [f"Dimension={dimension}", "Equation/Name=formulas", "End time=9",
                   "Equation/Variables=e," + ",".join(f"m{a}" for a in axes),
                   "Boundaries/All=periodic", "Initial state/e=cos(pi*x)*cos(pi*y)"]
            law += [f"Mesh/{key}=" + ",".join([str(value)] * dimension) for key, value in (
                ("Lower corner", -1), ("Upper corner", 1), ("Cells", cells))]
            for a in axes:
                law += [f"{a.upper()} flux/e=m{a}/K", f"{a.upper()} flux/m{a}=K*e",
                        f"Equation/{a.upper()} speeds=-1,1", f"Initial state/m{a}=0"]
            squared = "+".join(f"{a}^2" for a in axes)
            with tempfile.NamedTemporaryFile("w", suffix=".prm", dir=self.scratch) as case:
                case.writelines(f"set {key}\n" for key in law)
                case.flush()
                figures |= self._costs(5, Path(case.name), [f"Definitions=K=1+{squared}"], {
                    f"{dimension}D with an interface": [f"Definitions=K=if({squared}<0.3,1,9)"]})
        return figures

    def straka(self) -> Figures:
        # Without gravity the gas moves everywhere, and so skips no flux.
        with tempfile.NamedTemporaryFile("w", suffix=".prm", dir=self.scratch) as plain:
            plain.write(re.sub(r"subsection Background state.*?\nend", "", STRAKA.read_text(),
                               flags=re.DOTALL))
            plain.flush()
            bare = self._run(Path(plain.name), "End time=20", "Equation/Gravity=0,0",
                             "Equation/Viscosity=0", "Equation/Prandtl=0.72", "Scheme/Flux=auto")
        return {"straka.prm over plain gas": speed(bare) / speed(self._run(STRAKA, "End time=20"))}

    def background(self) -> Figures:
        def bytes_a_cell(*keys: str) -> float:
            small, large = (self._run(STIRRED, f"Mesh/Cells={n},{n}", "End time=1e-4", *keys)
                            for n in (512, 1536))
            return float((large["peak_bytes"] - small["peak_bytes"])
                         / (large["cells"] - small["cells"]))

        plain = bytes_a_cell()
        return {f"Memory with a background {name}, over plain gas":
                bytes_a_cell(f"Background state/rho={rho}", "Background state/p=1") / plain
                for name, rho in [("in layers", "y"), ("at rest", "y + x*y^2*(1 - x)")]}

    def vortex(self) -> Figures:
        even = speed(self._run(VORTEX, *square(512, 200)))
        stretched = speed(self._run(VORTEX, *square(512, 150), "Mesh/X map=x - 0.5*sin(pi*x/7)",
                                    "Mesh/Y map=y - 0.5*sin(pi*y/7)"))
        scalar = 1e-6 * self._probe("scalars", 20, VORTEX, *square(512, 200))["speed"]
        return {"2D Euler, 512², million cell-steps a second": even,
                "  on scalars": scalar, "  packs over scalars": even / scalar,
                "Stretched over uniform mesh": stretched / even}

    def guards(self) -> Figures:
        return {"Idle guards of positivity, per cent":
                self._guard("positivity", 11, VORTEX, *square(512, 400))}

    def watch(self) -> Figures:
        dye = ["Equation/Tracers=dye", "Initial state/dye=sin(x)"]
        return {"The watch over a gas between open sides, per cent":
                self._guard("watch", 101, VORTEX, *square(128, 4000), *DUCT),
                "  with a tracer": self._guard("watch", 101, VORTEX, *square(128, 4000), *dye),
                "  in 3D": self._guard("watch", 41, WAVE, "Mesh/Cells=32,32,32", "End time=99",
                                       *dye, *DUCT),
                "  over a scalar": self._guard("watch", 101, SCALAR, "Mesh/Cells=256,256",
                                               "End time=999")}

    def sides(self) -> Figures:
        figures: Figures = {}
        for name, case, size in [("256²", VORTEX, square(256, 300)),
                                 ("64³", WAVE, ["Mesh/Cells=64,64,64", "End time=0.1"])]:
            plain = speed(self._run(case, *size, "Boundaries/Left=outflow",
                                    "Boundaries/Right=outflow"))
            held = speed(self._run(case, *size, *DUCT))
            relaxed = speed(self._run(case, *size, *DUCT, "Boundaries/Relaxation time=1"))
            figures |= {f"Inlet and outlet over outflow, speed on {name}": held / plain,
                        "  with a relaxation time, on " + name: relaxed / plain}
        return figures

    def cube(self) -> Figures:
        summary = self._run(WAVE, "End time=0.05")
        return {"3D Euler, 96³, million cell-steps a second": speed(summary)}

    def double_mach(self) -> Figures:
        summary = self._run(DOUBLE_MACH, "Refinement/Levels=2")
        return {"Double Mach, two refinements, seconds": summary["wall_seconds"],
                "  million cell-steps a second": speed(summary)}

    def solid(self) -> Figures:
        # Without the body the stream would be uniform, and skip its fluxes.
        stream = ["Initial state/v=0.1*sin(x)*sin(y)", "Output/Probes="]
        cube = [*stream, "Dimension=3", "Mesh/Cells=64,64,64", "Mesh/Lower corner=-3,-3,-3",
                "Mesh/Upper corner=3,3,3"]
        disc, ball = "Solid/Shape=x^2 + y^2 - 1", "Solid/Shape=x^2 + y^2 + z^2 - 1"
        viscous = "Equation/Viscosity=0.002"
        figures = {}
        for name, keys, body in [
                ("a cylinder", stream, disc), ("a viscous cylinder", [*stream, viscous], disc),
                ("a sphere", cube, ball), ("a viscous sphere", [*cube, viscous], ball)]:
            cut, uncut = (self._run(CYLINDER, *keys, shape, "End time=0")["integrals"]["rho"]
                          for shape in (body, "Solid/Shape="))
            cost = self._costs(9, CYLINDER, [*keys, "End time=9", "Solid/Shape="], {name: [body]})
            figures[f"With {name}, speed per gas cell"] = cut / uncut / cost[name]
        return figures

    def shapes(self) -> Figures:
        """The time before the first step, once the case has been read."""
        def set_up(cells: int, *keys: str) -> Any:
            return self._run(WAVE, f"Mesh/Cells={cells},{cells},{cells}", "End time=0.004",
                             "Mesh/Lower corner=0,0,0", "Mesh/Upper corner=1,1,1",
                             "Boundaries/All=wall", *keys)

        figures = {}
        for parts in 112, 354:
            path = Path(self._folder(), "ball.stl")
            output_of(sys.executable, "-B", HERE / "../bodies.py", path, parts)
            summary = set_up(128, f"Shapes=ball={path}",
                             "Solid/Shape=ball(4*x - 2, 4*y - 2, 4*z - 2)")
            name = f"{8 * parts**2} facets on 128³"
            figures[name + ", seconds to set up"] = seconds = summary["seconds"]["other"]
            figures[f"  in steps, {name}"] = seconds * summary["steps"] / summary["step_seconds"]

        draw = random.Random(1)
        balls = [f"s{k}=" + "+".join(f"({a}-{draw.uniform(0.1, 0.9):.3f})^2" for a in "xyz")
                 + "-0.0427^2" for k in range(200)]
        for count in 50, 200:
            figures[f"{count} spheres on 24³, seconds to set up"] = set_up(
                24, "Definitions=s=0;" + ";".join(balls),
                "Solid/Shape=min(" + ",".join(f"s{k}" for k in range(count)) + ")"
            )["seconds"]["other"]
        return figures

    def steady(self) -> Figures:
        figures: Figures = {}
        for name, case in ("2D", STIRRED), ("3D", TAYLOR_GREEN):
            figures |= self._costs(5, case, ["Equation/Viscosity=0", "Boundaries/All=prescribed"],
                                   {f"A steady cell-step in {name}": ["Steady/Tolerance=1e-9"]})
        return figures

    def blocks(self) -> Figures:
        def compare(case: Path, settings: list[str], sizes: str, default: str) -> Figures:
            rates = {size: speed(self._run(case, *settings, f"Mesh/Cells per block={size}"))
                     for size in sizes.split()}
            return ({f"Blocks of {size}, million cell-steps a second": rate
                     for size, rate in rates.items()}
                    | {f"  {default}, as under refinement, over the best":
                       rates[default] / max(rates.values())})

        return (compare(VORTEX, square(512, 100), "8x8 16x16 32x32 64x64 128x64 512x64", "16x16")
                | compare(WAVE, ["End time=0.05"], "12x12x12 24x24x24 96x24x24", "12x12x12"))

    def large(self) -> Figures:
        small = self._run(VORTEX, *square(256, 600))
        large = self._run(VORTEX, *square(2048, 20), "Output/Formats=vtu")
        step = large["step_seconds"] / large["steps"]
        return {"2048² over 256², speed per cell": speed(large) / speed(small),
                "2048², bytes a cell with output": large["peak_bytes"] / large["cells"],
                "  beyond those of the 256² run":
                    (large["peak_bytes"] - small["peak_bytes"]) / (large["cells"] - small["cells"]),
                "2048², setup in steps": large["seconds"]["other"] / step,
                "2048², one VTU frame in steps": large["seconds"]["output"] / 2 / step}

    def two_ranks(self) -> Figures:
        def compare(name: str, case: Path, whole: list[str], part: list[str]) -> Figures:
            together = speed(self._run(case, *whole, ranks=2))
            with ThreadPoolExecutor(2) as pool:
                apart = list(pool.map(lambda _: speed(self._run(case, *part)), range(2)))
            return {f"Two ranks over two runs at once, {name}": together / (2 * min(apart)),
                    f"  over the sum of their speeds, {name}": together / sum(apart)}

        half = square(512, 150)
        whole = [*half, "Mesh/Cells=1024,512", "Mesh/Upper corner=21,7"]
        adaptive = ["Refinement/Levels=2", "End time=0.03"]
        return (compare("uniform", VORTEX, whole, half)
                | compare("adaptive", DOUBLE_MACH, adaptive, adaptive))

    def accuracy(self) -> Figures:
        figures = {}
        for cells in (64, 128, 256):
            summary = self._run(VORTEX, f"Mesh/Cells={cells},{cells}",
                                "Exact solution/Kind=initial state")
            figures[f"Vortex on {cells}², seconds of steps"] = summary["step_seconds"]
            figures[f"  L1 error on {cells}²"] = summary["errors"]["rho"]["L1"]
        return figures

    def start(self) -> Figures:
        empty = seconds_of(self.tools / "benchmark_empty")
        sod = seconds_of(self.program, HERE / "../../prm/examples/sod.prm",
                         "--set", f"Output/Directory={self._folder()}")
        return {"sod.prm, seconds": sod, "  over an empty deal.II program": sod / empty}

    def limits(self) -> Figures:
        peak = json.loads(output_of(self.tools / "benchmark_limits"))
        return {"Peak, billion operations a second": 1e-9 * peak["operations"],
                "Memory bandwidth, GB a second": 1e-9 * peak["bytes"]}

    def scaling(self) -> Figures:
        """Each rank has a vortex of its own on 128² cells."""
        figures: Figures = {}
        adaptive = ["Refinement/Levels=1", "Refinement/Threshold=none", "Refinement/Interval=4",
                    "Refinement/Region=(xc - 9*t)^2 + yc^2 < 4"]
        meshes: dict[str, list[str]] = {
            "uniform": ["Mesh/Cells per block=64,64"], "adaptive": adaptive}
        for name, settings in meshes.items():
            for side in (2, 4, 8):
                counts = self._probe(
                    "packs", 20, VORTEX, *settings, f"Mesh/Cells={128 * side},{128 * side}",
                    f"Mesh/Upper corner={14 * side - 7},{14 * side - 7}", ranks=side**2)
                label = f"{side**2} ranks, {name}: "
                figures |= {label + "messages a step": counts["messages"],
                            label + "kB a step": 1e-3 * counts["bytes"],
                            label + "collectives a step": counts["collectives"],
                            label + "MB of heap": 1e-6 * counts["heap"]}
        return figures


def report(measure: Callable[[], Figures], repeats: int) -> None:
    samples = [measure() for _ in range(repeats)]
    for label in samples[0]:
        values = [sample[label] for sample in samples]
        spread = f"({min(values):.3g} to {max(values):.3g})" if repeats > 1 else ""
        print(f"{label:48}{statistics.median(values):8.3g}  {spread}", flush=True)


def main() -> None:
    names = [name for name in vars(Benchmarks) if not name.startswith("_")]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the build folder")
    parser.add_argument("--only", nargs="+", choices=names, default=names)
    parser.add_argument("--repeats", type=int, default=3, help="runs behind each median and range")
    arguments = parser.parse_args()

    os.environ.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
    with tempfile.TemporaryDirectory() as scratch:
        benchmarks = Benchmarks(arguments.build.resolve(), scratch)
        for name in arguments.only:
            # Counts do not vary from run to run.
            report(getattr(benchmarks, name), 1 if name == "scaling" else arguments.repeats)


if __name__ == "__main__":
    main()
