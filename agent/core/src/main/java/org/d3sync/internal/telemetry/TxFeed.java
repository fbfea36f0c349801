package org.d3sync.internal.telemetry;

import com.google.gson.JsonObject;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.BlockingDeque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.atomic.AtomicLong;
import org.d3sync.internal.control.ControlServer;
import org.d3sync.internal.control.JsonSender;
import org.d3sync.internal.mailbox.Mailbox;
import org.d3sync.internal.node.NodeStatus;
import org.d3sync.internal.schema.Topics;
import org.d3sync.internal.store.Store;
import org.eclipse.paho.client.mqttv3.MqttMessage;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends what is published on a node's {@code tx} topic, and answers each on {@code tx/result}. */
final class TxFeed implements BrokerFeature {
  private static final Logger LOG = LoggerFactory.getLogger(TxFeed.class);

  /** Of more results than this that the broker has not taken, the oldest go. */
  private static final int MAX_RESULTS = 4096;

  private static final long NO_NOTE = -1;

  /**
   * A result that the broker has yet to acknowledge.
   *
   * @param note the number of the record that stands in for it if the node is killed
   */
  private record Result(String text, long note) {}

  private record Sent(Result result, BrokerSession.Receipt receipt) {}

  private final Topics topics;
  private final JsonSender sender;
  private final Store store;
  private final TxLink link;
  private final long holdNanos;
  private final BlockingDeque<Result> due = new LinkedBlockingDeque<>();
  private final Deque<Sent> sent = new ArrayDeque<>();
  private final AtomicLong notes = new AtomicLong();
  private boolean hasConnected;
  private boolean isHolding;
  private long cutOffNanos;
  private boolean toldOfRefusal;

  /** After an outage, the results' readers get {@code holdNanos} to subscribe again. */
  TxFeed(Topics topics, Mailbox mailbox, TxLink link, long holdNanos) {
    this.topics = topics;
    this.link = link;
    this.holdNanos = holdNanos;
    sender = new JsonSender(mailbox);
    store = mailbox.records();
    store
        .take(Store.Shelf.COMMANDS)
        .forEach(
            (note, text) -> {
              notes.set(note);
              due.add(new Result(StandardCharsets.UTF_8.decode(text).toString(), note));
            });
    link.setReceiver(this::onCommand);
  }

  @Override
  public void onConnected(BrokerSession session) {
    isHolding = hasConnected;
    hasConnected = true;
    while (!sent.isEmpty()) {
      due.addFirst(sent.removeLast().result);
    }
  }

  private void onCommand(MqttMessage message, long waitedNanos) {
    try {
      if (message.isRetained()) {
        expect(
            JsonSender.refusal(
                "retained",
                "a retained message would be sent again at every connection. Clear it, and publish without retain"));
      } else if (message.getPayload().length > ControlServer.MAX_REQUEST_BYTES) {
        expect(
            JsonSender.refusal(
                "too_long", "the limit is " + ControlServer.MAX_REQUEST_BYTES + " bytes"));
      } else if (message.getPayload().length > 0) {
        expect(sender.send(new String(message.getPayload(), StandardCharsets.UTF_8), waitedNanos));
      }
    } catch (InterruptedException closing) {
      Thread.currentThread().interrupt();
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // No reply completes exceptionally.
  private void expect(JsonSender.Answer answer) {
    long note = note(answer.ifStopped());
    CompletableFuture<?> earlier = CompletableFuture.completedFuture(null);
    for (var reply : answer.replies()) {
      earlier =
          earlier
              .thenCompose(unused -> reply)
              .thenAccept(
                  json -> json.ifPresent(result -> add(new Result(result.toString(), note))));
    }
  }

  private long note(@Nullable JsonObject ifStopped) {
    if (ifStopped == null) {
      return NO_NOTE;
    }
    long note = notes.incrementAndGet();
    store.put(Store.Shelf.COMMANDS, note, ifStopped.toString().getBytes(StandardCharsets.UTF_8));
    store.commit();
    return note;
  }

  private void add(Result result) {
    due.add(result);
    if (due.size() > MAX_RESULTS) {
      Optional.ofNullable(due.pollFirst()).ifPresent(this::forget);
    }
  }

  private void forget(Result result) {
    if (result.note != NO_NOTE) {
      store.put(Store.Shelf.COMMANDS, result.note, null);
      store.commit();
    }
  }

  @Override
  public void onMessage(BrokerSession.Inbound message) {}

  @Override
  public boolean isReady() {
    return link.isSettled();
  }

  @Override
  public void step(@Nullable BrokerSession session, NodeStatus status, long nowNanos) {
    link.step(session != null, nowNanos);
    if (!toldOfRefusal && !link.refusedSubscriptions().isEmpty()) {
      toldOfRefusal = true;
      LOG.warn(
          "{}: MQTT broker: it refused the subscription to {}. Correct its access list",
          topics.node(),
          topics.of(Topics.TX));
    }
    if (session == null) {
      cutOffNanos = nowNanos;
    } else if (!isHolding || nowNanos - cutOffNanos >= holdNanos) {
      publish(session);
    }
  }

  private void publish(BrokerSession session) {
    forgetAcknowledged();
    for (Result next = due.pollFirst(); next != null; next = due.pollFirst()) {
      BrokerSession.Receipt receipt =
          session.publish(topics.of(Topics.TX_RESULT), next.text, false);
      if (receipt == null) {
        due.addFirst(next);
        return;
      }
      sent.addLast(new Sent(next, receipt));
    }
  }

  private void forgetAcknowledged() {
    while (!sent.isEmpty() && sent.getFirst().receipt.isAcknowledged()) {
      forget(sent.removeFirst().result);
    }
  }

  @Override
  public void signOff(BrokerSession session) {
    link.close();
    publish(session);
  }

  @Override
  public void close() {
    link.close();
    forgetAcknowledged();
  }
}
