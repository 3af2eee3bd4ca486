import java.io.PrintWriter;
import java.io.StringWriter;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.util.CheckClassAdapter;

/** ASM's CheckClassAdapter.verify, which loads classes to compare their types and prints what it objects to. */
class AsmCheckPeer {
    public static void main(String[] jars) {
        Peer peer = Peer.read(jars);
        ClassLoader loader = peer.loader();
        peer.judge(source -> {
            var objections = new StringWriter();
            CheckClassAdapter.verify(new ClassReader(source.bytes()), loader, false, new PrintWriter(objections));
            return objections.getBuffer().isEmpty() ? "passed" : "failed";
        });
    }
}
