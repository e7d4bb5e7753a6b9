import java.util.HexFormat;
import org.eolang.Dataized;
import org.eolang.Phi;

/** Dataizes one object as org.eolang.Main does, but prints the exact bytes. */
public final class Driver {
    private static final HexFormat HEX = HexFormat.ofDelimiter("-").withUpperCase();

    private Driver() {
    }

    public static void main(final String[] args) {
        // Outside the try: an object that does not load is a broken build, not an outcome.
        final Phi program = Phi.Φ.take(args[0]);
        try {
            System.out.println("value " + HEX.formatHex(new Dataized(program).take()));
        } catch (final RuntimeException error) {
            // Not only EO's own errors: 0.40 lets the exceptions of its atoms through.
            System.out.println("error");
        }
    }
}
