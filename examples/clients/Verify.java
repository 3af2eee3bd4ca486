import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublisher;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Has a classgate service verify a jar, with nothing but JDK 17: {@code java Verify.java SERVER JAR [LIBRARY...]}.
 *
 * <p>CLASSGATE_TOKEN is the token and CLASSGATE_POLICY a stored policy, if there are any. It prints the report, and
 * exits as {@code classgate verify} does: 0 passed, 1 failed, 2 no answer, 3 undecided.
 */
public final class Verify {
    private static final int TRIES = 5;
    private static final Duration REPLY_TIME = Duration.ofMinutes(10);
    private static final Duration RESULT_TIME = Duration.ofHours(1);

    private final HttpClient http = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final String server;
    private final String token;

    Verify(String server, String token) {
        this.server = server.replaceAll("/+$", "");
        this.token = token;
    }

    public static void main(String[] args) {
        try {
            if (args.length < 2) {
                throw new IllegalArgumentException("give SERVER JAR [LIBRARY...]");
            }
            var client = new Verify(args[0], System.getenv().getOrDefault("CLASSGATE_TOKEN", ""));
            var policy = System.getenv().getOrDefault("CLASSGATE_POLICY", "");
            var result = client.verify(args[1], List.of(args).subList(2, args.length), policy);
            // If the work has failed, so does this request, with the cause.
            System.out.print(client.get("/v1/verifications/" + field(result, "id").orElseThrow() + "/report"));
            System.exit(exitStatus(result));
        } catch (Exception error) {
            System.err.println("error: " + error);
            System.exit(2);
        }
    }

    /** The verification as JSON, once it has ended. */
    String verify(String jar, List<String> libraries, String policy) throws Exception {
        var classPath = new ArrayList<String>();
        for (var library : libraries) {
            classPath.add(upload(Path.of(library)));
        }
        var question = "{\"inputs\":[" + upload(Path.of(jar)) + "],\"classPath\":[" + String.join(",", classPath) + "]}";
        var query = policy.isEmpty() ? "" : "?policy=" + URLEncoder.encode(policy, StandardCharsets.UTF_8);
        var result = bodyOf(call("POST", "/v1/verifications" + query, BodyPublishers.ofString(question)));
        var deadline = Instant.now().plus(RESULT_TIME);
        while (field(result, "state").orElseThrow().matches("STATE_(QUEUED|RUNNING)")) {
            if (Instant.now().isAfter(deadline)) {
                throw new IOException("no result after " + RESULT_TIME);
            }
            Thread.sleep(1000);
            result = get("/v1/verifications/" + field(result, "id").orElseThrow());
        }
        return result;
    }

    /** Sends the file unless the server has it, and gives what stands for it in a request. */
    private String upload(Path file) throws Exception {
        var digest = HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(Files.readAllBytes(file)));
        if (call("HEAD", "/v1/artifacts/" + digest, BodyPublishers.noBody()).statusCode() != 200) {
            bodyOf(call("PUT", "/v1/artifacts/" + digest, BodyPublishers.ofFile(file)));
        }
        return "{\"sha256\":\"" + digest + "\"}";
    }

    private String get(String path) throws Exception {
        return bodyOf(call("GET", path, BodyPublishers.noBody()));
    }

    /** Every request is safe to repeat, and the server says with Retry-After when that can help. */
    private HttpResponse<String> call(String method, String path, BodyPublisher body) throws Exception {
        var request = HttpRequest.newBuilder(URI.create(server + path)).method(method, body).timeout(REPLY_TIME);
        request.header("Content-Type", method.equals("POST") ? "application/json" : "application/octet-stream");
        if (!token.isEmpty()) {
            request.header("Authorization", "Bearer " + token);
        }
        for (int tries = 1; ; tries++) {
            var reply = http.send(request.build(), HttpResponse.BodyHandlers.ofString());
            var pause = reply.headers().firstValueAsLong("Retry-After");
            if (reply.statusCode() < 400 || pause.isEmpty() || tries == TRIES) {
                return reply;
            }
            Thread.sleep(1000 * pause.getAsLong() * tries);
        }
    }

    private static String bodyOf(HttpResponse<String> reply) throws IOException {
        if (reply.statusCode() >= 300) {
            throw new IOException("HTTP " + reply.statusCode() + " " + reply.body());
        }
        return reply.body();
    }

    private static int exitStatus(String result) {
        return switch (field(result, "passed").or(() -> field(result, "verdict")).orElseThrow()) {
            case "true", "VERDICT_VERIFIED" -> 0;
            case "false", "VERDICT_REJECTED" -> 1;
            default -> 3;
        };
    }

    /** The first field of this name, if its value is one word. The JDK has no JSON parser; use yours instead. */
    private static Optional<String> field(String json, String name) {
        return Pattern.compile('"' + name + "\":\"?(\\w+)").matcher(json).results().findFirst().map(hit -> hit.group(1));
    }
}
