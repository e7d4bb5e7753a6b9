package io.github.odineo.maven;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** A command that has ended, with what it wrote to both of its streams. */
final class Run {
  private final int status;
  private final String output;

  private Run(int status, String output) {
    this.status = status;
    this.output = output;
  }

  static Run of(List<String> command, File folder) throws IOException, InterruptedException {
    Process process =
        new ProcessBuilder(command).directory(folder).redirectErrorStream(true).start();
    try (InputStream stream = process.getInputStream()) {
      process.getOutputStream().close();
      String output = new String(stream.readAllBytes(), StandardCharsets.UTF_8);
      return new Run(process.waitFor(), output.strip());
    } finally {
      process.destroy();
    }
  }

  int status() {
    return status;
  }

  String output() {
    return output;
  }

  String lastLine() {
    return output.substring(output.lastIndexOf('\n') + 1);
  }
}
