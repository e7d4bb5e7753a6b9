package io.github.odineo.maven;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import javax.inject.Inject;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.plugin.AbstractMojo;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugin.PluginParameterExpressionEvaluator;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.project.MavenProject;
import org.eclipse.aether.RepositorySystem;

/**
 * Fails the build on recursion that never ends. By default it runs in the last phase before the
 * tests, when EO has pulled its library.
 */
@Mojo(name = "check", defaultPhase = LifecyclePhase.PROCESS_TEST_CLASSES, threadSafe = true)
public final class CheckMojo extends AbstractMojo {
  private static final int STATUS_OF_FINDINGS = 1;

  private final RepositorySystem repositories;

  /** Whether to leave the check out. */
  @Parameter(property = "odin.skip", defaultValue = "false")
  private boolean skip;

  /**
   * The lowest severity that fails the build: error, warning, note or never. By default that of
   * odin.toml, or else warning.
   */
  @Parameter(property = "odin.failOn")
  private String failOn;

  /** A file to write a SARIF report to. */
  @Parameter(property = "odin.sarif")
  private File sarif;

  /** A binary to run in place of the plugin's own. */
  @Parameter(property = "odin.executable")
  private File executable;

  @Parameter(defaultValue = "${project}", readonly = true, required = true)
  private MavenProject project;

  @Parameter(defaultValue = "${session}", readonly = true, required = true)
  private MavenSession session;

  @Parameter(defaultValue = "${mojoExecution}", readonly = true, required = true)
  private MojoExecution execution;

  /** Maven supplies the argument. */
  @Inject
  public CheckMojo(RepositorySystem repositories) {
    this.repositories = repositories;
  }

  @Override
  public void execute() throws MojoExecutionException, MojoFailureException {
    if (skip) {
      getLog().info("Skipped.");
      return;
    }
    try {
      check();
    } catch (IOException cause) {
      throw new MojoExecutionException("Cannot run Odin: " + cause.getMessage(), cause);
    } catch (InterruptedException cause) {
      Thread.currentThread().interrupt();
      throw new MojoExecutionException("Odin was interrupted.", cause);
    }
  }

  private void check()
      throws MojoExecutionException, MojoFailureException, IOException, InterruptedException {
    EoModule module =
        new EoModule(project, new PluginParameterExpressionEvaluator(session, execution));
    List<Path> sources = module.sourceFolders();
    if (sources.isEmpty()) {
      getLog().info("This module has no EO sources.");
      return;
    }
    Path folder = project.getBasedir().toPath();
    List<String> analyze = new ArrayList<>(List.of(binary().toString(), "analyze"));
    // The flag would win over odin.toml, where the pom does not.
    if (!OdinToml.setsRelease(folder)) {
      module.release().ifPresent(release -> analyze.add("--eo-version=" + release));
    }

    List<String> flags = failOn == null ? List.of() : List.of("--fail-on=" + failOn);
    Run report = run(analyze, flags, sources);
    log(report);
    if (sarif != null) {
      writeSarif(analyze, sources, report);
    }
    if (report.status() == STATUS_OF_FINDINGS) {
      throw new MojoFailureException("Odin has findings, which are above. " + report.lastLine());
    }
    if (report.status() != 0) {
      throw new MojoExecutionException(
          "Odin could not check everything, and ended with status "
              + report.status()
              + ". Its reasons are above.");
    }
  }

  private Path binary() throws MojoExecutionException, IOException {
    if (executable != null) {
      return executable.toPath();
    }
    return new Binary(repositories, session.getRepositorySession(), project)
        .resolve(execution.getMojoDescriptor().getPluginDescriptor());
  }

  private void writeSarif(List<String> analyze, List<Path> sources, Run report)
      throws MojoExecutionException, IOException, InterruptedException {
    Files.createDirectories(sarif.toPath().getParent());
    List<String> flags = List.of("--fail-on=never", "--format=sarif", "--output=" + sarif);
    Run written = run(analyze, flags, sources);
    // Bad input fails both runs, and the report has already said why.
    if (written.status() != 0 && written.status() != report.status()) {
      throw new MojoExecutionException("Odin wrote no SARIF report. " + written.lastLine());
    }
  }

  private Run run(List<String> analyze, List<String> flags, List<Path> sources)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(analyze);
    command.addAll(flags);
    command.add("--");
    sources.forEach(source -> command.add(source.toString()));
    getLog().debug("Running " + command);
    return Run.of(command, project.getBasedir());
  }

  /** Logs one message, so that the modules of a parallel build do not mix their lines. */
  private void log(Run report) {
    Consumer<CharSequence> level = report.status() == 0 ? getLog()::info : getLog()::error;
    String text = report.output().lines().collect(Collectors.joining(System.lineSeparator()));
    level.accept(text);
  }
}
