/** The JVM itself loads and links every class. */
class HotSpotPeer {
    public static void main(String[] jars) {
        Peer peer = Peer.read(jars);
        Oracle.Loader loader = peer.loader();
        peer.judge(source -> Oracle.judge(source, loader).split("\t")[0].toLowerCase());
    }
}
