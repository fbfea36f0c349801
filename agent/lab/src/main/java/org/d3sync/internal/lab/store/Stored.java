package org.d3sync.internal.lab.store;

import com.google.gson.FieldNamingPolicy;
import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonObject;
import com.google.gson.annotations.SerializedName;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import org.d3sync.internal.node.DeliveryState;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.schema.State;
import org.d3sync.internal.text.Printable;
import org.jspecify.annotations.Nullable;

/** What the store gives back. A component's name in snake case is its key in JSON. */
public final class Stored {
  private static final Gson GSON =
      new GsonBuilder()
          .setFieldNamingPolicy(FieldNamingPolicy.LOWER_CASE_WITH_UNDERSCORES)
          .serializeNulls()
          .create();
  private static final DateTimeFormatter DATE =
      DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HHmmss'Z'", Locale.ROOT).withZone(ZoneOffset.UTC);

  private Stored() {}

  /** One network, from a start of the dashboard or of a new run. Name and note may be empty. */
  public record Run(
      long id,
      String network,
      String name,
      String note,
      String version,
      long startedUnixMs,
      long endedUnixMs,
      long firstFrame,
      long lastFrame) {
    public String exportName() {
      String title = Printable.inFileName(name.isEmpty() ? network : name);
      return "d3sync-%s-%s.zip".formatted(title, DATE.format(Instant.ofEpochMilli(startedUnixMs)));
    }

    public JsonObject toJson() {
      return GSON.toJsonTree(this).getAsJsonObject();
    }
  }

  /** The verdict on a frame. What is not known is null. */
  public record Frame(
      long frame,
      long timeUnixMs,
      @Nullable Boolean settled,
      @Nullable Integer fairLow,
      @Nullable Integer fairHigh,
      @Nullable String headline) {}

  /** The ring settled in {@code frame}. The start is null if it was not seen. */
  public record Settling(long frame, @Nullable Long startFrame) {}

  /** What a node reported, or what became of it. */
  public record Event(
      long frame,
      long timeUnixMs,
      String node,
      String kind,
      boolean warning,
      @Nullable String peer,
      String message) {}

  /** One node's states, in lists of one length. */
  public record Series(
      String name, List<Long> frames, List<String> phase, List<Integer> gapAfter) {}

  /** How a node's messages have fared since it started. docs/dashboard-api.md has each key. */
  public record Delivery(
      long confirmed,
      long failed,
      long relayed,
      int waiting,
      long waitingAgeNs,
      @Nullable Long confirmedAgeNs,
      @Nullable Double dutyCycleRatio,
      @Nullable Integer stored,
      @Nullable Integer kept,
      @Nullable Long keptAgeNs) {
    public static Delivery of(State state) {
      DeliveryState delivery = state.deliveryOrIdle();
      return new Delivery(
          state.count(Counter.MESSAGES_CONFIRMED),
          state.count(Counter.MESSAGES_FAILED),
          state.count(Counter.MESSAGES_RELAYED),
          delivery.waiting(),
          delivery.waitingAgeNs(),
          delivery.confirmedAgeNs(),
          state.airtime().dutyCycleRatio(),
          delivery.stored(),
          delivery.kept(),
          delivery.keptAgeNs());
    }
  }

  /** A node's way to one that it sends to, or to a gateway: to any, if {@code to} is null. */
  public record Way(@Nullable String to, boolean gateway, String status, List<String> path) {}

  /** Metres to the east and to the north. */
  public record Position(
      @SerializedName("x_m") double xMetres, @SerializedName("y_m") double yMetres) {}

  /** A node on the map. */
  public record Site(
      String name,
      String condition,
      boolean isGateway,
      @Nullable Position position,
      List<Way> ways) {}

  /** Forward is from {@code a} to {@code b}. A lost link has the shares that it last had. */
  public record Link(String a, String b, double forwardRatio, double backRatio, boolean lost) {}

  /** A node's last state up to a moment. Runs of schema 1 have no delivery. */
  public record NodeState(
      String name, long frame, String phase, int gapAfter, @Nullable Delivery delivery) {}

  /** What held in one frame. */
  public record Moment(
      @Nullable Frame verdict, List<NodeState> states, List<Site> sites, List<Link> links) {}

  /**
   * A stretch of a run, with the run's latest settlings.
   *
   * @param moment of its first frame
   * @param eventsLeftOut those beyond the limit; routine ones go first
   */
  public record Window(
      int schema,
      Run run,
      List<Frame> frames,
      List<Series> nodes,
      Moment moment,
      List<Event> events,
      long eventsLeftOut,
      List<Settling> settlings) {}
}
