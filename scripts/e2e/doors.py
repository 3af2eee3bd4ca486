"""Two stock clients that know nothing of classgate's code: curl, and grpcio by reflection. Both give JSON."""

import base64
import hashlib
import json
import re
import subprocess
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlencode

import grpc
import jsonschema
from google.protobuf import descriptor_pool, json_format, message_factory
from google.rpc import error_details_pb2
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import ProtoReflectionDescriptorDatabase
from grpc_status import rpc_status
from openapi_spec_validator import validate

from deployment import PATIENCE_SECONDS, Deployment

Json = dict[str, Any]


class Refused(Exception):
    """The server answered with an error."""

    def __init__(self, reason: str, detail: str) -> None:
        super().__init__(f"{reason}: {detail}")
        self.reason, self.detail = reason, detail


class Bundle(NamedTuple):
    """Some bytes of a certificate, or none if the client has it already, and the tag of the whole."""

    content: bytes
    etag: str


def refusal(request: Callable[[], object]) -> Refused:
    try:
        request()
    except Refused as refused:
        return refused
    raise AssertionError("the request succeeded")


def inline(file: Path) -> Json:
    return {"content": base64.b64encode(file.read_bytes()).decode()}


def joined(pieces: list[Json]) -> bytes:
    return b"".join(base64.b64decode(piece["content"]) for piece in pieces)


def sha256(file: Path) -> str:
    return hashlib.sha256(file.read_bytes()).hexdigest()


class Curl:
    """Holds every JSON reply against the server's own OpenAPI document."""

    def __init__(self, server: Deployment) -> None:
        self.server = server
        self.openapi = json.loads(self._exchange("GET", "/openapi.json")[2])
        validate(self.openapi)
        for schema in self.openapi["components"]["schemas"].values():
            schema["additionalProperties"] = False

    def verify(self, artifact: Path, class_path: Sequence[Path] = ()) -> Json:
        body = ["--data-binary", f"@{artifact}"]
        if class_path:
            body = [f"-Finput=@{artifact}", *(f"-Fclasspath=@{entry}" for entry in class_path)]
        return self._json("POST", "/v1/verifications", *body)

    def upload(self, artifact: Path) -> None:
        self._json("PUT", f"/v1/artifacts/{sha256(artifact)}", "--upload-file", str(artifact))

    def start_by_digest(self, digest: str) -> Json:
        headers = ["-HPrefer: respond-async", "-HContent-Type: application/json"]
        return self._json("POST", "/v1/verifications", *headers, "--data", json.dumps({"inputs": [digest]}))

    def verification(self, key: str) -> Json:
        return self._json("GET", f"/v1/verifications/{key}")

    def read(self, key: str, what: str, **parameters: str) -> Json:
        return self._json("GET", f"/v1/verifications/{key}/{what}?{urlencode(parameters)}")

    def download(self, key: str, what: str) -> bytes:
        return self._call("GET", f"/v1/verifications/{key}/{what}")

    def artifact(self, digest: str) -> bytes:
        return self._call("GET", f"/v1/artifacts/{digest}")

    def put_platform(self, name: str, release: int, library: Path) -> Json:
        path = f"/v1/platforms/{name}?release={release}"
        return dict(self._json("PUT", path, "--upload-file", str(library))["platform"])

    def platforms(self) -> list[Json]:
        return list(self._json("GET", "/v1/platforms")["platforms"])

    def certificate(self, digest: str, query: Json, held: str = "", part: range | None = None) -> Bundle:
        tag = self.server.folder / "etag"
        flags = ["--etag-save", str(tag), *([f"-HIf-None-Match: {held}"] if held else [])]
        flags += ["--range", f"{part.start}-{part.stop - 1}"] if part else []
        content = self._call("GET", f"/v1/certificates/{digest}?{urlencode(query)}", *flags)
        return Bundle(content, tag.read_text().strip())

    def preverified(self, digest: str, query: Json) -> Json:
        return self._json("GET", f"/v1/certificates/{digest}/preverified?{urlencode(query)}")

    def key_set(self) -> str:
        return self._call("GET", "/.well-known/jwks.json").decode()

    def is_healthy(self) -> bool:
        return self._call("GET", "/healthz") == self._call("GET", "/readyz") == b"ok\n"

    def _json(self, method: str, path: str, *arguments: str) -> Json:
        reply: Json = json.loads(self._call(method, path, *arguments))
        return reply

    def _call(self, method: str, path: str, *arguments: str) -> bytes:
        status, content_type, body = self._exchange(method, path, *arguments)
        [route] = [
            key for key in self.openapi["paths"] if re.fullmatch(re.sub("{.*?}", "[^/?]+", key) + r"(\?.*)?", path)
        ]
        responses = self.openapi["paths"][route][method.lower()]["responses"]
        if status == "304":
            assert status in responses
            return body
        described = responses[status if status < "400" else "default"]["content"][content_type]
        if content_type.endswith("json"):
            jsonschema.validate(json.loads(body), {**described["schema"], "components": self.openapi["components"]})
        if status >= "400":
            raise Refused(json.loads(body)["reason"], json.loads(body)["detail"])
        return body

    def _exchange(self, method: str, path: str, *arguments: str) -> tuple[str, str, bytes]:
        command = ["curl", "--silent", "--show-error", "--noproxy", "*", "--request", method, *arguments]
        command += ["--write-out", "\n%{http_code} %{content_type}", f"http://{self.server.address}{path}"]
        output = subprocess.run(command, stdout=subprocess.PIPE, check=True, timeout=PATIENCE_SECONDS).stdout
        body, _, trailer = output.rpartition(b"\n")
        status, _, content_type = trailer.decode().partition(";")[0].partition(" ")
        return status, content_type, body


class Grpcio:
    """Learns every message from the server's reflection."""

    def __init__(self, server: Deployment) -> None:
        self.server = server

    def verify(self, artifact: Path, class_path: Sequence[Path] = ()) -> Json:
        return self._verification("Verify", {"inputs": [inline(artifact)], "classPath": [*map(inline, class_path)]})

    def upload(self, artifact: Path) -> None:
        content, size = artifact.read_bytes(), 1 << 16
        pieces = [
            {"content": base64.b64encode(content[at : at + size]).decode()} for at in range(0, len(content), size)
        ]
        self._call("ArtifactService.UploadArtifact", {"sha256": sha256(artifact)}, *pieces)

    def start_by_digest(self, digest: str) -> Json:
        return self._verification("Verify", {"inputs": [{"sha256": digest}], "waitSeconds": 0})

    def verification(self, key: str) -> Json:
        return self._verification("GetVerification", {"id": key})

    def read(self, key: str, what: str, **parameters: str) -> Json:
        rpc = {"classes": "ListClasses", "findings": "ListFindings", "types": "GetMethodTypes"}[what]
        return self._call(f"VerificationService.{rpc}", {"id": key, **parameters})[0]

    def download(self, key: str, what: str) -> bytes:
        return joined(self._call(f"VerificationService.Download{what.title()}", {"id": key}))

    def artifact(self, digest: str) -> bytes:
        return joined(self._call("ArtifactService.DownloadArtifact", {"sha256": digest}))

    def put_platform(self, name: str, release: int, library: Path) -> Json:
        request = {"name": name, "release": release, "jars": [inline(library)]}
        return dict(self._call("PlatformService.PutPlatform", request)[0]["platform"])

    def platforms(self) -> list[Json]:
        return list(self._call("PlatformService.ListPlatforms", {})[0]["platforms"])

    def certificate(self, digest: str, query: Json, held: str = "", part: range | None = None) -> Bundle:
        request: Json = {"query": {"sha256": digest, **query}, "ifNoneMatch": held}
        request |= {"offset": part.start, "length": len(part)} if part else {}
        pieces = self._call("CertificateService.GetCertificate", request)
        return Bundle(joined(pieces), pieces[0]["etag"])

    def preverified(self, digest: str, query: Json) -> Json:
        request = {"query": {"sha256": digest, **query}}
        return dict(self._call("CertificateService.GetPreverified", request)[0]["preverified"])

    def key_set(self) -> str:
        return str(self._call("CertificateService.GetKeySet", {})[0]["jwks"])

    def is_healthy(self) -> bool:
        with self._channel() as channel:
            services = ProtoReflectionDescriptorDatabase(channel).get_services()
            assert {"classgate.v1.VerificationService", "grpc.health.v1.Health"} <= set(services), services
            reply = health_pb2_grpc.HealthStub(channel).Check(health_pb2.HealthCheckRequest(), PATIENCE_SECONDS)
            return bool(reply.status == health_pb2.HealthCheckResponse.SERVING)

    def _verification(self, rpc: str, request: Json) -> Json:
        verification: Json = self._call(f"VerificationService.{rpc}", request)[0]["verification"]
        return verification

    def _call(self, rpc: str, *requests: Json) -> list[Json]:
        service, name = f"classgate.v1.{rpc}".rsplit(".", 1)
        with self._channel() as channel:
            pool = descriptor_pool.DescriptorPool(ProtoReflectionDescriptorDatabase(channel))
            method = pool.FindServiceByName(service).methods_by_name[name]
            request_type, reply_type = map(message_factory.GetMessageClass, (method.input_type, method.output_type))
            # On the wire, every kind of call is a stream of messages each way.
            call = channel.stream_stream(f"/{service}/{name}", request_type.SerializeToString, reply_type.FromString)
            replies = call((json_format.ParseDict(request, request_type()) for request in requests), PATIENCE_SECONDS)
            return [json_format.MessageToDict(reply, always_print_fields_with_no_presence=True) for reply in replies]

    @contextmanager
    def _channel(self) -> Iterator[Any]:
        with grpc.insecure_channel(self.server.address, [("grpc.enable_http_proxy", 0)]) as channel:
            try:
                yield channel
            except grpc.RpcError as error:
                status, info = rpc_status.from_call(error), error_details_pb2.ErrorInfo()
                if status and any(detail.Unpack(info) for detail in status.details):
                    raise Refused(info.reason, status.message) from error
                raise


Door = Curl | Grpcio
