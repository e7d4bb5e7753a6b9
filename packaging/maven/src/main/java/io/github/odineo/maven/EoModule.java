package io.github.odineo.maven;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.maven.model.ConfigurationContainer;
import org.apache.maven.model.Plugin;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.component.configurator.expression.ExpressionEvaluationException;
import org.codehaus.plexus.component.configurator.expression.ExpressionEvaluator;
import org.codehaus.plexus.util.xml.Xpp3Dom;

/** What a module's effective pom tells EO's compiler. */
final class EoModule {
  private static final Pattern RELEASE = Pattern.compile("\\d+\\.\\d+(\\.\\d+)?");

  private final Path folder;
  private final Optional<Plugin> compiler;
  private final ExpressionEvaluator evaluator;

  EoModule(MavenProject project, ExpressionEvaluator evaluator) {
    this.folder = project.getBasedir().toPath();
    this.compiler = Optional.ofNullable(project.getPlugin("org.eolang:eo-maven-plugin"));
    this.evaluator = evaluator;
  }

  /** The compiler's version, unless that is no release, as a snapshot is not. */
  Optional<String> release() {
    return compiler.map(Plugin::getVersion).filter(RELEASE.asMatchPredicate());
  }

  /** The compiler's source folders that hold EO, from the module's folder where they are in it. */
  List<Path> sourceFolders() throws MojoExecutionException, IOException {
    Set<Path> named = new LinkedHashSet<>();
    for (ConfigurationContainer configured : configurations()) {
      named.add(folder.resolve(sourcesDir(configured)).normalize());
    }
    List<Path> found = new ArrayList<>();
    for (Path sources : named) {
      if (holdsEo(sources)) {
        boolean isBelow = sources.startsWith(folder) && !sources.equals(folder);
        found.add(isBelow ? folder.relativize(sources) : sources);
      }
    }
    return found;
  }

  /** Maven has already merged the plugin's own configuration into that of each execution. */
  private List<ConfigurationContainer> configurations() {
    Plugin plugin = compiler.orElseGet(Plugin::new);
    List<ConfigurationContainer> registering = new ArrayList<>();
    plugin.getExecutions().stream()
        .filter(execution -> execution.getGoals().contains("register"))
        .forEach(registering::add);
    return registering.isEmpty() ? List.of(plugin) : registering;
  }

  private String sourcesDir(ConfigurationContainer configured) throws MojoExecutionException {
    String expression =
        Optional.ofNullable((Xpp3Dom) configured.getConfiguration())
            .map(configuration -> configuration.getChild("sourcesDir"))
            .map(Xpp3Dom::getValue)
            .orElse("${eo.sourcesDir}");
    try {
      Object value = evaluator.evaluate(expression);
      return value == null ? "src/main/eo" : value.toString();
    } catch (ExpressionEvaluationException cause) {
      throw new MojoExecutionException("Cannot evaluate EO's sourcesDir " + expression, cause);
    }
  }

  private static boolean holdsEo(Path sources) throws IOException {
    if (!Files.isDirectory(sources)) {
      return false;
    }
    try (Stream<Path> files = Files.walk(sources.toRealPath())) {
      return files.anyMatch(file -> file.toString().toLowerCase(Locale.ROOT).endsWith(".eo"));
    }
  }
}
