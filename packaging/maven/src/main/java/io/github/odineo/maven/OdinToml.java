package io.github.odineo.maven;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;

/** The one thing that the plugin must know of odin.toml. Odin itself reads and checks the rest. */
final class OdinToml {
  private static final Pattern RELEASE_KEY =
      Pattern.compile("^\\s*[\"']?eo-version[\"']?\\s*=", Pattern.MULTILINE);

  private OdinToml() {}

  /** Whether the file in this folder, or the nearest one above, has the key eo-version. */
  static boolean setsRelease(Path start) throws IOException {
    for (Path folder = start.toRealPath(); folder != null; folder = folder.getParent()) {
      Path file = folder.resolve("odin.toml");
      if (Files.isRegularFile(file)) {
        // The key is ASCII, so this finds it in UTF-16 and after a byte-order mark too.
        String bytes = Files.readString(file, StandardCharsets.ISO_8859_1);
        return RELEASE_KEY.matcher(bytes.replaceAll("[^\\x01-\\x7f]", "")).find();
      }
    }
    return false;
  }
}
