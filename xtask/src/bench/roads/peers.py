"""Usage: peers.py scipy|pandana FOLDER ORIGINS

Finds the routes from so many of the folder's sites to all its customers. Prints the seconds of the set-up, the seconds of
the searches, and the largest difference from the folder's table, which is infinite if only one of the two has a route.
"""

import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd

peer, folder, count = sys.argv[1], Path(sys.argv[2]), int(sys.argv[3])
links = pd.read_csv(folder / "roads")
sites, customers = (pd.read_csv(folder / name)["id"].to_numpy() for name in ("sites", "customers"))
sites = sites[:: len(sites) // count]
nodes = max(links["from"].max(), links["to"].max()) + 1

started = time.perf_counter()
if peer == "scipy":
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import dijkstra

    started = time.perf_counter()
    graph = csr_matrix((links["minutes"], (links["from"], links["to"])), shape=(nodes, nodes))
    prepared = time.perf_counter()
    theirs = dijkstra(graph, indices=sites)[:, customers]
else:
    import pandana

    started = time.perf_counter()
    zeros = pd.Series(np.zeros(nodes))
    network = pandana.Network(zeros, zeros, links["from"], links["to"], links[["minutes"]], twoway=False)
    prepared = time.perf_counter()
    lengths = network.shortest_path_lengths(np.repeat(sites, len(customers)), np.tile(customers, len(sites)))
    theirs = np.reshape(lengths, (len(sites), len(customers)))
    # This is its length for no route.
    theirs[theirs > 4_294_967] = np.inf
ended = time.perf_counter()

table = pd.read_csv(folder / "table.csv").pivot(index="site", columns="customer", values="minutes")
ours = table.reindex(index=sites, columns=customers).fillna(np.inf).to_numpy()
differs = ours != theirs
print(f"\n{prepared - started} {ended - prepared} {np.abs(ours[differs] - theirs[differs]).max(initial=0)}")
