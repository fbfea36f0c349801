package org.d3sync.internal.cli.plan;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.cli.dashboard.DataFlag;
import org.d3sync.internal.cli.options.DurationConverter;
import org.d3sync.internal.config.draft.NodeDraft;
import org.d3sync.internal.config.host.HostFacts;
import org.d3sync.internal.config.host.SocketPaths;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.lab.plan.Demand;
import org.d3sync.internal.lab.plan.Field;
import org.d3sync.internal.lab.plan.Plan;
import org.d3sync.internal.lab.plan.Planner;
import org.d3sync.internal.lab.plan.RunLinks;
import org.d3sync.internal.lab.topology.TopologyKeys;
import org.d3sync.internal.lab.traffic.Flow;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.sim.physics.Terrain;
import org.d3sync.internal.text.Printable;
import org.d3sync.internal.transport.Message;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code d3sync plan}. */
@Command(
    name = "plan",
    header = "Find the settings for a list of sites, and say what to expect.",
    description =
        "It chooses the modulation, the slots and the slot of a mesh with a key, in which every site sends its gateway reliable readings. It writes a node file, a scenario and a map. If no settings will do, it says why and exits with 1.",
    footer = {
      "%nExample:",
      "  d3sync plan sites.csv --board waveshare-sx1262-lorawan --region EU868 \\",
      "    --bytes 24 --every 5min --within 2min --out node.toml"
    })
public final class PlanCommand implements Callable<Integer> {
  /** The node file is for other machines, so it takes nothing from this one. */
  static final HostFacts ANY_HOST = new HostFacts("raspberrypi", "0", null, SocketPaths.forAgent());

  private static final Setting<Integer> BYTES =
      Setting.integer("bytes", Flow.MIN_BYTES, Message.MAX_BYTES);
  private static final long SHORTEST_NANOS = 1_000_000;

  @Spec private CommandSpec spec;

  @Parameters(
      paramLabel = "SITES",
      arity = "0..1",
      description = "Positions (CSV or GeoJSON), or measured links (CSV or a K7 trace).")
  private @Nullable Path sites;

  @Option(
      names = "--run",
      paramLabel = "ID",
      description = "In place of SITES, take the links at the end of a stored run.")
  private @Nullable Long run;

  @Mixin private DataFlag data;

  @Option(
      names = "--board",
      paramLabel = "NAME",
      required = true,
      description = "A preset of 'd3sync boards'.")
  private String board = "";

  @Option(
      names = "--region",
      paramLabel = "NAME",
      description = "Where a sub-GHz radio is used, such as EU868 or US915.")
  private @Nullable String region;

  @Option(
      names = "--bytes",
      paramLabel = "N",
      required = true,
      description = "The size of a reading.")
  private int bytes;

  @Option(
      names = "--every",
      paramLabel = "TIME",
      required = true,
      converter = DurationConverter.class,
      description = "How often each site sends one, such as 5min.")
  private long everyNanos;

  @Option(
      names = "--within",
      paramLabel = "TIME",
      converter = DurationConverter.class,
      description = "A deadline for 95 %% of the readings.")
  private @Nullable Long withinNanos;

  @Option(
      names = "--gateway",
      paramLabel = "NAME",
      description = "A site with a broker, by name or number. May be repeated. Default: the first.")
  private List<String> gateways = new ArrayList<>();

  @Option(
      names = "--terrain",
      paramLabel = "NAME",
      description = "open, rural (default), town or indoor.")
  private @Nullable String terrain;

  @Option(
      names = "--set",
      paramLabel = "radio.KEY=VALUE",
      description =
          "Fix a key of the radio, such as its power, or the modulation at which links were measured. May be repeated.")
  private List<String> assignments = new ArrayList<>();

  @Option(
      names = "--out",
      paramLabel = "FILE",
      description = "The node file to write; the others go beside it. Default: node.toml.")
  private Path out = Path.of("node.toml");

  @Option(names = "--force", description = "Replace the files of an earlier plan.")
  private boolean force;

  @Override
  public Integer call() {
    if (everyNanos < SHORTEST_NANOS || (withinNanos != null && withinNanos < SHORTEST_NANOS)) {
      throw new InputException("--every and --within must be 1ms or more");
    }
    Demand demand =
        new Demand(
            BYTES.checkFlag(bytes),
            everyNanos,
            withinNanos == null ? OptionalLong.empty() : OptionalLong.of(withinNanos));
    NodeDraft draft = draft();
    PlanFiles files = new PlanFiles(out);
    files.requireRoom(force, run != null);
    Planner.Answer answer = new Planner(field(files), demand, this::tell).plan(draft);
    PrintWriter text = spec.commandLine().getOut();
    if (answer instanceof Plan plan) {
      plan.report().forEach((heading, words) -> text.printf("%-11s %s%n", heading, words));
      text.printf(
          "%nWrote %s.%n",
          files.write(plan).stream().map(Printable::revealed).collect(Collectors.joining(", ")));
      text.printf(
          "Keep the scenario as a test: d3sync test %s%n", Printable.revealed(files.scenario()));
      text.printf(
          "To give these settings to `d3sync init`:%n  %s%n",
          Stream.of("network", "radio")
              .flatMap(table -> plan.draft().assignments(table).stream())
              .map(each -> each.replaceFirst("^radio\\.(board|region)=", "--$1 "))
              .map(each -> each.startsWith("--") ? each : "--set " + each)
              .collect(Collectors.joining(" ")));
      return ExitCode.GOOD;
    }
    text.println("No settings will do.");
    ((Planner.NoPlan) answer).sentences().forEach(text::println);
    return ExitCode.FAILED;
  }

  private NodeDraft draft() {
    NodeDraft draft =
        NodeDraft.EMPTY
            .withText("network", "rule", Rule.MESH.key())
            .withText("radio", "board", board)
            .withText("radio", "region", region);
    for (String assignment : assignments) {
      if (!assignment.strip().toLowerCase(Locale.ROOT).startsWith("radio.")) {
        throw new InputException(
            "--set takes radio.KEY=VALUE here, since the plan chooses the rest");
      }
      draft = draft.withAssignment(assignment);
    }
    return draft.withUsualHops(draft.check(out, ANY_HOST).config());
  }

  private Field field(PlanFiles files) {
    Optional<Terrain> ground =
        Optional.ofNullable(terrain)
            .map(
                word ->
                    TopologyKeys.TERRAIN
                        .read(word)
                        .orElseThrow(
                            () ->
                                new InputException(
                                    "--terrain must be open, rural, town or indoor")));
    if (sites != null && run == null) {
      return Field.read(sites, ground, List.of(), gateways);
    }
    if (sites != null || run == null) {
      throw new InputException("name a file of sites, or a stored run with --run, but not both");
    }
    RunLinks links = RunLinks.of(data.store(), run);
    PlanFiles.write(files.links(), links.csv());
    return Field.read(
        files.links(), ground, links.names(), gateways.isEmpty() ? links.gateways() : gateways);
  }

  private void tell(String sentence) {
    spec.commandLine().getErr().println(sentence);
    spec.commandLine().getErr().flush();
  }
}
