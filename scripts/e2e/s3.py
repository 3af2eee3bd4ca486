"""Checks of the blob store on S3, against moto on loopback."""

import logging
import secrets
from functools import partial

import boto3
from botocore.config import Config
from moto.server import ThreadedMotoServer

from cluster import TENANT, Cluster, Replica
from deployment import eventually
from samples import Sample, library, small

# With credentials and an endpoint given, neither client looks for any elsewhere.
KEY_ID, SECRET, REGION = "dummy-id", "dummy-secret", "us-east-1"
PREFIX = "some/prefix"
# object_store sends parts of 10 MiB.
THREE_PARTS = 21 << 20


class Bucket:
    def __init__(self, cluster: Cluster) -> None:
        logging.getLogger("werkzeug").setLevel(logging.ERROR)
        self.cluster, self.name, self.port = cluster, f"classgate-{secrets.token_hex(4)}", 0
        self.resume()
        cluster.stack.callback(lambda: self.server.stop())
        self.endpoint = f"http://127.0.0.1:{self.port}"
        session = boto3.Session(KEY_ID, SECRET, region_name=REGION)
        self.s3 = session.client("s3", endpoint_url=self.endpoint, config=Config(proxies={}, defaults_mode="legacy"))
        self.s3.create_bucket(Bucket=self.name)

    def resume(self) -> None:
        """The objects are in this process, and outlive a server."""
        self.server = ThreadedMotoServer("127.0.0.1", self.port, verbose=False)
        self.server.start()
        self.port = self.server.get_host_and_port()[1]

    def replica(self, *flags: str) -> Replica:
        variables = {
            "CLASSGATE_BLOB_URL": f"s3://{self.name}/{PREFIX}",
            "AWS_ACCESS_KEY_ID": KEY_ID,
            "AWS_SECRET_ACCESS_KEY": SECRET,
            "AWS_REGION": REGION,
            "AWS_ENDPOINT": self.endpoint,
            "AWS_ALLOW_HTTP": "true",
        }
        return self.cluster.start(*flags, variables=variables)

    def place(self, sample: Sample) -> dict[str, str]:
        return {"Bucket": self.name, "Key": f"{PREFIX}/artifacts/{TENANT}/{sample.digest[:2]}/{sample.digest}"}

    def listing(self) -> set[str]:
        return {found["Key"] for found in self.s3.list_objects_v2(Bucket=self.name).get("Contents", [])}

    def has(self, sample: Sample) -> bool:
        return self.place(sample)["Key"] in self.listing()

    def lacks(self, sample: Sample) -> bool:
        return not self.has(sample)


def s3_carries_small_and_multipart_uploads_between_replicas(cluster: Cluster) -> str:
    bucket = Bucket(cluster)
    api, other = bucket.replica("--role", "api"), bucket.replica()
    tiny, large = small(is_broken=True), library(padding=THREE_PARTS)
    for sample in (tiny, large):
        sample.check(api.result(api.queue(sample)))
        assert bucket.s3.get_object(**bucket.place(sample))["Body"].read() == sample.content
        assert other.download(sample).body == sample.content
    assert bucket.s3.head_object(**bucket.place(large))["ETag"].endswith('-3"')
    first, second = (replica.call("GET", f"/v1/certificates/{large.digest}") for replica in (api, other))
    assert first.status == 200 and first.body == second.body
    assert any(key.startswith(f"{PREFIX}/certificates/{TENANT}/") for key in bucket.listing())
    return f"{len(tiny.content)} and {len(large.content)} bytes"


def a_damaged_s3_object_is_never_served_and_can_be_stored_again(cluster: Cluster) -> str:
    bucket, sample = Bucket(cluster), small(is_broken=True)
    replica = bucket.replica()
    for read in (replica.download, replica.submit_digest):
        replica.upload(sample).json(201)
        # Of the same size, and it would verify.
        bucket.s3.put_object(**bucket.place(sample), Body=sample.content.replace(b"fconst_0", b"iconst_0"))
        assert read(sample).json(404)["reason"] == "NO_SUCH_ARTIFACT"
        assert bucket.lacks(sample)
    sample.check(replica.submit(sample).json())
    assert bucket.has(sample)
    return ""


def retention_on_s3_spares_what_a_job_or_a_platform_needs(cluster: Cluster) -> str:
    bucket = Bucket(cluster)
    queued, firmware = small(), Sample(b".class public java/lang/Object\n.no_super\n", 1, 0)
    setup = bucket.replica("--role", "api")
    key = setup.queue(queued)
    setup.call("PUT", "/v1/platforms/watch?release=8", firmware.content).json(201)
    for limit in ("--retention", "--max-store-bytes"):
        unused = small()
        setup.upload(unused).json(201)
        sweeper = bucket.replica("--role", "api", "--retention-grace", "1", limit, "1")
        eventually(f"{limit} removes what is unused", partial(bucket.lacks, unused))
        sweeper.kill()
        assert bucket.has(queued) and bucket.has(firmware)
    queued.check(bucket.replica().result(key))
    return ""


def an_s3_outage_gives_503_and_recovers(cluster: Cluster) -> str:
    bucket, sample = Bucket(cluster), small()
    replica = bucket.replica()
    bucket.server.stop()
    replica.submit(sample).expect_outage_of("blob store")
    assert replica.readiness() == 503
    bucket.resume()
    assert replica.readiness() == 200
    sample.check(replica.submit(sample).json())
    assert bucket.listing() == {bucket.place(sample)["Key"]}
    assert SECRET not in replica.log.read_text()
    return ""


CHECKS = (
    s3_carries_small_and_multipart_uploads_between_replicas,
    a_damaged_s3_object_is_never_served_and_can_be_stored_again,
    retention_on_s3_spares_what_a_job_or_a_platform_needs,
    an_s3_outage_gives_503_and_recovers,
)
