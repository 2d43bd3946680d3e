"""How far it is from one site to another, by Valhalla's truck routing over an OpenStreetMap extract.

Start at `legs.route`. It asks a `Router` only for what the `cache` lacks, and the router has the `tiles`
built when it is first asked. `shapes` gives the course of a leg for drawing, and `globe` the straight line.
"""
