import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Runs the test cases on linkage, whose faults show only when their code runs.
 *
 * <pre>java RunCases.java --groups LIST.tsv</pre>
 *
 * <p>The list is that of Oracle.java. For the first class of each group this calls {@code static void run()}, and prints
 * the group, the file, and RAN or else the name and the message of what was thrown.
 */
public class RunCases {
    static final class Group extends ClassLoader {
        final Map<String, byte[]> classes = new HashMap<>();
        final String[] first;

        Group(String[] first) {
            super(ClassLoader.getPlatformClassLoader());
            this.first = first;
        }

        @Override
        protected Class<?> findClass(String name) throws ClassNotFoundException {
            byte[] bytes = classes.get(name.replace('.', '/'));
            if (bytes == null) throw new ClassNotFoundException(name);
            return defineClass(name, bytes, 0, bytes.length);
        }

        String run() {
            try {
                Class<?> type = loadClass(first[2].replace('/', '.'));
                var lookup = MethodHandles.privateLookupIn(type, MethodHandles.lookup());
                lookup.findStatic(type, "run", MethodType.methodType(void.class)).invokeExact();
                return "RAN";
            } catch (Throwable thrown) {
                return thrown.getClass().getSimpleName() + "\t" + String.valueOf(thrown.getMessage()).replaceAll("\\s+", " ");
            }
        }
    }

    public static void main(String[] args) throws IOException {
        Map<String, Group> groups = new LinkedHashMap<>();
        for (String line : Files.readAllLines(Path.of(args[1]))) {
            String[] cells = line.split("\t", 3);
            Group group = groups.computeIfAbsent(cells[0], label -> new Group(cells));
            group.classes.put(cells[2], Files.readAllBytes(Path.of(cells[1])));
        }
        groups.forEach((label, group) -> System.out.println(label + "\t" + group.first[1] + "\t" + group.run()));
    }
}
