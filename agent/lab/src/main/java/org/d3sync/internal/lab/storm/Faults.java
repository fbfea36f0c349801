package org.d3sync.internal.lab.storm;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.lab.scenario.Action;
import org.d3sync.internal.sim.RadioLink;

/** Draws a spell of faults, and the events that end them all. */
final class Faults {
  private final SplittableRandom random;
  private final ScenarioText text;
  private final int nodes;
  private final int slots;
  private final long slotMicros;
  private final boolean hasChip;

  /** Of a mesh's topology at the start; none in a ring. */
  private final List<RadioLink> links;

  private final List<RadioLink> cut = new ArrayList<>();

  /** Nodes that are off, or were last started with another's ID or with other settings. */
  private final Set<Integer> unfit = new TreeSet<>();

  Faults(TrialSpec spec, List<RadioLink> links, SplittableRandom random, ScenarioText text) {
    this.links = links;
    this.random = random;
    this.text = text;
    nodes = spec.nodes();
    slots = spec.network().slots();
    slotMicros = spec.network().slotNanos() / 1000;
    hasChip = !spec.radio().isIdeal();
  }

  /** Brings somebody without the key, until the calm. */
  void addOutsider(int frame) {
    double perSecond = random.nextDouble(1, 12) * 1e6 / (double) (slots * slotMicros);
    text.event(frame, Action.OUTSIDER, "per_second = %.1f", Math.min(1000, perSecond));
  }

  /** Brings only faults that must not disturb a settled schedule. */
  void addGentle(int fromFrame, int calmFrame) {
    for (double frame : drawFrames(fromFrame, calmFrame)) {
      gentleFault(frame);
    }
    text.event(calmFrame, Action.MEND, "");
  }

  /** Brings faults of any kind. From the calm on, every node runs and is connected to all. */
  void addHarsh(int fromFrame, int calmFrame) {
    for (double frame : drawFrames(fromFrame, calmFrame)) {
      if (random.nextInt(4) == 0) {
        gentleFault(frame);
      } else if (!links.isEmpty() && random.nextInt(4) == 0) {
        move(frame, calmFrame);
      } else if (random.nextInt(6) == 0) {
        storeFault(frame);
      } else {
        harshFault(frame);
      }
    }
    text.event(calmFrame, Action.MEND, "");
    cut.forEach(
        link ->
            text.event(calmFrame, Action.LINK, "nodes = [%d]\nto = [%d]", link.from(), link.to()));
    text.event(calmFrame, Action.HEAL, "");
    unfit.forEach(node -> text.event(calmFrame, Action.RESTART, "nodes = [%d]", node));
    text.event(calmFrame, Action.RESUME, "nodes = %s", allNodes());
  }

  private double[] drawFrames(int fromFrame, int calmFrame) {
    return random.doubles(random.nextInt(3, 20), fromFrame, calmFrame - 1).sorted().toArray();
  }

  private List<Integer> allNodes() {
    return IntStream.range(0, nodes).boxed().toList();
  }

  /** Has a node walk, cuts a link until the calm, or adds one for good. */
  private void move(double frame, int calmFrame) {
    int one = random.nextInt(nodes);
    if (random.nextInt(3) == 0) {
      walk(one, frame, calmFrame);
    } else if (random.nextBoolean()) {
      RadioLink link = links.get(random.nextInt(links.size()));
      cut.add(link);
      text.event(
          frame,
          Action.CUT,
          "nodes = [%d]\nto = [%d]\none_way = %s",
          link.from(),
          link.to(),
          random.nextInt(4) == 0);
    } else {
      text.event(
          frame,
          Action.LINK,
          "nodes = [%d]\nto = [%d]",
          one,
          (one + random.nextInt(1, nodes)) % nodes);
    }
  }

  /** A node goes from one other to the next, and hears both for a while. At the calm it is back. */
  private void walk(int walker, double fromFrame, int calmFrame) {
    links.stream().filter(link -> link.from() == walker).forEach(cut::add);
    text.event(fromFrame, Action.CUT, "nodes = [%d]", walker);
    double stayFrames = random.nextDouble(5, 30);
    for (double frame = fromFrame; frame < calmFrame - 1; frame += stayFrames) {
      int host = (walker + random.nextInt(1, nodes)) % nodes;
      double leavingFrame = Math.min(calmFrame - 1, frame + stayFrames + random.nextDouble(5));
      text.event(frame, Action.LINK, "nodes = [%d]\nto = [%d]", walker, host);
      text.event(leavingFrame, Action.CUT, "nodes = [%d]\nto = [%d]", walker, host);
    }
  }

  private void gentleFault(double frame) {
    switch (random.nextInt(5)) {
      case 0 ->
          text.event(
              frame, Action.LOSS, "nodes = %s\nloss = %.2f", someNodes(), random.nextDouble(0.12));
      case 1 -> text.event(frame, Action.LOSE_EDGES, "nodes = %s", someNodes());
      case 2 ->
          text.event(
              frame,
              Action.CORRUPT,
              "nodes = %s\nshare = %.2f",
              someNodes(),
              random.nextDouble(0.05));
      case 3 ->
          text.event(
              frame, Action.WANDER, "nodes = %s\nwander_ppm = 3\ndrift_ppm = 80", someNodes());
      default ->
          text.event(frame, Action.JAM, "nodes = %s\nduration = %s", someNodes(), upToFrames(0.9));
    }
  }

  private void harshFault(double frame) {
    int node = random.nextInt(nodes);
    switch (random.nextInt(22)) {
      case 0 -> lifeEvent(frame, Action.KILL, node, "");
      case 1 -> lifeEvent(frame, Action.STOP, node, "");
      case 2 -> lifeEvent(frame, Action.RESTART, node, "");
      case 3 -> lifeEvent(frame, Action.RESTART, node, "id_of = " + random.nextInt(nodes));
      case 4 ->
          lifeEvent(frame, Action.RESTART, node, "slots = " + (slots + random.nextInt(1, 20)));
      case 5 ->
          text.event(frame, Action.STALL, "nodes = %s\nduration = %s", someNodes(), upToFrames(12));
      case 6 ->
          text.event(
              frame,
              Action.STALL,
              "nodes = %s\nduration = \"20ms\"\nevery = \"%dms\"",
              someNodes(),
              random.nextInt(30, 2000));
      case 7 ->
          text.event(
              frame, Action.LATE_SEND, "nodes = %s\nduration = %s", someNodes(), upToFrames(1.5));
      case 8 ->
          text.event(
              frame, hasChip ? Action.BROWNOUT : Action.LOSE_EDGES, "nodes = %s", someNodes());
      case 9 -> text.event(frame, Action.DEAF, "nodes = [%d]", node);
      case 10 ->
          text.event(
              frame,
              Action.LOSS,
              "nodes = %s\nheard_by = %s\nloss = %.2f\nburst = %d",
              someNodes(),
              someNodes(),
              Math.min(1, random.nextDouble(1.3)),
              random.nextInt(1, 20));
      case 11 ->
          text.event(
              frame, Action.GAIN, "nodes = [%d]\ngain_db = %d", node, random.nextInt(-20, 21));
      case 12 -> text.event(frame, Action.PHANTOMS, "per_second = %d", random.nextInt(200));
      case 13 ->
          text.event(frame, Action.JAM, "nodes = %s\nduration = %s", someNodes(), upToFrames(30));
      case 14 ->
          text.event(
              frame,
              Action.OUTLIERS,
              "nodes = %s\nshare = %.2f\nduration = %s",
              someNodes(),
              random.nextDouble(0.3),
              upToFrames(0.5));
      case 15 -> text.event(frame, Action.PARTITION, "nodes = %s", someNodes());
      case 20 -> {
        text.event(frame, Action.RESTART, "nodes = %s", allNodes());
        unfit.clear();
      }
      case 16 -> text.event(frame, Action.PAUSE, "nodes = [%d]", node);
      case 17 -> text.event(frame, Action.RESUME, "nodes = %s", someNodes());
      case 18 ->
          text.event(
              frame,
              Action.LOSS,
              "loss = %.2f\nburst = %d",
              random.nextDouble(0.3),
              random.nextInt(2, 11));
      case 19 ->
          text.event(
              frame,
              Action.LOSS,
              "nodes = [%d]\nheard_by = [%d]\nloss = 1",
              node,
              random.nextInt(nodes));
      default -> text.event(frame, Action.HEAL, "");
    }
  }

  private void storeFault(double frame) {
    switch (random.nextInt(5)) {
      case 0 -> text.event(frame, Action.FILL_DISK, "nodes = %s", someNodes());
      case 1 -> text.event(frame, Action.BREAK_DISK, "nodes = %s", someNodes());
      case 2 ->
          text.event(
              frame, Action.SLOW_DISK, "nodes = %s\nduration = %s", someNodes(), upToFrames(10));
      default -> text.event(frame, Action.STOP_READING, "nodes = %s", someNodes());
    }
  }

  private void lifeEvent(double frame, Action action, int node, String oddity) {
    text.event(frame, action, "nodes = [%d]\n%s", node, oddity);
    if (action == Action.RESTART && oddity.isEmpty()) {
      unfit.remove(node);
    } else {
      unfit.add(node);
    }
  }

  private List<Integer> someNodes() {
    return random.ints(random.nextInt(1, 2 * nodes), 0, nodes).distinct().sorted().boxed().toList();
  }

  private String upToFrames(double frames) {
    return "\"" + (1 + (long) (random.nextDouble(frames) * slots * (double) slotMicros)) + "us\"";
  }
}
