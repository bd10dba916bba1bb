import geopandas as gpd
import networkx as nx
import pytest
import shapely

import treeseed

UTM = "EPSG:32631"


def points(**places):
    geometry = [shapely.Point(500_000 + x, y) for x, y in places.values()]
    return gpd.GeoDataFrame({"id": list(places)}, geometry=geometry, crs=UTM)


def street_graph():
    """As OSMnx makes it: a bent two-way street from 1 to 2, and a straight one-way street back."""
    graph = nx.MultiDiGraph(crs=UTM)
    graph.add_nodes_from([(1, {"x": 500_000, "y": 0}), (2, {"x": 503_000, "y": 0})])
    bend = shapely.LineString([(500_000, 0), (500_000, 1000), (503_000, 1000), (503_000, 0)])
    for start, end, line in [(1, 2, bend), (2, 1, bend.reverse())]:
        graph.add_edge(
            start,
            end,
            osmid=[7, 8],
            length=5000.0,
            travel_time=600.0,
            oneway=False,
            geometry=line,
            highway=["residential", "tertiary"],
        )
    graph.add_edge(2, 1, osmid=9, length=3100.0, travel_time=60.0, oneway=True, highway="primary")
    return graph


def test_an_extract_gives_the_plan_of_the_command(root):
    town = root / "instances/town"
    tables = {"sites": town / "clinics.csv", "customers": town / "homes.csv", "roads": town / "streets.osm"}
    plan = treeseed.solve(**tables, travel="walk", measure="time", minimize="uncovered", max_distance="8min", open=3)
    assert sorted(plan.open) == ["Bridge Foot", "Orchard", "West End"]
    assert treeseed.inspect(**tables, open=3).distance_unit == "km"
    assert treeseed.sweep(**tables, open=[1, 2])[2].status == "optimal"


def test_lines_may_be_a_frame_in_another_system():
    line = shapely.LineString([(500_000, 0), (500_000, 1000), (503_000, 1000)])
    roads = gpd.GeoDataFrame({"speed": [30]}, geometry=[line], crs=UTM)
    places = {"sites": points(S=(0, 0)), "customers": points(C=(3000, 1000))}
    assert treeseed.solve(**places, roads=roads, measure="time", open=1).cost == 8
    assert treeseed.solve(**places, roads=roads.to_crs(4326), open=1).cost == pytest.approx(4, rel=0.005)


def test_a_graph_of_osmnx_keeps_its_directions_lengths_and_times():
    places = {"sites": points(S=(0, 0)), "customers": points(C=(3000, 0)), "roads": street_graph(), "open": 1}
    assert treeseed.solve(**places).cost == 5
    assert treeseed.solve(**places, origins="customers").cost == 3.1
    assert treeseed.solve(**places, origins="customers", measure="time").cost == 1
    # Both directions of the bent street are one road, which a place may leave either way.
    between = {"sites": points(S=(1000, 1000)), "customers": points(C=(500, 1000), D=(2000, 1000))}
    assert treeseed.solve(**places | between).cost == 1.5


def test_the_nodes_of_a_graph_may_be_the_places():
    graph = nx.path_graph("ABCDE")
    nx.set_edge_attributes(graph, 2.5, "weight")
    plan = treeseed.solve(roads=graph, open=1)
    assert (plan.open, plan.cost) == (["C"], 15)
    assert treeseed.solve(roads=street_graph(), sites={"id": [2]}, customers={"id": [1]}, open=1).cost == 3100
    with pytest.raises(treeseed.InputError, match="no edges"):
        treeseed.solve(roads=nx.Graph(), open=1)
