import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.Set;
import java.util.TreeSet;
import java.util.jar.JarFile;
import java.util.stream.Stream;

/** Asks the running JVM, from Java 8 on, which classes it finds. */
public class Ask {
    public static void main(String[] args) throws Exception {
        StringBuilder out = new StringBuilder();
        if (args.length == 0) {
            for (String name : namesInHome()) describePlatformClass(name, out);
        }
        for (String jar : args) out.append(markOfA(jar)).append('\n');
        System.out.print(out);
    }

    /** The name of the one field of the class A in a jar. */
    static String markOfA(String jar) throws IOException {
        try (URLClassLoader loader = new URLClassLoader(new URL[] {Paths.get(jar).toUri().toURL()}, null)) {
            return Class.forName("A", false, loader).getDeclaredFields()[0].getName();
        } catch (ClassNotFoundException | LinkageError e) {
            return "none";
        }
    }

    static void describePlatformClass(String name, StringBuilder out) throws Exception {
        try {
            Class<?> type = Class.forName(name.replace('/', '.'), false, ClassLoader.getSystemClassLoader().getParent());
            out.append(name).append(' ').append(isExported(type)).append('\n');
        } catch (ClassNotFoundException hidden) {
            // In the image, but not in a module that is resolved.
        }
    }

    static boolean isExported(Class<?> type) throws Exception {
        if (!hasModules()) return true;
        Object module = Class.class.getMethod("getModule").invoke(type);
        String name = type.getPackage().getName();
        Object own = Class.class.getMethod("getModule").invoke(Ask.class);
        return (Boolean) module.getClass().getMethod("isExported", String.class, own.getClass()).invoke(module, name, own);
    }

    static boolean hasModules() {
        return !System.getProperty("java.specification.version").startsWith("1.");
    }

    /** Every class in the JDK's image or jars, visible or not. */
    static Set<String> namesInHome() throws IOException {
        Set<String> paths = new TreeSet<>();
        Path root = hasModules() ? Paths.get(URI.create("jrt:/")).resolve("/modules") : Paths.get(System.getProperty("java.home"));
        try (Stream<Path> files = Files.walk(root)) {
            for (Path file : (Iterable<Path>) files::iterator) {
                if (hasModules() && file.getNameCount() > 2) {
                    paths.add(file.subpath(2, file.getNameCount()).toString());
                } else if (file.toString().endsWith(".jar")) {
                    try (JarFile jar = new JarFile(file.toFile())) {
                        jar.stream().forEach(entry -> paths.add(entry.getName()));
                    }
                }
            }
        }
        Set<String> names = new TreeSet<>();
        paths.stream().filter(path -> path.endsWith(".class")).forEach(path -> names.add(path.substring(0, path.length() - 6)));
        return names;
    }
}
