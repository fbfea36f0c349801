package org.d3sync.internal.schema;

import com.google.gson.annotations.JsonAdapter;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The {@code response/<verb>} topic. The last five keys are present only where they apply.
 *
 * @param slotNs the slot that the node would need, if it has refused a shorter one
 * @param settings what a further change starts from: all of {@code [network]}, and what is changed
 *     of {@code [radio]}
 * @param events its most recent, oldest first
 */
public record Response(
    int schema,
    @Nullable String network,
    @Nullable String node,
    @Nullable String transaction,
    boolean ok,
    @JsonAdapter(value = OmitIfNull.class, nullSafe = false) @Nullable String error,
    @JsonAdapter(value = OmitIfNull.class, nullSafe = false) @Nullable String message,
    @JsonAdapter(value = OmitIfNull.class, nullSafe = false) @Nullable ChangeStatus change,
    @JsonAdapter(value = OmitIfNull.class, nullSafe = false) @Nullable Long slotNs,
    @JsonAdapter(value = OmitIfNull.class, nullSafe = false) @Nullable Map<String, String> settings,
    @JsonAdapter(value = OmitIfNull.class, nullSafe = false) @Nullable Map<String, Long> counters,
    @JsonAdapter(value = OmitIfNull.class, nullSafe = false) @Nullable List<PastEvent> events)
    implements Document {
  /** Something that has happened to a node, in its own count of frames. */
  public record PastEvent(long frame, @Nullable String kind, @Nullable String message) {}

  public static final Response OK =
      new Response(
          Schema.VERSION, null, null, null, true, null, null, null, null, null, null, null);

  public static Response refusal(String error, String message) {
    return new Response(
        Schema.VERSION, null, null, null, false, error, message, null, null, null, null, null);
  }

  /** Returns it with its node's names, or without them for the air. */
  public Response from(@Nullable String networkName, @Nullable String nodeName) {
    return new Response(
        schema,
        networkName,
        nodeName,
        transaction,
        ok,
        error,
        message,
        change,
        slotNs,
        settings,
        counters,
        events);
  }

  public Response to(Request request) {
    return new Response(
        schema,
        network,
        node,
        request.transaction(),
        ok,
        error,
        message,
        change,
        slotNs,
        settings,
        counters,
        events);
  }

  public Response with(ChangeStatus status, @Nullable Map<String, String> values) {
    return new Response(
        schema,
        network,
        node,
        transaction,
        ok,
        error,
        message,
        status,
        slotNs,
        values,
        counters,
        events);
  }

  public Response needing(long slotNanos) {
    return new Response(
        schema,
        network,
        node,
        transaction,
        ok,
        error,
        message,
        change,
        slotNanos,
        settings,
        counters,
        events);
  }

  public Response withDetails(Map<String, Long> counts, List<PastEvent> recent) {
    return new Response(
        schema,
        network,
        node,
        transaction,
        ok,
        error,
        message,
        change,
        slotNs,
        settings,
        counts,
        recent);
  }
}
