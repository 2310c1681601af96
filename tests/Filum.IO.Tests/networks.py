"""networks.py GRAPHML SWC VTP COPY: prints as JSON what NetworkX and VTK read, and has NetworkX save the graph again."""
import json
import sys

try:
    import networkx
    import numpy
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkIOXML import vtkXMLPolyDataReader
except ImportError:
    sys.exit(77)


def length(points):
    return float(numpy.linalg.norm(numpy.diff(points, axis=0), axis=1).sum())


def graphml(path, copy):
    graph = networkx.read_graphml(path, force_multigraph=True)
    networkx.write_graphml(graph, copy)
    edges = [edge for _, _, edge in graph.edges(data=True)]
    lines = [
        numpy.array([edge[f"points_{axis}"].split() for axis in "xyz"], float).T
        * [graph.graph[f"spacing_{axis}"] for axis in "xyz"]
        for edge in edges
    ]
    return {
        "components": networkx.number_connected_components(graph),
        "degrees": [degree for _, degree in graph.degree],
        "stated": sum(edge["length"] for edge in edges),
        "length": sum(map(length, lines)),
    }


def swc(path):
    rows = {row[0]: row for row in numpy.loadtxt(path)}
    links = [(row[6], row[0]) for row in rows.values() if row[6] != -1]
    return {
        "is_forest": networkx.is_branching(networkx.DiGraph(links)) and all(a < b for a, b in links),
        "roots": len(rows) - len(links),
        "length": sum(length([rows[a][2:5], rows[b][2:5]]) for a, b in links),
    }


def vtp(path):
    reader = vtkXMLPolyDataReader()
    reader.SetFileName(path)
    reader.Update()
    data = reader.GetOutput()
    cells = [vtk_to_numpy(data.GetCell(i).GetPoints().GetData()).copy() for i in range(data.GetNumberOfCells())]
    return {
        "spots": data.GetNumberOfVerts(),
        "lengths": [length(cell) for cell in cells],
        "stated": numpy.nan_to_num(vtk_to_numpy(data.GetCellData().GetArray("length"))).tolist(),
        "first": data.GetPoint(0),
        "widest": data.GetPointData().GetArray("width").GetRange()[1],
        "unit": data.GetFieldData().GetAbstractArray("unit").GetValue(0),
    }


print(json.dumps({"graphml": graphml(sys.argv[1], sys.argv[4]), "swc": swc(sys.argv[2]), "vtp": vtp(sys.argv[3])}))
