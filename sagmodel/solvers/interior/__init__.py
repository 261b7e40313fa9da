"""The interior-point method, which closes tight gaps.

It merges states with the same future, and starts from the best strategies so far. Only the drops in
use get a factor, which is dense, and conjugate gradients do the rest. With little energy to track
and very many drops, a sparse factor over everything is faster.

The steps are kept plain, since a float32 factor, centrality correctors and reusing the last step's
Krylov space gain nothing.
"""
