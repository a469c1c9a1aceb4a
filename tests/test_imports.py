from graphlib import TopologicalSorter

import grimp


def test_no_module_imports_itself_through_others():
    """The contracts in pyproject.toml compare siblings, so they miss a cycle through a package's own `__init__`."""
    graph = grimp.build_graph("reliability", "calculations", "components", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert set(TopologicalSorter(imports).static_order()) == graph.modules
