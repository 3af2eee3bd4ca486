import org.objectweb.asm.ClassReader;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.analysis.Analyzer;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.BasicVerifier;

/** ASM's Analyzer with BasicVerifier, to which all references are one type. */
class AsmAnalyzerPeer {
    public static void main(String[] jars) {
        Peer.read(jars).judge(source -> {
            var node = new ClassNode();
            new ClassReader(source.bytes()).accept(node, ClassReader.SKIP_DEBUG);
            try {
                for (MethodNode method : node.methods) new Analyzer<>(new BasicVerifier()).analyze(node.name, method);
                return "passed";
            } catch (AnalyzerException failure) {
                return "failed";
            }
        });
    }
}
