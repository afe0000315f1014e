"""Runs a case, and checks that VTK's own reader finds the CSV's cells in every frame, bit for bit.

Usage: frames_match_csv.py [mpirun -np N] tercet CASE.prm [OPTION]...
"""

import csv
import math
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from vtkmodules.vtkCommonCore import vtkOutputWindow, vtkStringOutputWindow
from vtkmodules.vtkCommonDataModel import VTK_HEXAHEDRON, VTK_LINE, VTK_QUAD
from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader, vtkXMLUnstructuredGridReader

CELL_TYPES = {1: VTK_LINE, 2: VTK_QUAD, 3: VTK_HEXAHEDRON}

# VTK's order of a hexahedron's corners; lines and quadrilaterals take the first two and four.
CORNERS = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]


def require(condition, message):
    if not condition:
        sys.exit(message)


def read_grid(path):
    """Opens a frame, or a piece, which must be valid XML and draw no complaint from VTK."""
    ElementTree.parse(path)

    complaints = vtkStringOutputWindow()
    vtkOutputWindow.SetInstance(complaints)
    parallel = path.suffix == ".pvtu"
    reader = vtkXMLPUnstructuredGridReader() if parallel else vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    require(not complaints.GetOutput(), f"{path}: {complaints.GetOutput()}")
    return reader.GetOutput()


def check_cell(grid, index, row, axes):
    cell = grid.GetCell(index)
    require(cell.GetCellType() == CELL_TYPES[len(axes)], f"cell {index} has the wrong type")
    bounds = cell.GetBounds()
    for n in range(2 ** len(axes)):
        expected = tuple(bounds[2 * d + CORNERS[n][d]] for d in range(3))
        require(cell.GetPoints().GetPoint(n) == expected, f"cell {index} is twisted")

    found = {}
    for d, axis in enumerate(axes):
        lower, upper = bounds[2 * d:2 * d + 2]
        found[axis] = 0.5 * (lower + upper)
        require(math.isclose(upper - lower, float(row.pop("d" + axis)), rel_tol=1e-10),
                f"cell {index} has the wrong width in {axis}")
    data = grid.GetCellData()
    for n in range(data.GetNumberOfArrays()):
        if data.GetArrayName(n) != "velocity":
            found[data.GetArrayName(n)] = data.GetArray(n).GetTuple1(index)
    require(data.GetArray("velocity").GetTuple3(index) == tuple(found.get(c, 0) for c in "uvw"),
            f"cell {index} has the wrong velocity")

    require({name: value.hex() for name, value in found.items()}
            == {name: float(text).hex() for name, text in row.items()},
            f"cell {index}: VTK finds {found}, but the CSV has {row}")


def piece_files(path):
    return [path.parent / piece.get("Source")
            for piece in ElementTree.parse(path).iterfind(".//Piece[@Source]")]


def check_moment(path, time):
    """ParaView reads TimeValue. VisIt opens each piece by itself, and reads TIME and CYCLE."""
    with open(path.with_name("history.csv"), newline="") as file:
        steps = {float(row["time"]): int(row["step"]) for row in csv.DictReader(file)}
    for part in [path, *piece_files(path)]:
        fields = read_grid(part).GetFieldData()
        found = [fields.GetArray(name).GetTuple1(0) for name in ("TimeValue", "TIME", "CYCLE")]
        require(found == [time, time, steps[time]], f"{part} is not at its time and step: {found}")


def check_frame(path, time):
    check_moment(path, time)
    grid = read_grid(path)
    with open(path.with_suffix(".csv"), newline="") as file:
        rows = list(csv.DictReader(file))
    require(len(rows) == grid.GetNumberOfCells() > 0, f"{path} has other cells than its CSV")

    axes = [axis for axis in "xyz" if axis in rows[0]]
    if len(axes) == 1:
        centres = [float(row["x"]) for row in rows]
        require(centres == sorted(centres), f"the CSV of {path} does not rise in x")
    for index, row in enumerate(rows):
        check_cell(grid, index, row, axes)
    print(f"{path.name}: {len(rows)} cells agree")


def main(command):
    with tempfile.TemporaryDirectory(prefix="tercet <&> ") as folder:
        options = ["--set", "Output/Formats=vtu,csv", "--set", f"Output/Directory={folder}"]
        subprocess.run(command + options, check=True)

        frames = ElementTree.parse(Path(folder, "solution.pvd")).findall(".//DataSet")
        require(len(frames) == len(list(Path(folder).glob("solution-*.csv"))) >= 2,
                "solution.pvd does not list every frame")
        require(len({len(piece_files(Path(folder, frame.get("file")))) for frame in frames}) == 1,
                "the number of pieces changes, which VisIt does not notice")
        for frame in frames:
            check_frame(Path(folder, frame.get("file")), float(frame.get("timestep")))


if __name__ == "__main__":
    main(sys.argv[1:])
