import java.io.ByteArrayInputStream;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassHierarchyResolver;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** ClassFile.verify, which came with JDK 24, over a hierarchy read from the jars. */
class ClassFilePeer {
    public static void main(String[] jars) {
        Peer peer = Peer.read(jars);
        Map<String, byte[]> bytes = peer.bytesByName();
        var inJars = ClassHierarchyResolver.ofResourceParsing(type -> {
            String descriptor = type.descriptorString();
            byte[] found = bytes.get(descriptor.substring(1, descriptor.length() - 1).replace('/', '.'));
            return found == null ? null : new ByteArrayInputStream(found);
        });
        var hierarchy = inJars.orElse(ClassHierarchyResolver.defaultResolver()).cached(ConcurrentHashMap::new);
        var classFile = ClassFile.of(ClassFile.ClassHierarchyResolverOption.of(hierarchy));
        peer.judge(source -> classFile.verify(source.bytes()).isEmpty() ? "passed" : "failed");
    }
}
