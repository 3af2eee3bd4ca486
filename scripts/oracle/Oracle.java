import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.lang.invoke.MethodHandles;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.zip.ZipFile;

/**
 * Asks the running JVM whether classes load and link. No class is initialized, so none of their code runs.
 *
 * <pre>
 * java --add-opens java.base/java.lang.invoke=ALL-UNNAMED Oracle.java JAR...
 * java --add-opens java.base/java.lang.invoke=ALL-UNNAMED Oracle.java --groups LIST.tsv [JAR...]
 * </pre>
 *
 * <p>The first form judges the jars together, in one loader. In the second, each line of LIST.tsv is a group's label,
 * a class file and the name of its class, tab-separated. Each group gets a loader of its own, in which its classes
 * stand in front of the jars; the jars are not judged.
 *
 * <p>Prints a line per class, tab-separated: the jar or group, the entry or file, the verdict, and the JVM's reason,
 * which starts with the name of the error. The verdict is VERIFIED, REJECTED, UNDECIDED (a class is missing) or
 * SKIPPED (the JVM never gets as far as this class).
 */
public class Oracle {
    /** One class file, and the binary name under which it is asked for. */
    record Source(String input, String entry, String name, byte[] bytes) {}

    static final class Loader extends ClassLoader {
        static {
            registerAsParallelCapable();
        }

        private final Map<String, Source> own;
        private final Map<String, Source> behind;

        Loader(List<Source> own, Map<String, Source> behind) {
            super(ClassLoader.getPlatformClassLoader());
            this.own = byName(own);
            this.behind = behind;
        }

        @Override
        protected Class<?> findClass(String name) throws ClassNotFoundException {
            Source source = own.getOrDefault(name, behind.get(name));
            if (source == null) throw new ClassNotFoundException(name);
            return defineClass(name, source.bytes, 0, source.bytes.length);
        }
    }

    private static final MethodHandles.Lookup TRUSTED = trustedLookup();

    public static void main(String[] args) throws IOException {
        boolean grouped = args.length >= 2 && args[0].equals("--groups");
        List<Source> inJars = new ArrayList<>();
        for (String jar : List.of(args).subList(grouped ? 2 : 0, args.length)) inJars.addAll(readJar(jar));

        var out = new PrintWriter(System.out, false, StandardCharsets.UTF_8);
        if (grouped) {
            Map<String, Source> behind = byName(inJars);
            readGroups(Path.of(args[1])).parallelStream().map(group -> judgeAll(group, behind)).forEachOrdered(out::print);
        } else {
            out.print(judgeAll(inJars, Map.of()));
        }
        out.flush();
    }

    /** As on a class path, the first class of a name wins. */
    private static Map<String, Source> byName(List<Source> sources) {
        Map<String, Source> classes = new HashMap<>();
        for (Source source : sources) classes.putIfAbsent(source.name, source);
        return classes;
    }

    private static List<List<Source>> readGroups(Path list) throws IOException {
        Map<String, List<Source>> groups = new LinkedHashMap<>();
        for (String line : Files.readAllLines(list)) {
            String[] cells = line.split("\t", 3);
            var source = new Source(cells[0], cells[1], cells[2].replace('/', '.'), Files.readAllBytes(Path.of(cells[1])));
            groups.computeIfAbsent(source.input, label -> new ArrayList<>()).add(source);
        }
        return List.copyOf(groups.values());
    }

    /** The classes of a jar as this JVM's release sees them. */
    static List<Source> readJar(String path) {
        try (var jar = new JarFile(new File(path), false, ZipFile.OPEN_READ, Runtime.version())) {
            List<Source> sources = new ArrayList<>();
            for (JarEntry entry : jar.versionedStream().toList()) {
                String name = entry.getName();
                if (!name.endsWith(".class") || name.startsWith("META-INF/") || name.endsWith("module-info.class")) continue;
                try (var in = jar.getInputStream(entry)) {
                    String binaryName = name.substring(0, name.length() - ".class".length()).replace('/', '.');
                    sources.add(new Source(path, entry.getRealName(), binaryName, in.readAllBytes()));
                }
            }
            return sources;
        } catch (IOException failure) {
            throw new UncheckedIOException(path, failure);
        }
    }

    private static String judgeAll(List<Source> sources, Map<String, Source> behind) {
        var loader = new Loader(sources, behind);
        var lines = new StringBuilder();
        for (Source source : sources) {
            lines.append(source.input).append('\t').append(source.entry).append('\t');
            lines.append(judge(source, loader)).append('\n');
        }
        return lines.toString();
    }

    /** The verdict and the reason, tab-separated. */
    static String judge(Source source, Loader loader) {
        if (loader.own.get(source.name) != source) return "SKIPPED\tan earlier class has this name";
        try {
            Class<?> type = loader.loadClass(source.name);
            if (type.getClassLoader() != loader) return "SKIPPED\tthe platform has this class";
            List<Class<?>> supertypes = new ArrayList<>(List.of(type.getInterfaces()));
            if (type.getSuperclass() != null) supertypes.add(type.getSuperclass());
            for (Class<?> supertype : supertypes) {
                if (link(supertype) != null) return "SKIPPED\ta supertype does not link";
            }
            Throwable failure = link(type);
            return failure == null ? "VERIFIED\t" : describe(failure);
        } catch (ClassNotFoundException | SecurityException e) {
            return "SKIPPED\t" + e.getClass().getSimpleName();
        } catch (LinkageError e) {
            return describe(e);
        }
    }

    /** Resolving any member links its class first; the member asked for here never exists. */
    private static Throwable link(Class<?> type) {
        try {
            TRUSTED.findStaticGetter(type, "no such field", int.class);
            throw new AssertionError(type);
        } catch (NoSuchFieldException linked) {
            return null;
        } catch (IllegalAccessException e) {
            return e.getCause();
        } catch (LinkageError e) {
            return e;
        }
    }

    private static String describe(Throwable failure) {
        String reason = String.valueOf(failure.getMessage()).split("Current Frame:|Bytecode:")[0];
        reason = reason.replaceAll("[\\s\\p{Cntrl}\\u0085\\u2028\\u2029]+", " ");
        String verdict = !(failure instanceof NoClassDefFoundError) ? "REJECTED"
                : failure.getCause() instanceof ClassNotFoundException ? "UNDECIDED"
                : reason.contains("(wrong name") ? "SKIPPED" : "REJECTED";
        return verdict + "\t" + failure.getClass().getSimpleName() + ": " + reason;
    }

    /** The lookup that passes every access check, so that any class can be linked from here. */
    static MethodHandles.Lookup trustedLookup() {
        try {
            var field = MethodHandles.Lookup.class.getDeclaredField("IMPL_LOOKUP");
            field.setAccessible(true);
            return (MethodHandles.Lookup) field.get(null);
        } catch (ReflectiveOperationException failure) {
            throw new IllegalStateException(failure);
        }
    }
}
