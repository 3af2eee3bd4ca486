"""Checks of TLS, attestations and callbacks, each by someone else's implementation."""

import base64
import json
import subprocess
from collections.abc import Callable

import grpc
from grpc_health.v1 import health_pb2, health_pb2_grpc
from securesystemslib.dsse import Envelope
from securesystemslib.exceptions import VerificationError
from securesystemslib.signer import Key, SSlibKey
from standardwebhooks import Webhook, WebhookVerificationError

from cluster import TENANT, Cluster, output_of
from deployment import PATIENCE_SECONDS, eventually
from doors import Json
from receiver import Receiver
from samples import Sample, small

CURL_DOES_NOT_TRUST = 60


def fails_with(kind: type[Exception], action: Callable[[], object]) -> None:
    try:
        action()
    except kind:
        return
    raise AssertionError(f"there was no {kind.__name__}")


def curl_and_grpcio_speak_tls(cluster: Cluster) -> str:
    certificate, key, file, sample = *(cluster.folder / name for name in ("tls.crt", "tls.key", "C.j")), small()
    request = "req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=classgate -addext subjectAltName=IP:127.0.0.1"
    output_of("openssl", *request.split(), "-keyout", key, "-out", certificate)
    replica = cluster.start("--tls-certificate", str(certificate), "--tls-key", str(key))
    file.write_bytes(sample.content)
    curl = ["curl", "--silent", "--show-error", "--noproxy", "*", "--oauth2-bearer", replica.token]
    curl += ["--data-binary", f"@{file}", "--write-out", "\n%{http_version}"]
    url = f"https://{replica.address}/v1/verifications"
    for version, flags in (("1.1", ["--http1.1", "--tls-max", "1.2"]), ("2", ["--http2", "--tlsv1.3"])):
        body, _, spoken = output_of(*curl, *flags, "--cacert", certificate, url).rpartition("\n")
        assert spoken == version
        sample.check(json.loads(body))
    assert subprocess.run([*curl, url], capture_output=True).returncode == CURL_DOES_NOT_TRUST
    assert subprocess.run([*curl, url.replace("https", "http")], capture_output=True).returncode != 0

    credentials = grpc.ssl_channel_credentials(certificate.read_bytes())
    with grpc.secure_channel(replica.address, credentials, [("grpc.enable_http_proxy", 0)]) as channel:
        health = health_pb2_grpc.HealthStub(channel).Check(health_pb2.HealthCheckRequest(), PATIENCE_SECONDS)
        assert health.status == health_pb2.HealthCheckResponse.SERVING
        caller = channel.unary_unary("/classgate.v1.AccountService/GetCaller")
        token = grpc.access_token_call_credentials(replica.token)
        assert TENANT.encode() in caller(b"", PATIENCE_SECONDS, credentials=token)
        fails_with(grpc.RpcError, lambda: caller(b"", PATIENCE_SECONDS))
    return "HTTP/1.1 on TLS 1.2, HTTP/2 on TLS 1.3, gRPC"


def check_attestation(text: str, key_set: Json, sample: Sample) -> None:
    def public(jwk: Json) -> Key:
        return SSlibKey(jwk["kid"], "ed25519", "ed25519", {"public": base64.urlsafe_b64decode(f"{jwk['x']}=").hex()})

    envelope, keys = Envelope.from_dict(json.loads(text)), [public(jwk) for jwk in key_set["keys"]]
    envelope.verify(keys, 1)
    statement = json.loads(envelope.payload)
    assert envelope.payload_type == "application/vnd.in-toto+json"
    assert statement["_type"] == "https://in-toto.io/Statement/v1"
    assert [subject["digest"] for subject in statement["subject"]] == [{"sha256": sample.digest}]
    assert statement["predicate"]["verdict"] == ("REJECTED" if sample.rejected else "VERIFIED")
    envelope.payload = envelope.payload.replace(sample.digest.encode(), small().digest.encode())
    fails_with(VerificationError, lambda: envelope.verify(keys, 1))


def securesystemslib_accepts_an_attestation_from_the_command_line(cluster: Cluster) -> str:
    key, file, attestation, sample = *(cluster.folder / name for name in ("key.jwk", "C.j", "C.dsse")), small()
    key_set = json.loads(cluster.classgate("keygen", "-o", key))
    file.write_bytes(sample.content)
    cluster.classgate("verify", file, "--attest", attestation, "--sign", key)
    check_attestation(attestation.read_text(), key_set, sample)
    return ""


def securesystemslib_accepts_attestations_from_the_service(cluster: Cluster) -> str:
    key, sample = cluster.folder / "key.jwk", small(is_broken=True)
    cluster.classgate("keygen", "-o", key)
    with_key, without = cluster.start("--signing-key", str(key)), cluster.start()
    path = f"/v1/verifications/{with_key.submit(sample).json()['id']}/attestation"
    for signer, other in ((with_key, without), (without, with_key)):
        text = signer.call("GET", path).body.decode()
        check_attestation(text, other.call("GET", "/.well-known/jwks.json").json(), sample)
    assert (without.data_dir / "attestation.key").exists()
    return "with a given key, and with a replica's own"


def standardwebhooks_accepts_a_callback(cluster: Cluster) -> str:
    receiver, sample = Receiver(cluster.stack), small(is_broken=True)
    secret, foreign = (cluster.administer("tenant", "secret", tenant) for tenant in (TENANT, "another"))
    key = cluster.start("--allow-host", receiver.address).queue(sample, f"?callback=http://{receiver.address}/done")
    [post] = eventually("the callback comes", lambda: receiver.posts)
    result = Webhook(secret).verify(post.body, post.headers)
    assert (post.path, result["id"]) == ("/done", key)
    sample.check(result)
    fails_with(WebhookVerificationError, lambda: Webhook(foreign).verify(post.body, post.headers))
    forged = post.body.replace(b"REJECTED", b"VERIFIED")
    fails_with(WebhookVerificationError, lambda: Webhook(secret).verify(forged, post.headers))
    return ""


CHECKS = (
    curl_and_grpcio_speak_tls,
    securesystemslib_accepts_an_attestation_from_the_command_line,
    securesystemslib_accepts_attestations_from_the_service,
    standardwebhooks_accepts_a_callback,
)
