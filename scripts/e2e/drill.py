#!/usr/bin/env python3
"""Kills replicas, stops Postgres and breaks the blob store. No accepted job may be lost, and no verdict be wrong."""

import argparse
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

from cluster import Cluster, HeldJob, Replica, output_of, run_checks
from deployment import PATIENCE_SECONDS, eventually
from samples import library, small
from score import Skipped
from traffic import Traffic

# What the service promises with its default --worker-timeout.
TAKEOVER_SECONDS = 30
DEATHS_PER_JOB = 3
OUTAGE_SECONDS = 3


def start(cluster: Cluster, *flags: str) -> Replica:
    timeout = cluster.arguments.worker_timeout
    return cluster.start(*flags, *(["--worker-timeout", timeout] if timeout else []))


def finishes(job: HeldJob, replica: Replica) -> None:
    job.release()
    job.sample.check(replica.result(job.id))


def kill_at_work(cluster: Cluster, victim: Replica, survivor: Replica) -> float:
    """Returns the seconds from the kill until the survivor has finished the victim's job."""
    job = cluster.hold(victim, is_broken=True)
    while job.worker_among(victim, survivor) is survivor:
        finishes(job, survivor)
        job = cluster.hold(victim, is_broken=True)
    victim.kill()
    killed = time.monotonic()
    finishes(job, survivor)
    seconds = time.monotonic() - killed
    assert cluster.arguments.worker_timeout or seconds <= TAKEOVER_SECONDS, f"the takeover took {seconds:.1f} s"
    return seconds


def restart_postgres_at_work(cluster: Cluster, replicas: list[Replica]) -> float:
    """Returns the seconds from its return until a job is done whose result could not be stored."""
    job = cluster.hold(replicas[0])
    job.worker_among(*replicas)
    cluster.postgres().run("halt_postgres")
    try:
        job.release()
        with ThreadPoolExecutor() as threads:
            assert set(threads.map(Replica.readiness, replicas)) == {503}
        assert all(replica.call("GET", "/healthz").status == 200 for replica in replicas)
        time.sleep(OUTAGE_SECONDS)
    finally:
        cluster.postgres().run("resume_postgres")
    returned = time.monotonic()
    job.sample.check(replicas[1].result(job.id))
    seconds = time.monotonic() - returned
    eventually("both are ready again", lambda: all(replica.readiness() == 200 for replica in replicas))
    return seconds


def two_replicas_under_load_outlive_two_kills_and_a_postgres_restart(cluster: Cluster) -> str:
    replicas = [start(cluster), start(cluster)]
    traffic = Traffic(replicas)
    cluster.stack.callback(traffic.stop)
    takeovers = []
    for victim, survivor in (replicas, replicas[::-1]):
        traffic.flows()
        takeovers.append(f"{kill_at_work(cluster, victim, survivor):.1f} s")
        victim.start()
    traffic.flows()
    recovery = restart_postgres_at_work(cluster, replicas)
    traffic.flows()
    return f"taken over in {' and '.join(takeovers)}; at work {recovery:.1f} s after Postgres; {traffic.settle()}"


def a_killed_worker_is_replaced_on_sqlite(cluster: Cluster) -> str:
    cluster.on_sqlite = True
    return f"taken over in {kill_at_work(cluster, start(cluster), start(cluster)):.1f} s"


def an_api_replica_leaves_its_jobs_to_a_worker(cluster: Cluster) -> str:
    api, sample, quick = start(cluster, "--role", "api"), library(is_broken=True), small()
    key = api.queue(sample)
    quick.check(api.submit(quick).json())
    assert api.state(key)["state"] == "STATE_QUEUED"
    assert 'classgate_queue_depth{state="queued"} 1\n' in api.metrics()
    api.kill()
    worker = start(cluster, "--role", "worker")
    eventually("the worker does the job", lambda: 'classgate_jobs_total{outcome="done"} 1\n' in worker.metrics())
    assert worker.readiness() == 200 and worker.submit(small()).json(404)["reason"] == "WORKER_ONLY"
    api.start()
    sample.check(api.state(key))
    return ""


def sigterm_lets_a_running_job_finish_and_leaves_the_rest_queued(cluster: Cluster) -> str:
    api, worker = start(cluster, "--role", "api"), start(cluster, "--workers", "1")
    job, waiting = cluster.hold(worker), small()
    job.worker_among(worker)
    key = api.queue(waiting)
    worker.process.terminate()
    eventually("it begins to drain", lambda: "shutting down" in worker.log.read_text())
    assert worker.process.poll() is None
    job.release()
    assert worker.process.wait(PATIENCE_SECONDS) == 0
    job.sample.check(api.state(job.id))
    assert api.state(key)["state"] == "STATE_QUEUED"
    worker.start()
    waiting.check(api.result(key))
    return ""


def a_job_that_outlasts_the_grace_goes_to_another(cluster: Cluster) -> str:
    replica = start(cluster, "--shutdown-grace", "0")
    job = cluster.hold(replica)
    job.worker_among(replica)
    replica.restart()
    finishes(job, replica)
    return ""


def a_worker_that_was_given_up_changes_nothing_when_it_wakes(cluster: Cluster) -> str:
    sleeper = start(cluster)
    job = cluster.hold(sleeper, is_broken=True)
    job.worker_among(sleeper)
    sleeper.process.send_signal(signal.SIGSTOP)
    other = start(cluster)
    finishes(job, other)
    before = other.state(job.id)
    sleeper.process.send_signal(signal.SIGCONT)
    sleeper.restart()
    assert sleeper.state(job.id) == before
    return ""


def a_job_whose_workers_keep_dying_fails_for_good(cluster: Cluster) -> str:
    api, worker = start(cluster, "--role", "api"), start(cluster, "--role", "worker")
    job = cluster.hold(api)
    for _ in range(DEATHS_PER_JOB):
        job.worker_among(worker).restart(signal.SIGKILL)
    result = api.result(job.id)
    assert (result["state"], result["error"]["reason"], result.get("verdict")) == ("STATE_FAILED", "CRASHED", None)
    job.release()
    assert api.submit(job.sample, prefer="respond-async").json(422)["reason"] == "CRASHED"
    another = small()
    another.check(api.result(api.queue(another)))
    return ""


def an_unwritable_blob_store_gives_503_and_recovers(cluster: Cluster) -> str:
    api, accepted, refused = start(cluster, "--role", "api"), small(), small(is_broken=True)
    key = api.queue(accepted)
    # Permissions do not hold root back, but a file in the folder's place does.
    folder = cluster.blobs / "artifacts"
    moved = folder.rename(cluster.folder / "moved")
    folder.touch()
    for reply in (api.upload(refused), api.submit(refused), api.submit(refused, prefer="respond-async")):
        reply.expect_outage_of("blob store")
    assert (api.readiness(), api.call("GET", "/healthz").status) == (503, 200)
    worker = start(cluster, "--role", "worker")
    eventually("the job is put back", lambda: 'outcome="retried"' in worker.metrics())
    # The worker is stopped meanwhile: with no folder at all, it would rightly find the artifact gone.
    worker.process.terminate()
    assert worker.process.wait(PATIENCE_SECONDS) == 0
    folder.unlink()
    moved.rename(folder)
    worker.start()
    assert api.readiness() == 200
    accepted.check(api.result(key))
    refused.check(api.submit(refused).json())
    return ""


def a_full_blob_store_gives_503_and_recovers(cluster: Cluster) -> str:
    cluster.blobs.mkdir()
    mount = subprocess.run(["mount", "-t", "tmpfs", "-o", "size=4m", "tmpfs", str(cluster.blobs)], capture_output=True)
    if mount.returncode != 0:
        raise Skipped(f"a tmpfs cannot be mounted here: {mount.stderr.decode().strip()}")
    cluster.stack.callback(output_of, "umount", cluster.blobs)
    replica, stored, refused = start(cluster), small(), library()
    stored.check(replica.submit(stored).json())
    replica.upload(library(padding=5 << 20)).expect_outage_of("blob store")
    assert [file for file in cluster.blobs.rglob("*") if file.is_file()] == [cluster.blob(stored)], "a part was left"
    ballast = cluster.blobs / "ballast"
    with ballast.open("wb", buffering=0) as file:
        file.write(bytes(4 << 20))
    for reply in (replica.submit(refused), replica.submit(small(), prefer="respond-async")):
        reply.expect_outage_of("blob store")
    assert replica.readiness() == 503
    stored.check(replica.submit_digest(stored).json())
    ballast.unlink()
    assert replica.readiness() == 200
    refused.check(replica.submit(refused).json())
    return ""


CHECKS = (
    two_replicas_under_load_outlive_two_kills_and_a_postgres_restart,
    a_killed_worker_is_replaced_on_sqlite,
    an_api_replica_leaves_its_jobs_to_a_worker,
    sigterm_lets_a_running_job_finish_and_leaves_the_rest_queued,
    a_job_that_outlasts_the_grace_goes_to_another,
    a_worker_that_was_given_up_changes_nothing_when_it_wakes,
    a_job_whose_workers_keep_dying_fails_for_good,
    an_unwritable_blob_store_gives_503_and_recovers,
    a_full_blob_store_gives_503_and_recovers,
)

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    about = f"for the replicas (default: their own, and a takeover must then take at most {TAKEOVER_SECONDS} s)"
    parser.add_argument("--worker-timeout", metavar="SECONDS", help=about)
    sys.exit(run_checks(parser, CHECKS))
