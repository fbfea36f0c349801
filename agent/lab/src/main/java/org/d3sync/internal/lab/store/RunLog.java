package org.d3sync.internal.lab.store;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.schema.Info;
import org.d3sync.internal.schema.Schema;
import org.d3sync.internal.schema.State;
import org.jspecify.annotations.Nullable;

/** Takes the rows of one run. No method waits for the disk. Frames are the network's. */
public final class RunLog {
  /** Drops everything. */
  public static final RunLog NONE = new RunLog("", 0, entry -> {});

  /** A name is one level of a topic, and so holds none. */
  static final String PATH_SEPARATOR = "/";

  /** A statement whose first parameter is the run's ID, with the others' values. */
  record Entry(RunLog run, String sql, List<@Nullable Object> values) {}

  final String network;
  final long startedUnixMillis;

  /** 0 until the run has its row. */
  volatile long id;

  volatile long lastUnixMillis;
  private volatile boolean ended;
  private final Consumer<Entry> sink;

  RunLog(String network, long unixMillis, Consumer<Entry> sink) {
    this.network = network;
    this.sink = sink;
    startedUnixMillis = unixMillis;
    lastUnixMillis = unixMillis;
  }

  public void state(long frame, long unixMillis, String node, State state) {
    lastUnixMillis = unixMillis;
    Stored.Delivery delivery = Stored.Delivery.of(state);
    add(
        "INSERT OR REPLACE INTO states VALUES (?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?)",
        frame,
        node,
        unixMillis,
        state.phase(),
        state.settled(),
        state.gapBefore(),
        state.gapAfter(),
        state.neighbours().size(),
        state.edgeErrorNs(),
        state.latenessNs(),
        state.count(Counter.BEACONS_SKIPPED),
        state.count(Counter.COLLISIONS),
        state.injectedLossRatio(),
        state.alarm(),
        delivery.confirmed(),
        delivery.failed(),
        delivery.relayed(),
        delivery.waiting(),
        delivery.waitingAgeNs(),
        delivery.confirmedAgeNs(),
        delivery.dutyCycleRatio(),
        delivery.stored(),
        delivery.kept(),
        delivery.keptAgeNs());
  }

  public void info(long frame, String node, Info info) {
    if (info.runId() != null) {
      add("INSERT OR REPLACE INTO infos VALUES (?,?,?,?)", frame, node, Schema.write(info));
    }
  }

  public void event(Stored.Event event) {
    add(
        "INSERT INTO events VALUES (?,?,?,?,?,?,?,?)",
        event.frame(),
        event.timeUnixMs(),
        event.node(),
        event.kind(),
        event.warning(),
        event.peer(),
        event.message());
  }

  public void frame(Stored.Frame frame) {
    add(
        "INSERT OR REPLACE INTO frames VALUES (?,?,?,?,?,?,?)",
        frame.frame(),
        frame.timeUnixMs(),
        frame.settled(),
        frame.fairLow(),
        frame.fairHigh(),
        frame.headline());
  }

  /** Takes all nodes. They hold from this frame until the next call. */
  public void sites(long frame, List<Stored.Site> sites) {
    for (Stored.Site site : sites) {
      if (site.ways().isEmpty()) {
        route(frame, site, null);
      }
      site.ways().forEach(way -> route(frame, site, way));
    }
  }

  private void route(long frame, Stored.Site site, Stored.@Nullable Way way) {
    Stored.Position position = site.position();
    add(
        "INSERT INTO routes VALUES (?,?,?,?,?,?,?,?,?,?,?)",
        frame,
        site.name(),
        site.condition(),
        site.isGateway(),
        way == null ? null : way.to(),
        way == null ? null : way.gateway(),
        way == null ? null : way.status(),
        way == null || way.path().isEmpty() ? null : String.join(PATH_SEPARATOR, way.path()),
        position == null ? null : position.xMetres(),
        position == null ? null : position.yMetres());
  }

  /** Takes all links. They hold from this frame until the next call. */
  public void links(long frame, List<Stored.Link> links) {
    for (Stored.Link link : links) {
      add(
          "INSERT INTO links VALUES (?,?,?,?,?,?,?)",
          frame,
          link.a(),
          link.b(),
          link.forwardRatio(),
          link.backRatio(),
          link.lost());
    }
  }

  /** Corrects the verdict of the frames from this one on, except where it is unknown. */
  public void revise(long fromFrame, boolean settled) {
    add(
        "UPDATE frames SET settled = ?3 WHERE run_id = ?1 AND frame >= ?2 AND settled != ?3",
        fromFrame,
        settled);
  }

  /** Replaces a settling with the same start, whose end was declared too soon. */
  public void settling(Stored.Settling settling) {
    add(
        "DELETE FROM settlings WHERE run_id = ?1 AND frame >= ?2 AND start_frame = ?2",
        settling.startFrame());
    add("INSERT OR REPLACE INTO settlings VALUES (?,?,?)", settling.frame(), settling.startFrame());
  }

  public void end() {
    ended = true;
  }

  boolean hasEnded() {
    return ended;
  }

  private void add(String sql, @Nullable Object... values) {
    sink.accept(new Entry(this, sql, Arrays.asList(values)));
  }
}
