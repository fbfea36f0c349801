package org.d3sync.internal.lab.dashboard;

import com.google.gson.FieldNamingPolicy;
import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.annotations.SerializedName;
import java.util.List;
import java.util.Map;
import org.d3sync.internal.lab.store.Stored;
import org.d3sync.internal.node.MeshState;
import org.jspecify.annotations.Nullable;

/**
 * The documents of the HTTP interface. A component's name is its key, in snake case, so renaming
 * one changes the interface.
 */
final class Views {
  static final int SCHEMA = 1;
  static final Gson GSON =
      new GsonBuilder()
          .setFieldNamingPolicy(FieldNamingPolicy.LOWER_CASE_WITH_UNDERSCORES)
          .serializeNulls()
          .create();

  private Views() {}

  record Lab(
      int schema,
      String version,
      long timeUnixMs,
      Source broker,
      Controls controls,
      Map<String, Long> messages,
      Storage storage,
      List<Network> networks) {}

  record Storage(@Nullable String file, @Nullable String problem) {}

  record Source(String url, String prefix, boolean connected, @Nullable String problem) {}

  record Controls(boolean enabled, boolean tokenNeeded, boolean demo) {}

  record Network(
      String name,
      long frame,
      @Nullable Settings settings,
      Verdict verdict,
      @Nullable Ring ring,
      @Nullable Mesh mesh,
      List<Node> nodes,
      List<DeafPair> deafPairs,
      int deafPairCount,
      List<Event> events) {}

  record Settings(int slots, long slotNs, @Nullable Double alpha, @Nullable String rule) {}

  enum Status {
    @SerializedName("settled")
    SETTLED,
    @SerializedName("converging")
    CONVERGING,
    @SerializedName("blocked")
    BLOCKED,
    @SerializedName("waiting")
    WAITING,
    @SerializedName("unknown")
    UNKNOWN
  }

  record Verdict(
      Status status,
      String headline,
      String text,
      @Nullable Problem cause,
      @Nullable Long settledFrame,
      @Nullable Long settledUnixMs,
      @Nullable Long framesToSettle,
      List<Problem> obstacles,
      List<Problem> warnings) {}

  record Problem(
      String kind,
      List<String> nodes,
      String text,
      @Nullable Long sinceFrame,
      List<String> affected) {}

  record Ring(
      int slots,
      int fairLow,
      int fairHigh,
      boolean consistent,
      @SerializedName("members") List<Share> shares) {}

  record Share(
      @Nullable String node,
      int id,
      int positionSlots,
      int shareSlots,
      boolean fair,
      boolean reporting) {
    String label() {
      return node == null ? "id " + id : node;
    }
  }

  record Node(
      String name,
      @Nullable Integer id,
      boolean online,
      boolean stale,
      boolean awaited,
      String condition,
      @Nullable Long ageMs,
      boolean atFault,
      @Nullable String phase,
      @Nullable String alarm,
      @Nullable Boolean settled,
      @Nullable Long frame,
      @Nullable Integer gapBefore,
      @Nullable Integer gapAfter,
      @Nullable Double shareRatio,
      @Nullable Integer neighbours,
      @Nullable Long edgeErrorNs,
      @Nullable Long latenessNs,
      @Nullable Long beaconsSkipped,
      @Nullable Long collisions,
      @Nullable Long airtimeLastHourNs,
      @Nullable Long airtimeLimitPerHourNs,
      @Nullable Double airtimeRatio,
      @Nullable Double sentBytesPerS,
      @Nullable Double receivedBytesPerS,
      @Nullable String version,
      @Nullable String board,
      @Nullable String hostModel,
      boolean control,
      boolean modified,
      @Nullable Double injectedLossRatio,
      @Nullable String gateway,
      boolean isGateway,
      Stored.@Nullable Position position,
      List<Stored.Way> ways,
      Stored.@Nullable Delivery delivery) {}

  /** Cell c of the frame has the slot c × {@code stride} mod {@code slots}. */
  record Mesh(
      int slots,
      int stride,
      List<MeshNode> nodes,
      List<Link> links,
      List<Link> lostLinks,
      List<Hop> hops) {}

  /** Of a node that is heard and does not report, only the position is known. */
  record MeshNode(
      @Nullable String node,
      int id,
      int positionSlots,
      @Nullable Integer windowSlots,
      @Nullable Integer weight,
      @Nullable Integer relayQueue,
      boolean reporting,
      List<MeshState.Channel> channels) {}

  /** Between two IDs, of which {@code a} is the lower. Forward is from it to {@code b}. */
  record Link(int a, int b, double forwardRatio, double backRatio) {}

  /** The first step of one node's route to another. */
  record Hop(int from, int via, int to, boolean gateway) {}

  record DeafPair(String listener, String sender, boolean mutual) {}

  record Event(
      long seq,
      long timeUnixMs,
      long frame,
      String node,
      String kind,
      boolean warning,
      @Nullable String peer,
      String message) {}

  record History(
      int schema,
      String network,
      boolean reset,
      List<Long> frames,
      List<@Nullable Integer> fairLow,
      List<@Nullable Integer> fairHigh,
      List<Boolean> settled,
      List<Gaps> nodes) {}

  record Gaps(String name, List<@Nullable Integer> gapAfter) {}
}
