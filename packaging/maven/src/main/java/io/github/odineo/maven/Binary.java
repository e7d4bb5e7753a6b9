package io.github.odineo.maven;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Locale;
import java.util.Map;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.plugin.descriptor.PluginDescriptor;
import org.apache.maven.project.MavenProject;
import org.eclipse.aether.RepositorySystem;
import org.eclipse.aether.RepositorySystemSession;
import org.eclipse.aether.artifact.Artifact;
import org.eclipse.aether.artifact.DefaultArtifact;
import org.eclipse.aether.resolution.ArtifactRequest;
import org.eclipse.aether.resolution.ArtifactResolutionException;

/** Odin's binary, which is the plugin's artifact with the platform as its classifier. */
final class Binary {
  /** Before Maven 3.9, two modules that download one artifact at once can corrupt it. */
  private static final Object DOWNLOAD = new Object();

  private static final Map<String, String> PROCESSORS =
      Map.of("amd64", "x64", "x86_64", "x64", "aarch64", "arm64");

  private final RepositorySystem repositories;
  private final RepositorySystemSession session;
  private final MavenProject project;

  Binary(RepositorySystem repositories, RepositorySystemSession session, MavenProject project) {
    this.repositories = repositories;
    this.session = session;
    this.project = project;
  }

  /** Gives a file that can be run, from the repositories where the plugin itself is sought. */
  Path resolve(PluginDescriptor plugin) throws MojoExecutionException, IOException {
    Artifact artifact =
        new DefaultArtifact(
            plugin.getGroupId(), plugin.getArtifactId(), platform(), "exe", plugin.getVersion());
    ArtifactRequest request =
        new ArtifactRequest(artifact, project.getRemotePluginRepositories(), null);
    synchronized (DOWNLOAD) {
      try {
        return executable(repositories.resolveArtifact(session, request).getArtifact().getFile());
      } catch (ArtifactResolutionException cause) {
        throw new MojoExecutionException(
            "Found no binary of Odin for "
                + platform()
                + ". If there is none, build it from its source, and name it with"
                + " -Dodin.executable=FILE",
            cause);
      }
    }
  }

  /** A repository keeps no permissions, and the local one may be read-only. */
  private Path executable(File stored) throws IOException {
    if (stored.canExecute() || stored.setExecutable(true, false) && stored.canExecute()) {
      return stored.toPath();
    }
    Path copy = Path.of(project.getBuild().getDirectory(), stored.getName());
    Files.createDirectories(copy.getParent());
    Files.copy(stored.toPath(), copy, StandardCopyOption.REPLACE_EXISTING);
    if (!copy.toFile().setExecutable(true)) {
      throw new IOException(copy + " cannot be made executable.");
    }
    return copy;
  }

  private static String platform() {
    String system = System.getProperty("os.name").toLowerCase(Locale.ROOT).replace(" ", "");
    if (system.startsWith("windows")) {
      system = "win32";
    } else if (system.startsWith("mac")) {
      system = "darwin";
    }
    String processor = System.getProperty("os.arch");
    return system + "-" + PROCESSORS.getOrDefault(processor, processor);
  }
}
