package org.d3sync.internal.lab.storm;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.d3sync.internal.lab.network.SimRadio;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.lab.scenario.Check;
import org.d3sync.internal.lab.scenario.Scenario;
import org.d3sync.internal.lab.scenario.ScenarioRun;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.sim.Topology;

/**
 * Makes up a scenario from a seed: a network with a load, a spell of faults, then calm in which it
 * must settle and deliver.
 *
 * <p>One seed in four instead lets the network settle first and brings only faults that must not
 * disturb it at all.
 */
public final class Storm {
  private static final int STORM_FRAMES = 100;
  private static final int SETTLING_FRAMES = 300;
  private static final int HOLDING_FRAMES = 50;
  private static final long MAX_BUSY_NODE_MICROS = 600_000;
  private static final int MAX_USUAL_NODES = 12;
  private static final int MAX_NODES = 64;
  private static final int MAX_CONFLICTS = 32;
  private static final int MAX_LORA_NODES = 6;

  /** Time stamps come from the kernel's interrupt, whatever the slot's length. */
  private static final long MAX_JITTER_MICROS = 200;

  private final long seed;
  private final SplittableRandom random;
  private final ScenarioText text = new ScenarioText();
  private final int nodes;
  private final boolean mesh;
  private final boolean gentle;
  private final int stormFrame;
  private final int calmFrame;

  private Storm(long seed) {
    this.seed = seed;
    random = new SplittableRandom(seed).split();
    nodes =
        random.nextInt(60) == 0
            ? random.nextInt(MAX_USUAL_NODES, MAX_NODES) + 1
            : random.nextInt(MAX_USUAL_NODES) + 1;
    mesh = nodes > 2 && random.nextBoolean();
    gentle = nodes <= MAX_USUAL_NODES && random.nextInt(4) == 0;
    stormFrame = gentle ? SETTLING_FRAMES : 0;
    calmFrame = stormFrame + STORM_FRAMES;
  }

  /** Returns the scenario file of this seed. */
  public static String text(long seed, boolean alwaysSecure) {
    return new Storm(seed).write(alwaysSecure);
  }

  /** Runs the seed's scenario and returns the checks that failed. */
  public static List<Check> failures(long seed, boolean alwaysSecure) {
    return ScenarioRun.virtual(Scenario.parse("storm " + seed, text(seed, alwaysSecure)), seed)
        .stream()
        .filter(check -> !check.passed())
        .toList();
  }

  private String write(boolean alwaysSecure) {
    String settings = drawSettings(alwaysSecure);
    TrialSpec spec = specOf(drawSlots(), settings);
    Topology topology = mesh ? spec.topology().build(nodes, seed) : Topology.complete(nodes);
    boolean saturated = isQuickToSaturate(spec) && random.nextInt(3) == 0;
    boolean hasFlows = !saturated && nodes > 1 && random.nextInt(6) > 0;
    // Flows get a frame that has room for them. Other networks may be as tight as they like.
    int leastSlots = new Capacity(spec, topology).leastSlots();
    while (hasFlows && spec.network().slots() < leastSlots) {
      spec = specOf(leastSlots, settings);
      leastSlots = new Capacity(spec, topology).leastSlots();
    }
    Load load =
        hasFlows
            ? new Load(spec, new Capacity(spec, topology), isQuickToSaturate(spec), random)
            : null;

    int scheduleEndFrame = calmFrame + (gentle ? 0 : SETTLING_FRAMES) + HOLDING_FRAMES;
    int frames = load == null ? scheduleEndFrame : Math.max(scheduleEndFrame, endFrameOf(load));
    long jitterMicros =
        random.nextLong(Math.min(MAX_JITTER_MICROS, spec.network().slotNanos() / 50_000));
    text.line("%sframes = %d", head(spec.network().slots(), settings), frames);
    text.line("drift_ppm = %d\njitter = \"%dus\"", random.nextInt(51), jitterMicros);
    if (saturated) {
      text.line("traffic = \"saturated\"");
    }
    if (load != null) {
      load.write(text, stormFrame, calmFrame);
    }
    addFaults(spec, topology);
    expectSchedule(spec, saturated);
    if (load != null) {
      expectDelivery(load);
    } else if (saturated && nodes > 1 && spec.network().slots() >= leastSlots) {
      text.expect(frames - HOLDING_FRAMES, "min_delivery = 0.9");
    }
    return text.toString();
  }

  private int drawSlots() {
    // A mesh finds room for all only with slots to spare.
    return mesh
        ? 2 * Math.min(nodes, MAX_CONFLICTS) + random.nextInt(40)
        : nodes + (random.nextInt(4) == 0 ? random.nextInt(4) : random.nextInt(12 * nodes));
  }

  /** Returns the rest of {@code [network]} after its slots, and the beginning of {@code [sim]}. */
  private String drawSettings(boolean alwaysSecure) {
    Rule rule = mesh ? Rule.MESH : pick(List.of(Rule.SWEEP, Rule.D3SYNC, Rule.D3SYNC));
    // The LoRa drivers wait for their chips, which is slow to simulate for many nodes.
    SimRadio radio =
        nodes <= MAX_LORA_NODES && random.nextBoolean()
            ? pick(SimRadio.all())
            : pick(List.of(SimRadio.NRF24, SimRadio.NRF24, SimRadio.IDEAL));
    boolean secure = random.nextInt(5) == 0 || alwaysSecure;
    ScenarioText settings = new ScenarioText();
    settings.line("alpha = %.2f\nrule = \"%s\"", random.nextDouble(0.1, 0.5), rule.key());
    if (!isLora(radio)) {
      int slotMicros = (secure ? 2_000 : 0) + pick(List.of(mesh ? 4_000 : 2_500, 5_000, 10_000));
      settings.line("slot = \"%dus\"", slotMicros);
    }
    settings.line("\n[sim]\nseed = %d\nnodes = %d\nradio = \"%s\"", seed, nodes, radio.key());
    boolean hops = mesh && seed % 3 == 0 && radio.settings().tuneNanos().isPresent();
    // The channels of a LoRa radio that hops are those of its region.
    if (isLora(radio) && (random.nextBoolean() || hops)) {
      settings.line("region = \"EU868\"");
    }
    if (secure) {
      settings.line("secure = true");
    }
    if (mesh) {
      settings.line("topology = \"%s\"", shape());
    }
    if (hops) {
      settings.line("hop = true");
    }
    return settings.toString();
  }

  private static boolean isLora(SimRadio radio) {
    return !radio.isIdeal() && !radio.key().equals(SimRadio.NRF24.key());
  }

  private String shape() {
    int columns =
        IntStream.rangeClosed(2, nodes / 2)
            .filter(each -> nodes % each == 0 && each * each <= nodes)
            .max()
            .orElse(1);
    String grid = "grid:" + columns + "x" + nodes / columns;
    return pick(List.of("line", "loop", "field", grid, nodes <= MAX_CONFLICTS ? "star" : grid));
  }

  private <T> T pick(List<T> options) {
    return options.get(random.nextInt(options.size()));
  }

  private static String head(int slots, String settings) {
    return "[network]\nslots = " + slots + "\n" + settings;
  }

  private TrialSpec specOf(int slots, String settings) {
    return Scenario.parse("storm " + seed, head(slots, settings)).spec();
  }

  /** A slot of data is many packets to simulate, except on LoRa. */
  private boolean isQuickToSaturate(TrialSpec spec) {
    return isLora(spec.radio())
        || spec.network().frameNanos() / 1000 * nodes <= MAX_BUSY_NODE_MICROS;
  }

  private void addFaults(TrialSpec spec, Topology topology) {
    Faults faults = new Faults(spec, mesh ? topology.links() : List.of(), random, text);
    // A node that is alone never joins, and so keeps going by an outsider's beacons.
    if (spec.radio().sealed() && nodes > 1) {
      faults.addOutsider(stormFrame);
    }
    if (gentle) {
      faults.addGentle(stormFrame, calmFrame);
    } else {
      faults.addHarsh(stormFrame, calmFrame);
    }
  }

  private void expectSchedule(TrialSpec spec, boolean saturated) {
    if (gentle) {
      text.expect(stormFrame, "max_collisions = 0\nmin_tdm = 1.0");
      return;
    }
    if (nodes > MAX_USUAL_NODES && spec.network().rule() == Rule.D3SYNC) {
      // Its shares even out in a time that grows with the square of the nodes.
      text.expect(calmFrame + SETTLING_FRAMES, "max_collisions = 0");
    } else {
      text.expect(calmFrame, "settled_within = %d", SETTLING_FRAMES);
    }
    if (nodes > 1) {
      // A saturated node may have no room for its data, and is then right to say so.
      text.line("phase = \"joined\"%s", saturated ? "" : "\nalarm = false");
    }
  }

  private int endFrameOf(Load load) {
    return calmFrame
        + load.recoveryFrames()
        + Math.max(HOLDING_FRAMES, load.periodFrames())
        + load.delayFrames();
  }

  private void expectDelivery(Load load) {
    if (gentle) {
      text.expect(stormFrame, "max_wait = %d", load.standstillFrames());
    }
    text.expect(calmFrame, "flows_within = %d", load.recoveryFrames());
    text.expect(calmFrame + load.recoveryFrames(), "delivered_within = %d", load.delayFrames());
    if (mesh) {
      text.expect(0, "loop_free = true");
    }
  }
}
