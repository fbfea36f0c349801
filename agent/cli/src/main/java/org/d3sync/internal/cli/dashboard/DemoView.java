package org.d3sync.internal.cli.dashboard;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.d3sync.internal.cli.sim.SimReport;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.lab.dashboard.Dashboard;
import org.d3sync.internal.lab.demo.Demo;
import org.d3sync.internal.mac.NetworkSettings;

/**
 * Shows the demo's gaps: redrawn in place on a terminal, else as one line for each change. The gaps
 * are the air's. The frames and the verdict are the page's, so that the two agree.
 */
final class DemoView {
  private static final int WIDTH = 60;
  private static final int MAX_NODE_ROWS = 16;
  private static final String MARKS = "0123456789abcdef";

  private final PrintWriter out;
  private final Demo demo;
  private final Dashboard dashboard;
  private final boolean terminal;
  private long shownFrame = -1;
  private List<String> shown = List.of();

  DemoView(PrintWriter out, Demo demo, Dashboard dashboard, boolean terminal) {
    this.dashboard = dashboard;
    this.out = out;
    this.demo = demo;
    this.terminal = terminal;
  }

  void introduce(long seed, int mqttPort) {
    NetworkSettings settings = demo.settings();
    out.printf(
        Locale.ROOT,
        "%d nodes with emulated nRF24L01+ radios share %d slots of %s (alpha %s, seed %d).%n"
            + "Dashboard: %s%n"
            + "Their state: mosquitto_sub -h 127.0.0.1 -p %d -v -t 'd3sync/%s/#'%n"
            + "Ctrl-C ends the demo.%n%n",
        demo.runningNodes().size(),
        settings.slots(),
        Durations.format(settings.slotNanos()),
        settings.alpha(),
        seed,
        dashboard.url(),
        mqttPort,
        settings.name());
  }

  void update() {
    long frame = dashboard.frameOf(demo.networkName());
    if (frame == shownFrame) {
      return;
    }
    shownFrame = frame;
    List<Integer> nodes = demo.runningNodes();
    List<Integer> allGaps = demo.network().judge().gaps(demo.nowNanos());
    List<Integer> gaps = nodes.stream().map(allGaps::get).toList();
    String excuse =
        nodes.isEmpty()
            ? "no node is on the air"
            : demo.hasOtherFrame() ? "the frame was changed; see the dashboard" : null;
    if (terminal) {
      out.print(shown.isEmpty() ? "" : "\033[" + shown.size() + "F");
      shown = excuse == null ? picture(nodes, gaps) : List.of(excuse);
      shown.forEach(line -> out.println(line + "\033[K"));
      out.print("\033[J");
    } else {
      List<String> line =
          List.of(excuse == null ? "gaps " + SimReport.gaps(gaps) + "  " + verdict(gaps) : excuse);
      if (!line.equals(shown)) {
        out.printf(Locale.ROOT, "frame %3d  %s%n", frame, line.get(0));
      }
      shown = line;
    }
    out.flush();
  }

  private List<String> picture(List<Integer> nodes, List<Integer> gaps) {
    int slots = demo.settings().slots();
    char[] ring = ".".repeat(Math.min(slots, WIDTH)).toCharArray();
    List<String> rows = new ArrayList<>();
    for (int node : nodes) {
      char mark = node < MARKS.length() ? MARKS.charAt(node) : '*';
      demo.network()
          .judge()
          .position(node, demo.nowNanos())
          .ifPresent(position -> ring[position * ring.length / slots] = mark);
      String phase = demo.network().nodes().get(node).monitor().status().phase().key();
      int gap = gaps.get(rows.size());
      rows.add(
          String.format(
              Locale.ROOT,
              "%-8s %-10s%3d %s",
              Demo.name(node),
              phase,
              gap,
              "#".repeat(Math.min(gap, 55))));
    }
    List<String> lines = new ArrayList<>();
    lines.add("frame " + shownFrame + ": " + verdict(gaps));
    lines.add("ring     " + new String(ring));
    lines.add("node     phase     slots until the next node fires");
    lines.addAll(rows.subList(0, Math.min(rows.size(), MAX_NODE_ROWS)));
    if (rows.size() > MAX_NODE_ROWS) {
      lines.add("and " + (rows.size() - MAX_NODE_ROWS) + " more");
    }
    return lines;
  }

  private String verdict(List<Integer> gaps) {
    int least = Collections.min(gaps);
    int most = Collections.max(gaps);
    Optional<Long> settledFrame = dashboard.settledFrameOf(demo.networkName());
    // The page goes by reports, and a node may have come or gone since.
    if (settledFrame.isEmpty()
        || least == 0
        || (most > least + 1 && !demo.settings().rule().isMesh())) {
      return least == 0 ? "joining" : "converging";
    }
    return "settled since frame %d, %s %s each"
        .formatted(
            settledFrame.get(),
            least == most ? least : least + (most > least + 1 ? " to " : " or ") + most,
            most == 1 ? "slot" : "slots");
  }
}
