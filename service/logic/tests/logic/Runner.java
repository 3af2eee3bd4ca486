import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/**
 * Runs the generated methods against their contracts. For each line "N" of a file it tries method N on many inputs, and
 * for "N;name=value;..." on one counterexample. It prints how many inputs met the precondition, and the first breach.
 */
public class Runner {
    private static final int TRIALS = 3000;
    private static final long[] EDGES = {0, 1, 2, 3, -1, -2, 7, 31, 32, 127, -128, 255, 65535, Integer.MAX_VALUE,
        Integer.MAX_VALUE - 1, Integer.MIN_VALUE, Integer.MIN_VALUE + 1, Long.MAX_VALUE, Long.MIN_VALUE};

    /** What a method may not change, with the values before it ran. */
    static class Frame {
        private final List<java.util.function.BooleanSupplier> checks = new ArrayList<>();

        Frame(String assignable, int y, int[] a, int[] b, Cell p, Cell q) {
            if (assignable == null) return;
            List<String> may = Arrays.asList(assignable.split(", "));
            int total = Generated.total;
            if (!may.contains("total")) checks.add(() -> Generated.total == total);
            for (Cell cell : new Cell[] {p, q}) {
                if (cell == null) continue;
                int f = cell.f, g = cell.g;
                if (!(cell == p && may.contains("p.f") || cell == q && may.contains("q.f"))) checks.add(() -> cell.f == f);
                if (!(cell == p && may.contains("p.g"))) checks.add(() -> cell.g == g);
            }
            for (int[] array : new int[][] {a, b}) {
                for (int i = 0; array != null && i < Math.min(array.length, 8); i++) {
                    int index = i, value = array[i];
                    boolean inA = may.contains("a[" + i + "]") || i == (y & 1) && may.contains("a[y & 1]");
                    if (array == a && inA || array == b && may.contains("b[" + i + "]")) continue;
                    checks.add(() -> array[index] == value);
                }
            }
        }

        boolean isKept() {
            return checks.stream().allMatch(check -> check.getAsBoolean());
        }
    }

    public static void main(String[] arguments) throws Exception {
        Random random = new Random(1);
        for (String line : Files.readAllLines(Path.of(arguments[0]))) {
            String[] parts = line.split(";");
            Method check = Arrays.stream(Generated.class.getDeclaredMethods())
                .filter(method -> method.getName().equals("check" + parts[0])).findFirst().get();
            int admitted = 0;
            Object breach = null;
            for (int trial = 0; trial < (parts.length > 1 ? 1 : TRIALS) && breach == null; trial++) {
                Object result = check.invoke(null, parts.length > 1 ? given(parts) : drawn(random));
                if ("skip".equals(result)) continue;
                admitted++;
                breach = result;
            }
            System.out.println(admitted + " " + breach);
        }
    }

    private static long number(Random random) {
        return random.nextInt(4) == 0 ? random.nextLong() : EDGES[random.nextInt(EDGES.length)];
    }

    private static Object[] drawn(Random random) {
        int[][] arrays = new int[2][];
        Cell[] cells = new Cell[2];
        for (int i = 0; i < 2; i++) {
            if (random.nextInt(20) == 0) continue;
            arrays[i] = new int[random.nextInt(10) == 0 ? random.nextInt(2) : 2 + random.nextInt(3)];
            Arrays.setAll(arrays[i], unused -> (int) number(random));
            cells[i] = new Cell();
            cells[i].f = (int) number(random);
            cells[i].g = (int) number(random);
        }
        Generated.total = (int) number(random);
        return new Object[] {(int) number(random), (int) number(random), number(random), (byte) number(random),
            random.nextBoolean(), arrays[0], arrays[Math.min(random.nextInt(3), 1)], cells[0],
            cells[Math.min(random.nextInt(3), 1)]};
    }

    private static Object[] given(String[] parts) {
        Map<String, String> values = new HashMap<>();
        for (int i = 1; i < parts.length; i++) values.put(parts[i].split("=")[0], parts[i].split("=")[1]);
        java.util.function.ToLongFunction<String> number = name -> Long.parseLong(values.getOrDefault(name, "0"));
        Map<String, Object> objects = new HashMap<>();
        for (String name : List.of("a", "b", "p", "q")) {
            String identity = values.get(name);
            if (identity.equals("null") || objects.containsKey(identity)) continue;
            if (identity.startsWith("Cell")) {
                Cell cell = new Cell();
                cell.f = (int) number.applyAsLong(name + ".f");
                cell.g = (int) number.applyAsLong(name + ".g");
                objects.put(identity, cell);
            } else if (number.applyAsLong(name + ".length") > 1 << 20) {
                System.out.print("huge ");
            } else {
                int[] array = new int[(int) number.applyAsLong(name + ".length")];
                for (int i = 0; i < Math.min(array.length, 8); i++) array[i] = (int) number.applyAsLong(name + "[" + i + "]");
                objects.put(identity, array);
            }
        }
        Generated.total = (int) number.applyAsLong("Generated.total");
        return new Object[] {(int) number.applyAsLong("x"), (int) number.applyAsLong("y"), number.applyAsLong("z"),
            (byte) number.applyAsLong("w"), Boolean.valueOf(values.get("c")), objects.get(values.get("a")),
            objects.get(values.get("b")), objects.get(values.get("p")), objects.get(values.get("q"))};
    }
}
