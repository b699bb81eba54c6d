"""Counts a graph in shards on a Dask cluster. Usage: dask_shards.py FILE SHARDS [SCHEDULER]"""

import sys

from distributed import Client

import butterflies as bf

if __name__ == "__main__":
    file, shards, *scheduler = sys.argv[1:]
    # A count uses all the cores of its machine, so one worker with one task at a time is enough for each.
    local = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with Client(*scheduler) if scheduler else Client(**local) as client:
        futures = [client.submit(bf.count, file, shard=(index + 1, int(shards))) for index in range(int(shards))]
        print(bf.merge(client.gather(futures)))
