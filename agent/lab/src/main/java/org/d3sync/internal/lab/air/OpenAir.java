package org.d3sync.internal.lab.air;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.d3sync.internal.config.network.NetworkTable;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.lab.network.Judge;
import org.d3sync.internal.lab.network.Tally;
import org.d3sync.internal.lab.topology.TopologyPlan;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.mac.mesh.MeshFormat;
import org.d3sync.internal.mac.ring.BeaconFormat;
import org.d3sync.internal.sim.Links;
import org.d3sync.internal.sim.RadioLink;
import org.d3sync.internal.sim.Simulation;
import org.d3sync.internal.sim.Station;
import org.d3sync.internal.sim.Transmission;
import org.jspecify.annotations.Nullable;

/** The air of {@code d3sync air}: any node may join, and a judge says when the ring is TDM. */
public final class OpenAir implements AutoCloseable {
  private static final long REVIEW_NANOS = 50_000_000;

  /** TDM is announced once it has held for this long. */
  private static final int STEADY_FRAMES = 3;

  /** A node without a beacon for so long is paused or at fault, and the others give its slot up. */
  private static final int SILENT_FRAMES = 8;

  private final Map<Integer, Rule> rules = new HashMap<>();
  private Rule rule = Rule.D3SYNC;
  private final Simulation simulation;
  private final Consumer<String> news;
  private final AirServer server;
  private final Map<ClientSession, Station> present = new LinkedHashMap<>();
  private final Seating seating;
  private @Nullable Ring ring;

  /**
   * Listens at the socket.
   *
   * @param news takes a line for each join, leave and change of verdict; it must not block
   * @param prioritise is run by the air's own thread
   */
  public OpenAir(Path socket, long seed, double loss, Consumer<String> news, Runnable prioritise) {
    this(socket, seed, loss, TopologyPlan.everyone(), 0, news, prioritise);
  }

  /**
   * As above, with a topology of so many nodes. A node takes the site that has its name, or the
   * place whose number ends its name, or else the lowest place that is free.
   */
  public OpenAir(
      Path socket,
      long seed,
      double loss,
      TopologyPlan topology,
      int nodes,
      Consumer<String> news,
      Runnable prioritise) {
    this.news = news;
    simulation = new Simulation(seed, 0, 1);
    seating = new Seating(simulation, topology, nodes, seed);
    simulation.air().links().setLoss(loss);
    simulation.air().observe(this::judge);
    server = new AirServer(socket, simulation, new Admission(), prioritise);
  }

  /** Shows the observer every transmission, in true time since {@link #serve} began. */
  public void observe(Consumer<Transmission> observer) {
    simulation.air().observe(observer);
  }

  /** Is the air, on the calling thread, until {@code goOn} says no. */
  public void serve(BooleanSupplier goOn) {
    server.startClock();
    review();
    server.serve(goOn);
  }

  @Override
  public void close() {
    server.close();
    simulation.close();
  }

  private void judge(Transmission packet) {
    int sender = packet.sender();
    boolean goodbye = BeaconFormat.isGoodbye(packet.content());
    if (!goodbye && BeaconFormat.isBeacon(packet.content())) {
      followRule(MeshFormat.isBeacon(packet.content()) ? Rule.MESH : Rule.D3SYNC, sender);
      present.forEach(
          (session, station) -> {
            if (station.index() == sender) {
              include(session.hello(), sender);
            }
          });
    }
    if (ring != null && ring.judged.containsKey(sender)) {
      ring.judge.onTransmission(packet);
      if (goodbye) {
        exclude(sender);
      }
    }
  }

  /**
   * Only its beacons show a node's rule. The judge changes with the first, and when all have
   * changed.
   */
  private void followRule(Rule heard, int sender) {
    rules.put(sender, heard);
    if (heard != rule
        && present.values().stream()
            .allMatch(station -> rules.getOrDefault(station.index(), heard) == heard)) {
      rule = heard;
      ring = null;
    }
  }

  /** Notes a sign of life, and returns whether the node is judged. */
  private boolean include(Hello hello, int index) {
    if (ring == null || (ring.judged.isEmpty() && !ring.suits(hello))) {
      ring = new Ring(hello);
    }
    if (ring.suits(hello) && ring.judged.put(index, simulation.nowNanos()) == null) {
      ring.setLive(index, true);
    }
    return ring.suits(hello);
  }

  private void exclude(int index) {
    if (ring != null && ring.judged.remove(index) != null) {
      ring.setLive(index, false);
    }
  }

  private void review() {
    if (ring != null) {
      ring.review();
    }
    simulation.at(simulation.nowNanos() + REVIEW_NANOS, this::review);
  }

  private void say(String line) {
    long millis = TimeUnit.NANOSECONDS.toMillis(server.trueNanos());
    news.accept(String.format(Locale.ROOT, "%8.3f s  %s", millis / 1e3, line));
  }

  private final class Admission implements SessionListener {
    @Override
    public void arrived(ClientSession session) {
      Hello hello = session.hello();
      if (present.keySet().stream().anyMatch(other -> other.hello().name().equals(hello.name()))) {
        session.refuse(
            "a node named \""
                + hello.name()
                + "\" is on this air already. In [node], give each agent on this machine its own name and socket");
        return;
      }
      Station station;
      try {
        station = seating.seat(hello);
      } catch (InputException refusal) {
        session.refuse(String.valueOf(refusal.getMessage()));
        return;
      }
      if (ring != null) {
        ring.judge.onLinksChanged(simulation.nowNanos());
      }
      attach(session, station);
    }

    private boolean isOutOfRange(Station station) {
      Links links = simulation.air().links();
      return links.site().isPresent()
          && present.size() > 1
          && links.from(station.index()).stream()
              .filter(RadioLink::isSteady)
              .noneMatch(link -> present.values().stream().anyMatch(to -> to.index() == link.to()));
    }

    private void attach(ClientSession session, Station station) {
      Hello hello = session.hello();
      present.put(session, station);
      session.admit(station);
      String note =
          include(hello, station.index())
              ? ""
              : "; not judged, since its slots differ from the others'";
      say(
          "%s joined as node %d (%s, %d slots of %s)%s"
              .formatted(
                  hello.name(),
                  station.index(),
                  hello.board(),
                  hello.slots(),
                  Durations.format(hello.slotNanos()),
                  note + (isOutOfRange(station) ? "; out of range of all that are here" : "")));
    }

    @Override
    public void left(ClientSession session) {
      Station station = present.remove(session);
      if (station != null) {
        say(session.hello().name() + " left");
        exclude(station.index());
      }
    }

    @Override
    public void reframed(ClientSession session) {
      Hello hello = session.hello();
      say(
          "%s now has %d slots of %s"
              .formatted(hello.name(), hello.slots(), Durations.format(hello.slotNanos())));
      exclude(Objects.requireNonNull(present.get(session)).index());
    }

    @Override
    public void violated(String rule) {
      say("datasheet violation: " + rule);
    }
  }

  /** The nodes whose frame is that of the first, and what was last said of them. */
  private final class Ring {
    /** When each judged station last sent a beacon, or joined. */
    final Map<Integer, Long> judged = new TreeMap<>();

    final Judge judge;
    private final NetworkSettings network;
    private final Tally tally;
    private long changedFrame;
    private boolean announced;

    Ring(Hello first) {
      network =
          new NetworkSettings(
              NetworkTable.DEFAULT_NAME,
              first.slots(),
              first.slotNanos(),
              NetworkSettings.DEFAULT_ALPHA,
              rule);
      judge = new Judge(network, seating.places(), simulation.air().links());
      tally = judge.tally(0, Long.MAX_VALUE);
    }

    boolean suits(Hello hello) {
      return hello.slots() == network.slots() && hello.slotNanos() == network.slotNanos();
    }

    void setLive(int index, boolean live) {
      judge.setLive(index, live, simulation.nowNanos());
      changedFrame = tally.frames();
      announced = false;
    }

    void review() {
      long longAgoNanos = simulation.nowNanos() - SILENT_FRAMES * network.frameNanos();
      judged.entrySet().stream()
          .filter(heard -> heard.getValue() < longAgoNanos)
          .map(Map.Entry::getKey)
          .toList()
          .forEach(OpenAir.this::exclude);
      judge.advanceTo(simulation.nowNanos());
      long sinceFrame = Math.max(changedFrame, tally.settledFrame().orElse(tally.frames()));
      boolean steady = !judged.isEmpty() && tally.frames() - sinceFrame >= STEADY_FRAMES;
      if (steady && !announced) {
        List<Integer> gaps = judge.gaps(simulation.nowNanos());
        say(
            "TDM with %d %s, gaps %s"
                .formatted(
                    judged.size(),
                    judged.size() == 1 ? "node" : "nodes",
                    judged.keySet().stream()
                        .map(index -> gaps.get(index).toString())
                        .collect(Collectors.joining(" "))));
      } else if (!steady && announced) {
        say("TDM lost");
      }
      announced = steady;
    }
  }
}
