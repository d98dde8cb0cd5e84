import grimp
import networkx as nx


def test_no_modules_of_birdsim_import_each_other_in_a_circle():
    """Imports inside functions, and those for type checking, count too."""
    found = grimp.build_graph("birdsim", cache_dir=None)
    graph = nx.DiGraph((a, b) for a in found.modules for b in found.find_modules_directly_imported_by(a))
    assert graph.has_edge("birdsim.physics.engines.loading", "birdsim.physics.engines.chipmunk")
    assert [group for group in nx.strongly_connected_components(graph) if len(group) > 1] == []
