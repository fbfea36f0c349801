package org.d3sync.internal.lab.scenario;

import java.util.List;
import java.util.SplittableRandom;

/**
 * Draws scenarios in which changes of a whole network meet restarts, partitions and dying
 * controllers.
 */
final class ChangeStorm {
  private static final int FIRST_CHANGE_FRAME = 80;
  private static final int CALM_FRAME = 700;
  private static final int FRAMES = 2200;
  private static final List<String> CHANGES =
      List.of(
          "'set'; slots = 72",
          "'set'; channel = 40",
          "'set'; channel = 10; slots = 66",
          "'set'; rate_kbps = 2000",
          "'change_key'",
          "'change_key'");

  private ChangeStorm() {}

  static String scenario(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    String topology = List.of("line", "grid:3x3", "line").get(random.nextInt(3));
    int nodes = topology.equals("grid:3x3") ? 9 : random.nextInt(3, 7);
    StringBuilder text =
        new StringBuilder(Played.mesh(topology, nodes, FRAMES)).append("secure = true\n");
    double frame = FIRST_CHANGE_FRAME;
    for (int changes = random.nextInt(1, 4); changes > 0; changes--) {
      String life =
          random.nextInt(3) == 0 ? "; duration = '%dms'".formatted(random.nextInt(1, 40_000)) : "";
      text.append(event(frame, CHANGES.get(random.nextInt(CHANGES.size())) + life, 0));
      for (int faults = random.nextInt(3); faults > 0; faults--) {
        text.append(
            Played.tableOf(
                "event",
                "frame = %s; action = 'restart'; nodes = [%d]"
                    .formatted(frame + random.nextDouble(70), random.nextInt(nodes))));
      }
      if (random.nextBoolean()) {
        double cutFrame = frame + random.nextDouble(60);
        int node = random.nextInt(nodes);
        double mendFrame =
            changes == 1
                ? random.nextDouble(cutFrame + 1, CALM_FRAME)
                : cutFrame + random.nextDouble(1, 70);
        text.append(event(cutFrame, "'partition'", node))
            .append(Played.tableOf("event", "frame = %s; action = 'heal'".formatted(mendFrame)));
      }
      frame += random.nextDouble(140, 220);
    }
    return text + "[[expect]]\nagreed = true\n";
  }

  private static String event(double frame, String action, int node) {
    return Played.tableOf(
        "event", "frame = %s; nodes = [%d]; action = %s".formatted(frame, node, action));
  }
}
