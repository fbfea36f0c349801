package org.d3sync.internal.routing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.EnumMap;
import java.util.Map;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.EventKind;
import org.d3sync.internal.report.Reporter;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Envelope;
import org.d3sync.internal.transport.Envelopes;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.Outcome;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class UserTest {
  @ParameterizedTest
  @ValueSource(ints = {Port.DEFAULT, Port.MAX_USER, Port.IP})
  void usersDataIsCounted(int port) {
    assertThat(countsOfTrafficOn(port))
        .isEqualTo(
            Map.of(
                Counter.MESSAGES_SENT,
                1,
                Counter.MESSAGES_CONFIRMED,
                0,
                Counter.BYTES_SENT,
                84,
                Counter.MESSAGES_FAILED,
                1,
                Counter.MESSAGES_RECEIVED,
                1,
                Counter.BYTES_RECEIVED,
                60,
                Counter.MESSAGES_MISSED,
                3));
  }

  @ParameterizedTest
  @ValueSource(ints = {Port.PING, Port.TELEMETRY})
  void theAgentsOwnIsNot(int port) {
    assertThat(countsOfTrafficOn(port)).isEmpty();
  }

  private static Map<Counter, Integer> countsOfTrafficOn(int port) {
    Map<Counter, Integer> counts = new EnumMap<>(Counter.class);
    Reporter reporter =
        new Reporter() {
          @Override
          public void event(EventKind kind, int peerId) {
            throw new AssertionError(kind);
          }

          @Override
          public void add(Counter counter, int amount) {
            counts.merge(counter, amount, Integer::sum);
          }
        };
    Envelope arrival = new Envelopes().take(Envelope.Type.DATAGRAM, 60);
    arrival.port = port;
    arrival.length = 60;
    User user = new User(DataPort.NONE, new Now(), reporter);
    user.finish(user.backlog().add(message(port, 84)), Outcome.SENT);
    user.finish(user.backlog().add(message(port, 500)), Outcome.NO_ANSWER);
    user.deliver(arrival, Delivery.ADDRESSED, 0);
    user.missed(7, port, Delivery.ADDRESSED, 1, 3);
    return counts;
  }

  private static Message message(int port, int bytes) {
    Message message = new Message();
    message.set(Delivery.ADDRESSED, 7, new byte[bytes], bytes);
    message.route(port, Message.ANY_HOPS);
    return message;
  }
}
