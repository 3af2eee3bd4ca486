import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;

/** What the peers share: read all the jars, judge every class on all cores, print how many got each answer. */
record Peer(List<Oracle.Source> classes) {
    static Peer read(String[] jars) {
        return new Peer(Arrays.stream(jars).parallel().map(Oracle::readJar).flatMap(List::stream).toList());
    }

    Oracle.Loader loader() {
        return new Oracle.Loader(classes, Map.of());
    }

    Map<String, byte[]> bytesByName() {
        Map<String, byte[]> bytes = new HashMap<>();
        for (Oracle.Source source : classes) bytes.putIfAbsent(source.name(), source.bytes());
        return bytes;
    }

    void judge(Function<Oracle.Source, String> judge) {
        Function<Oracle.Source, String> guarded = source -> {
            try {
                return judge.apply(source);
            } catch (RuntimeException | LinkageError failure) {
                return "threw";
            }
        };
        var counts = classes.parallelStream().collect(Collectors.groupingBy(guarded, Collectors.counting()));
        System.out.println(new TreeMap<>(counts));
    }
}
