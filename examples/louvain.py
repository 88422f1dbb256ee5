"""networkx's Louvain as a program for `clustercert difftest modularity`."""

import sys

import networkx as nx

graph = nx.Graph()
for line in sys.stdin:
    words = line.split()
    if words[0] == "p":
        graph.add_nodes_from(range(1, int(words[2]) + 1))
    else:
        graph.add_edge(int(words[0]), int(words[1]))

for label, community in enumerate(nx.community.louvain_communities(graph, seed=0)):
    for vertex in community:
        print(vertex, label)
