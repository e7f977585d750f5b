"""Formats that are not read, told by how they begin, so that a message can name them."""

import re

from des_model.errors import InputError

_AS_TABLE = "save the table as xlsx or CSV"
_AS_GEOJSON = "export it as GeoJSON, for example with QGIS or ogr2ogr"
_AS_GRAPH = 'export it as GraphML, or write a table of links with the columns "from" and "to"'
_BINARY = [
    (rb"\xd0\xcf\x11\xe0", "an old (.xls) or password-protected workbook", "save it as xlsx or CSV"),
    (rb"\x1f\x8b|BZh\d|\xfd7zXZ|7z\xbc\xaf|Rar!", "compressed", "unpack it first"),
    (rb"%PDF", "a PDF document", _AS_TABLE),
    (rb"PAR1", "a Parquet file", _AS_TABLE),
    (rb"SQLite format 3", "an SQLite or GeoPackage database", f"{_AS_TABLE}, or as GeoJSON"),
    (rb"\x00\x00\x27\x0a", "a Shapefile", _AS_GEOJSON),
    (rb"\x89PNG|\xff\xd8\xff", "a picture", "give the data that it was drawn from"),
    (rb"PK.*opendocument\.spreadsheet", "an OpenDocument spreadsheet", _AS_TABLE),
    (rb"PK.{28}[\w /-]*\.kml", "a KMZ map", _AS_GEOJSON),
    (rb"PK.*visio/", "a Visio drawing", _AS_GRAPH),
    (rb"PK.{28}[\w /-]*\.(shp|dbf|shx|prj|cpg)", "a zipped Shapefile", _AS_GEOJSON),
    (rb"PK.{28}[\w /-]*\.(csv|txt|json|geojson|gml|graphml)", "a zip archive", "unpack it first"),
]
_TEXT = [
    (r"\A\s*<(?=.*<kml\b)|\A\s*<kml\b", "a KML map", _AS_GEOJSON),
    (r"\A\s*(<[?!][^>]*>\s*)*<(osm|gpx)\b", "an OpenStreetMap or GPX file", _AS_GEOJSON),
    (r"\A\s*(<[?!][^>]*>\s*)*<gexf\b", "a GEXF graph", _AS_GRAPH),
    (r"\A\s*(<[?!][^>]*>\s*)*<(mxfile|mxGraphModel|svg)\b", "a draw.io or SVG drawing", _AS_GRAPH),
    (r"\A\s*(<[?!][^>]*>\s*)*<(html|table|Workbook)\b", "a web page or an XML spreadsheet", _AS_TABLE),
    (r"^topology:\s*$.*^\s+(nodes|links|kinds):", "a containerlab topology", _AS_GRAPH),
    (r"^services:(\s*$|\s*\{)", "a scenario or another YAML file", "give the table or the topology itself"),
    (r"^nodes:(\s*$|\s*[\[{]).*^(links|edges):", "a YAML topology, as of netlab or CML", _AS_GRAPH),
    (r"^\s*(strict\s+)?(di)?graph\b[^\n\[,;]*\{", "a Graphviz DOT graph", _AS_GRAPH),
    (r"^\*vertices\s+\d", "a Pajek graph", _AS_GRAPH),
    (r'\A\s*\{.*"type"\s*:\s*"Topology".*"(arcs|objects)"', "a TopoJSON map", _AS_GEOJSON),
    (r'\A\s*\{.*"geometryType"\s*:\s*"esri', "an Esri JSON map", _AS_GEOJSON),
    (r'\A\s*\{.*"(project_id|auto_close)"\s*:.*"topology"', "a GNS3 project", _AS_GRAPH),
    (r'\A\s*\{.*"elements"\s*:\s*\{\s*"(nodes|edges)"', "a Cytoscape graph", _AS_GRAPH),
]
_LOOKED_AT = 4000


def refuse_foreign(content: bytes | str, source: str) -> None:
    """Raises an error that names the format, if it is one of these."""
    start = content[:_LOOKED_AT]
    if isinstance(start, bytes):
        found = [(name, fix) for mark, name, fix in _BINARY if re.match(mark, start, re.DOTALL)]
    else:
        flags = re.DOTALL | re.MULTILINE | re.IGNORECASE
        found = [(name, fix) for mark, name, fix in _TEXT if re.search(mark, start, flags)]
    for name, fix in found:
        raise InputError(f"{source}: is {name}, which repairnet does not read; {fix}")
