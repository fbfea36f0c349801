package org.d3sync.internal.cli.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.d3sync.internal.cli.Cli;
import org.d3sync.rule.Ring;
import org.d3sync.rule.SlotRule;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PluginCommandsTest {
  private static final Path EXAMPLE = Path.of("../../deploy/example-rule/src/main");
  private static final String SERVICES = "META-INF/services/" + SlotRule.class.getName();
  private static final String PROCESSES =
      "[network]\nslots=12\nslot='20ms'\n[sim]\nnodes=3\nframes=300\n[experiment]\nhold=3\n";

  @TempDir static Path jars;
  private static Path momentum;
  @TempDir Path folder;

  public static class Throwing implements SlotRule {
    @Override
    public String name() {
      return "throwing";
    }

    @Override
    public int move(Ring ring) {
      throw new IllegalStateException("on purpose");
    }
  }

  public static class Twin extends Throwing {}

  public static class Impostor extends Throwing {
    @Override
    public String name() {
      return "sweep";
    }
  }

  public static class Unbuildable extends Throwing {
    public Unbuildable() {
      throw new IllegalStateException("no table");
    }
  }

  @BeforeAll
  static void buildTheExample() throws IOException {
    String source = EXAMPLE.resolve("java/example/MomentumRule.java").toString();
    String classPath = System.getProperty("java.class.path");
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(
                    null,
                    null,
                    null,
                    "-proc:none",
                    "-cp",
                    classPath,
                    "-d",
                    jars.toString(),
                    source))
        .isZero();
    String type = "example/MomentumRule.class";
    momentum =
        jar(
            Map.of(
                type, Files.readAllBytes(jars.resolve(type)),
                SERVICES, Files.readAllBytes(EXAMPLE.resolve("resources").resolve(SERVICES))));
  }

  private static Path jar(Map<String, byte[]> entries) throws IOException {
    Path jar = Files.createTempFile(jars, "it's a rule", ".jar");
    try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar))) {
      for (Map.Entry<String, byte[]> entry : entries.entrySet()) {
        out.putNextEntry(new JarEntry(entry.getKey()));
        out.write(entry.getValue());
      }
    }
    return jar;
  }

  /** Returns a jar that only names classes, which are then found on the tests' class path. */
  private static String naming(String... types) throws IOException {
    return jar(Map.of(SERVICES, String.join("\n", types).getBytes(StandardCharsets.UTF_8)))
        .toString();
  }

  private Cli experiment(String text, String... flags) throws IOException {
    Path file = Files.writeString(folder.resolve("grid.toml"), text);
    return Cli.run(
        Stream.concat(
                Stream.of("experiment", file.toString(), "--out", folder + "/out"),
                Stream.of(flags))
            .toArray(String[]::new));
  }

  private List<Map<String, String>> table(String name) throws IOException {
    return ExperimentCommandTest.rows(folder.resolve("out").resolve(name));
  }

  @Test
  void theShippedComparisonOfDelaysPlotsAllThreeRules() throws IOException {
    Path shipped = EXAMPLE.resolve("../../delay.toml");
    Files.copy(shipped.resolveSibling("corridor.k7"), folder.resolve("corridor.k7"));
    String brief =
        Files.readString(shipped)
            .replace("frames = 320", "frames = 45")
            .replace("start = 250", "start = 35")
            .replaceAll("every = .*", "every = ['2s']");
    Path file = Files.writeString(folder.resolve("delay.toml"), brief);
    Path out = folder.resolve("delay");

    Cli cli =
        Cli.run(
            "experiment",
            file.toString(),
            "--out",
            out.toString(),
            "--trials",
            "1",
            "--plugin",
            momentum.toString());

    assertThat(cli.code()).as(cli.out() + cli.err()).isZero();
    assertThat(ExperimentCommandTest.rows(out.resolve("trials.csv")))
        .filteredOn(row -> !row.get("latency_p50_ns").isEmpty())
        .extracting(row -> row.get("rule"))
        .containsExactly("mesh", "mesh:momentum", "flooding");
    assertThat(out.resolve("latency_p50_ns.svg"))
        .content()
        .contains(">mesh<", ">mesh:momentum<", ">flooding<");
  }

  @Test
  void theExampleIsComparedWithD3syncFromAJarBesideTheFile() throws IOException {
    Files.copy(momentum, folder.resolve("my.jar"));

    Cli cli =
        experiment(
            "[sim]\nplugins=['my.jar']\nradio='ideal'\nphases='random'\nnodes=10\nframes=500\ntrials=8\n[vary]\nrule=['d3sync', 'Momentum']");

    assertThat(cli.code()).as(cli.err()).isZero();
    assertThat(table("summary.csv"))
        .extracting(row -> row.get("settled"))
        .containsExactly("8", "8");
    assertThat(table("summary.csv"))
        .extracting(row -> row.get("settled_frame_mean"))
        .doesNotHaveDuplicates();
    assertThat(folder.resolve("out/experiment.json"))
        .content()
        .containsPattern("\"my.jar\": \"[0-9a-f]{64}\"");
  }

  @Test
  void oneSeedGivesOneResult() {
    String[] words = {
      "sim",
      "--plugin",
      momentum.toString(),
      "--rule",
      "momentum",
      "--loss",
      "0.1",
      "--frames",
      "60",
      "--trials",
      "3",
      "--json"
    };
    Cli first = Cli.run(words);
    assertThat(first.code()).as(first.err()).isZero();
    assertThat(Cli.run(words).out()).isEqualTo(first.out());
  }

  @Test
  void aRuleThatThrowsFailsItsTrial() throws IOException {
    Cli cli =
        experiment(
            "[network]\nrule='throwing'\n[sim]\nframes=20",
            "--plugin",
            naming(Throwing.class.getName()));

    assertThat(cli.code()).isEqualTo(1);
    assertThat(table("trials.csv").get(0).get("failures")).contains("exception from its rule");
  }

  @Test
  void anUnusableJarOrNameIsRefusedWithItsCure() throws IOException {
    Map<String, String> cures =
        Map.of(
            folder + "/none.jar",
            "does not exist",
            Files.writeString(folder.resolve("text.jar"), "text").toString(),
            "is no jar",
            jar(Map.of("a", new byte[1])).toString(),
            SERVICES,
            naming("example.Missing"),
            "example.Missing",
            naming(Cli.class.getName()),
            "implements SlotRule",
            naming(Impostor.class.getName()),
            "no built-in rule's name",
            naming(Unbuildable.class.getName()),
            "no table",
            naming(Throwing.class.getName(), Twin.class.getName()),
            "two rules named",
            momentum.toString(),
            "Did you mean \"momentum\"?");
    cures.forEach(
        (jar, cure) -> {
          Cli cli = Cli.run("sim", "--plugin", jar, "--rule", "momentun");
          assertThat(cli.err()).contains(cure).doesNotContain("\tat ");
          assertThat(cli.code()).isEqualTo(2);
        });
    assertThat(Cli.run("sim", "--rule", "momentum").err()).contains("--plugin");
  }

  @Test
  @Tag("programs")
  void aRuleThatThrowsFailsItsTrialOnProcessesToo() throws IOException {
    Cli cli =
        experiment(
            "[network]\nrule='throwing'\nslots=4\nslot='20ms'\n[sim]\nnodes=2\nframes=50\n[[expect]]\nmin_tdm=0",
            "--plugin",
            naming(Throwing.class.getName()),
            "--processes");

    assertThat(cli.code()).isEqualTo(1);
    assertThat(table("trials.csv").get(0).get("failures")).contains("exception from its rule");
  }

  @Test
  @Tag("programs")
  void theExampleSettlesOnThreeProcesses() throws IOException {
    Cli cli =
        experiment(
            PROCESSES + "[vary]\nrule=['momentum']",
            "--plugin",
            momentum.toString(),
            "--processes");

    assertThat(cli.code()).as(cli.out() + cli.err()).isZero();
    assertThat(table("summary.csv").get(0)).containsEntry("settled", "1");
  }
}
