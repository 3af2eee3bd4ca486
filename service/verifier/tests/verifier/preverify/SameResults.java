import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.Random;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/**
 * Runs {@code static int run(Random)} of each class in two jars under many scripts, and fails at the first difference.
 * Prints how many runs returned and how many threw.
 */
public class SameResults {
    private static final int SCRIPTS = 40;
    /** After this many steps a script answers 0, which ends every loop. */
    private static final int STEPS = 60;

    /** Steers a program, and records each step with its source line. */
    static final class Script extends Random {
        final StringBuilder steps = new StringBuilder();
        private final int calm;
        private int count;

        Script(int seed) {
            super(seed * 7919L);
            calm = 4 << seed % 5;
        }

        @Override
        public int nextInt(int id) {
            int line = StackWalker.getInstance().walk(frames -> frames.skip(1).findFirst()).get().getLineNumber();
            steps.append(id).append(':').append(line).append(' ');
            if (++count > STEPS) return 0;
            if (super.nextInt(calm) > 0) return super.nextInt(3);
            throw nextBoolean() ? new IllegalStateException("at " + count) : new ArithmeticException("at " + count);
        }
    }

    public static void main(String[] jars) throws Exception {
        ClassLoader before = loader(jars[0]), after = loader(jars[1]);
        int runs = 0, thrown = 0;
        try (var jar = new ZipFile(jars[1])) {
            for (ZipEntry entry : jar.stream().filter(it -> it.getName().endsWith(".class")).toList()) {
                String name = entry.getName().replace(".class", "");
                Method rewritten = program(after, name), original;
                try {
                    original = program(before, name);
                } catch (LinkageError unlinkable) {
                    // HotSpot cannot follow some safe subroutines.
                    continue;
                }
                for (int seed = 0; seed < SCRIPTS; seed++, runs++) {
                    String expected = run(original, seed), found = run(rewritten, seed);
                    if (!expected.equals(found)) throw new AssertionError(name + "\n" + expected + "\n" + found);
                    if (found.contains("threw")) thrown++;
                }
            }
        }
        System.out.println((runs - thrown) + " " + thrown);
    }

    private static ClassLoader loader(String jar) throws Exception {
        return new URLClassLoader(new URL[] {Path.of(jar).toUri().toURL()}, null);
    }

    private static Method program(ClassLoader loader, String name) throws ReflectiveOperationException {
        Method run = Class.forName(name, true, loader).getDeclaredMethod("run", Random.class);
        run.setAccessible(true);
        return run;
    }

    private static String run(Method program, int seed) throws IllegalAccessException {
        var script = new Script(seed);
        try {
            Object result = program.invoke(null, script);
            return script.steps + "returned " + result;
        } catch (InvocationTargetException e) {
            return script.steps + "threw " + e.getCause();
        }
    }
}
