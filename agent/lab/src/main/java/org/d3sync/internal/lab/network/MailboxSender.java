package org.d3sync.internal.lab.network;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.d3sync.internal.lab.traffic.Flow;
import org.d3sync.internal.lab.traffic.FlowProgram;
import org.d3sync.internal.mailbox.Fate;
import org.d3sync.internal.mailbox.Mailbox;
import org.d3sync.internal.mailbox.Outgoing;

/** Hands a simulated program's messages to its node's mailbox. */
record MailboxSender(Mailbox mailbox) implements FlowProgram.Sender {
  /** A saturated flow waits for room, as a program that sends a file does. */
  @Override
  public Optional<CompletableFuture<Fate>> offer(Flow flow, int receiverId, byte[] content) {
    Outgoing message = messageOf(flow, receiverId, content);
    return flow.everyNanos() == Flow.SATURATED && !mailbox.hasRoomFor(message)
        ? Optional.empty()
        : mailbox.offer(message);
  }

  @Override
  public Optional<CompletableFuture<Long>> keep(Flow flow, int receiverId, byte[] content) {
    return mailbox.keeper().keep(messageOf(flow, receiverId, content), flow.terms().keepNanos());
  }

  @Override
  public Optional<CompletableFuture<Fate>> fateOf(long ticket) {
    return mailbox.keeper().fateOf(ticket);
  }

  private static Outgoing messageOf(Flow flow, int receiverId, byte[] content) {
    return flow.terms().applyTo(Outgoing.of(flow.delivery(), receiverId, content));
  }
}
