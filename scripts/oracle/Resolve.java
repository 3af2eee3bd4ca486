import static org.objectweb.asm.Opcodes.*;

import java.io.IOException;
import java.io.PrintWriter;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.objectweb.asm.*;

/**
 * Has the running JVM resolve every reference in the code of some classes, by executing the instruction that makes it.
 *
 * <pre>java [OPTIONS of linkage.py] Resolve CLASSES.tsv JAR...</pre>
 *
 * <p>None of the jars' code runs: each class is loaded with its methods emptied. A chosen class gets a new method that
 * holds a copy of each of its instructions, with nulls and zeros for operands, so the verifier must be off.
 *
 * <p>Each line of CLASSES.tsv is a class's name, and then methods such as {@code a/I.m(I)V} to call on an instance of
 * it. Prints a line per failure, tab-separated: the class, the method (empty for the class itself), what was used, the
 * error and its message. What was used is "itself" if the class does not load; a stand-in then makes its references. Each
 * class ends with a line that has its name and the number of probes.
 */
public class Resolve {
    /** One instruction. The operand is a class's name, a member as a {@link Handle}, or a constant for ldc. */
    record Probe(int opcode, Object operand) {
        String text() {
            if (operand instanceof Handle member) {
                boolean isField = !member.getDesc().startsWith("(");
                return (opcode == LDC ? "handle " : "") + (isField ? "field " : "method ") + member.getOwner() + "."
                        + member.getName() + (isField ? ":" : "") + member.getDesc();
            }
            return (operand instanceof Type ? "type " : "class ") + operand;
        }
    }

    /** In place of an opcode: calls a method on a new instance of the class. */
    private static final int SELECT = -1;
    private static final int PROBES_PER_METHOD = 100;
    private static final MethodType PROBE_TYPE = MethodType.methodType(void.class, int.class);
    private static final MethodHandles.Lookup TRUSTED = Oracle.trustedLookup();

    private static final Map<String, byte[]> classes = new HashMap<>();
    /** For each chosen class, its probes with the methods that they come from. */
    private static final Map<String, Map<Probe, Set<String>>> chosen = new LinkedHashMap<>();
    private static final PrintWriter out = new PrintWriter(System.out, false, StandardCharsets.UTF_8);

    private static final Loader loader = new Loader();

    static final class Loader extends ClassLoader {
        Loader() {
            super(ClassLoader.getPlatformClassLoader());
        }

        @Override
        protected Class<?> findClass(String name) throws ClassNotFoundException {
            byte[] bytes = classes.get(name);
            if (bytes == null) throw new ClassNotFoundException(name);
            var writer = new ClassWriter(0);
            new ClassReader(bytes).accept(new Emptier(writer, chosen.get(name)), ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
            bytes = writer.toByteArray();
            return defineClass(name, bytes, 0, bytes.length);
        }

        /** A class of the same package, with nothing but the probes of one that does not load. */
        Class<?> standIn(String name) {
            var writer = new ClassWriter(0);
            var emptier = new Emptier(writer, chosen.get(name));
            emptier.visit(V11, ACC_PUBLIC, name.replace('.', '/') + " stand-in", null, "java/lang/Object", null);
            emptier.visitEnd();
            byte[] bytes = writer.toByteArray();
            return defineClass(null, bytes, 0, bytes.length);
        }
    }

    public static void main(String[] args) throws IOException {
        for (String jar : List.of(args).subList(1, args.length)) {
            Oracle.readJar(jar).forEach(source -> classes.putIfAbsent(source.name(), source.bytes()));
        }
        for (String line : Files.readAllLines(Path.of(args[0]))) {
            List<String> cells = List.of(line.split("\t"));
            Map<Probe, Set<String>> probes = new LinkedHashMap<>();
            for (String method : cells.subList(1, cells.size())) {
                int dot = method.indexOf('.'), open = method.indexOf('(', dot);
                var member = new Handle(H_INVOKEVIRTUAL, method.substring(0, dot), method.substring(dot + 1, open), method.substring(open), false);
                probes.put(new Probe(SELECT, member), Set.of(""));
            }
            chosen.put(cells.get(0).replace('/', '.'), probes);
        }
        chosen.forEach(Resolve::tryClass);
        out.flush();
        // Initializing the platform's classes may have started threads.
        Runtime.getRuntime().halt(0);
    }

    private static void tryClass(String name, Map<Probe, Set<String>> probes) {
        String label = name.replace('.', '/');
        Class<?> type;
        try {
            type = loader.loadClass(name);
            if (type.getClassLoader() != loader) return;
        } catch (ClassNotFoundException | SecurityException notOnTheClassPath) {
            return;
        } catch (LinkageError failure) {
            print(label, "", "itself", failure);
            type = loader.standIn(name);
        }
        int number = 0;
        MethodHandle method = null;
        for (var probe : probes.entrySet()) {
            try {
                if (number % PROBES_PER_METHOD == 0) method = TRUSTED.findStatic(type, "probe " + number, PROBE_TYPE);
            } catch (ReflectiveOperationException failure) {
                throw new IllegalStateException(name, failure);
            }
            try {
                if (!wouldReachPlatform(type, probe.getKey())) method.invokeExact(number);
            } catch (IncompatibleClassChangeError | NoClassDefFoundError failure) {
                if (!String.valueOf(failure.getMessage()).startsWith("Could not initialize")) {
                    probe.getValue().forEach(user -> print(label, user, probe.getKey().text(), failure));
                }
            } catch (Throwable afterResolving) {
                // Mostly a NullPointerException, from the null receiver or an emptied method.
            }
            number++;
        }
        printAbstractMethods(label, type);
        out.println(label + "\t" + number);
    }

    /** A static method or field of the platform's is not to be called or written. That a look-up finds it must do. */
    private static boolean wouldReachPlatform(Class<?> user, Probe probe) {
        if (probe.opcode != INVOKESTATIC && probe.opcode != PUTSTATIC) return false;
        Handle member = (Handle) probe.operand;
        try {
            var lookup = MethodHandles.privateLookupIn(user, MethodHandles.lookup());
            Class<?> owner = loader.loadClass(member.getOwner().replace('/', '.'));
            if (owner.isInterface() != member.isInterface() && probe.opcode == INVOKESTATIC) return false;
            String descriptor = probe.opcode == PUTSTATIC ? "()" + member.getDesc() : member.getDesc();
            MethodType type = MethodType.fromMethodDescriptorString(descriptor, loader);
            MethodHandle found = probe.opcode == PUTSTATIC
                    ? lookup.findStaticSetter(owner, member.getName(), type.returnType())
                    : lookup.findStatic(owner, member.getName(), type);
            return TRUSTED.revealDirect(found).getDeclaringClass().getClassLoader() != loader;
        } catch (IllegalAccessException refusal) {
            // This look-up may not have such a method, though the instruction may call it.
            return String.valueOf(refusal.getMessage()).contains("caller-sensitive");
        } catch (ReflectiveOperationException | TypeNotPresentException | LinkageError doesNotResolve) {
            return false;
        }
    }

    /** Reflection's view, to learn of unimplemented methods that nobody has asked to call. */
    private static void printAbstractMethods(String label, Class<?> type) {
        if (Modifier.isAbstract(type.getModifiers())) return;
        try {
            Map<String, Boolean> isAbstract = new HashMap<>();
            for (Method method : type.getMethods()) {
                isAbstract.merge(method.getName() + Type.getMethodDescriptor(method), Modifier.isAbstract(method.getModifiers()), Boolean::logicalAnd);
            }
            isAbstract.forEach((method, is) -> {
                if (is) out.println(label + "\t\tabstract " + method + "\tAbstractMethodError\tby reflection");
            });
        } catch (LinkageError needsMissingClass) {
            // Reflection loads every class in every descriptor.
        }
    }

    private static void print(String type, String method, String used, Throwable failure) {
        String message = String.valueOf(failure.getMessage()).replaceAll("\\s+", " ");
        out.println(String.join("\t", type, method, used, failure.getClass().getSimpleName(), message));
    }

    /** Makes each method throw. If {@code probes} is not null, gathers them there and adds them to the class. */
    static final class Emptier extends ClassVisitor {
        private final Map<Probe, Set<String>> probes;
        private String self;

        Emptier(ClassWriter writer, Map<Probe, Set<String>> probes) {
            super(ASM9, writer);
            this.probes = probes;
        }

        @Override
        public void visit(int version, int access, String name, String signature, String superclass, String[] interfaces) {
            self = name;
            // An older interface cannot have the probes' static methods.
            boolean isOldInterface = probes != null && (access & ACC_INTERFACE) != 0 && (version & 0xFFFF) < V1_8;
            int flags = isOldInterface ? access & ~ACC_SUPER | ACC_ABSTRACT : access;
            super.visit(isOldInterface ? V1_8 : version, flags, name, signature, superclass, interfaces);
        }

        @Override
        public MethodVisitor visitMethod(int access, String name, String descriptor, String signature, String[] thrown) {
            if (!name.equals("<clinit>")) {
                MethodVisitor emptied = super.visitMethod(access & ~ACC_NATIVE, name, descriptor, null, null);
                if ((access & ACC_ABSTRACT) == 0) {
                    emptied.visitInsn(ACONST_NULL);
                    emptied.visitInsn(ATHROW);
                    emptied.visitMaxs(1, Type.getArgumentsAndReturnSizes(descriptor) >> 2);
                }
            }
            return probes == null ? null : new Gatherer(self, name + descriptor, probes);
        }

        @Override
        public void visitEnd() {
            List<Probe> all = probes == null ? List.of() : new ArrayList<>(probes.keySet());
            for (int first = 0; first < all.size(); first += PROBES_PER_METHOD) {
                MethodVisitor code = super.visitMethod(ACC_PUBLIC | ACC_STATIC, "probe " + first, "(I)V", null, null);
                var labels = new Label[Math.min(PROBES_PER_METHOD, all.size() - first)];
                java.util.Arrays.setAll(labels, number -> new Label());
                code.visitVarInsn(ILOAD, 0);
                code.visitTableSwitchInsn(first, first + labels.length - 1, labels[0], labels);
                for (int number = 0; number < labels.length; number++) {
                    code.visitLabel(labels[number]);
                    write(all.get(first + number), code);
                    code.visitInsn(RETURN);
                }
                code.visitMaxs(260, 1);
            }
        }

        private void write(Probe probe, MethodVisitor code) {
            int opcode = probe.opcode;
            if (opcode == LDC) {
                code.visitLdcInsn(probe.operand);
            } else if (probe.operand instanceof Handle member) {
                if (opcode == SELECT) code.visitTypeInsn(NEW, self);
                else if (opcode != GETSTATIC && opcode != PUTSTATIC && opcode != INVOKESTATIC) code.visitInsn(ACONST_NULL);
                if (opcode >= GETSTATIC && opcode <= PUTFIELD) {
                    if (opcode == PUTSTATIC || opcode == PUTFIELD) pushZero(Type.getType(member.getDesc()), code);
                    code.visitFieldInsn(opcode, member.getOwner(), member.getName(), member.getDesc());
                    return;
                }
                for (Type argument : Type.getArgumentTypes(member.getDesc())) pushZero(argument, code);
                boolean isInterface = opcode == SELECT ? isInterface(member.getOwner()) : member.isInterface();
                if (opcode == SELECT) opcode = isInterface ? INVOKEINTERFACE : INVOKEVIRTUAL;
                code.visitMethodInsn(opcode, member.getOwner(), member.getName(), member.getDesc(), isInterface);
            } else {
                if (opcode == ANEWARRAY) code.visitInsn(ICONST_0);
                code.visitTypeInsn(opcode, (String) probe.operand);
            }
        }

        private boolean isInterface(String name) {
            try {
                return !name.equals(self) && loader.loadClass(name.replace('/', '.')).isInterface();
            } catch (ClassNotFoundException failure) {
                return false;
            }
        }

        private static void pushZero(Type type, MethodVisitor code) {
            code.visitInsn(switch (type.getSort()) {
                case Type.OBJECT, Type.ARRAY -> ACONST_NULL;
                case Type.LONG -> LCONST_0;
                case Type.FLOAT -> FCONST_0;
                case Type.DOUBLE -> DCONST_0;
                default -> ICONST_0;
            });
        }
    }

    /** Notes a probe for each reference that one method makes. */
    static final class Gatherer extends MethodVisitor {
        private final String self, method;
        private final Map<Probe, Set<String>> probes;

        Gatherer(String self, String method, Map<Probe, Set<String>> probes) {
            super(ASM9);
            this.self = self;
            this.method = method;
            this.probes = probes;
        }

        private void add(int opcode, Object operand) {
            probes.computeIfAbsent(new Probe(opcode, operand), probe -> new LinkedHashSet<>()).add(method);
        }

        /** Unlike checkcast, anewarray resolves its class whatever the operand. */
        @Override
        public void visitTypeInsn(int opcode, String type) {
            add(opcode == NEW ? NEW : ANEWARRAY, type);
        }

        @Override
        public void visitMultiANewArrayInsn(String descriptor, int dimensions) {
            add(ANEWARRAY, descriptor);
        }

        @Override
        public void visitTryCatchBlock(Label start, Label end, Label handler, String type) {
            if (type != null) add(ANEWARRAY, type);
        }

        /** A probe is no initializer, so it reads the fields that only one may write. */
        @Override
        public void visitFieldInsn(int opcode, String owner, String name, String descriptor) {
            boolean initializes = owner.equals(self) && method.startsWith(opcode == PUTFIELD ? "<init>" : "<clinit>");
            int read = opcode == PUTFIELD ? GETFIELD : opcode == PUTSTATIC ? GETSTATIC : opcode;
            add(initializes ? read : opcode, new Handle(H_GETFIELD, owner, name, descriptor, false));
        }

        @Override
        public void visitMethodInsn(int opcode, String owner, String name, String descriptor, boolean isInterface) {
            add(opcode, new Handle(H_INVOKEVIRTUAL, owner, name, descriptor, isInterface));
        }

        /** A bootstrap method is resolved with its arguments, and not called. */
        @Override
        public void visitInvokeDynamicInsn(String name, String descriptor, Handle bootstrap, Object... arguments) {
            visitLdcInsn(Type.getMethodType(descriptor));
            visitLdcInsn(bootstrap);
            for (Object argument : arguments) visitLdcInsn(argument);
        }

        @Override
        public void visitLdcInsn(Object constant) {
            if (constant instanceof ConstantDynamic dynamic) {
                var arguments = new Object[dynamic.getBootstrapMethodArgumentCount()];
                java.util.Arrays.setAll(arguments, dynamic::getBootstrapMethodArgument);
                visitInvokeDynamicInsn("", "()" + dynamic.getDescriptor(), dynamic.getBootstrapMethod(), arguments);
            } else if (constant instanceof Type type && type.getSort() != Type.METHOD) {
                add(ANEWARRAY, type.getInternalName());
            } else if (constant instanceof Type || constant instanceof Handle) {
                add(LDC, constant);
            }
        }
    }
}
