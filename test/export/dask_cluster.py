"""Starts two workers on loopback and prints the scheduler's address; at the end of input, prints each worker's task count."""

import sys

from dask.distributed import Client, LocalCluster

if __name__ == "__main__":
    # Even without a dashboard the scheduler serves HTTP, by default on a fixed port.
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, scheduler_kwargs=scheduler
    ) as cluster:
        print(cluster.scheduler_address, flush=True)
        sys.stdin.read()
        with Client(cluster) as client:
            print(*client.run(lambda dask_worker: dask_worker.state.executed_count).values())
