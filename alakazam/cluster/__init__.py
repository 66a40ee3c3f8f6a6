"""Expressions spread over a Dask cluster."""

from alakazam.cluster.sharded import ShardedExpression, shard
from alakazam.cluster.transport import ClusterError

__all__ = ["ClusterError", "ShardedExpression", "shard"]
