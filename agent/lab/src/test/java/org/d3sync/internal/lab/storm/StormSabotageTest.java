package org.d3sync.internal.lab.storm;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.OptionalLong;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The storm is only worth its time if it notices a product that does not deliver. */
class StormSabotageTest {
  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "no data,                             routing.DataPath,     onPacket,       each flow delivers",
    "no acknowledgements on a hop,        transport.HopSender,  onStatus,       each flow delivers",
    "no acknowledgements from end to end, routing.ReliableFlow, onConfirmation, each message is delivered",
    "no relaying,                         routing.Router,       relay,          each flow delivers",
    "no route updates,                    routing.RouteFormat,  read,           each flow delivers",
    "queues that swallow what they get,   routing.Lanes,        add,            each flow delivers",
    "an outbox that never drains,         mailbox.Dispatcher,   finished,       each message is delivered"
  })
  @SuppressWarnings("try")
  @Tag("soak")
  void turnsTheStormRedWithinTwentySeeds(
      String fault, String className, String method, String failingCheck) throws Exception {
    try (Sabotage sabotage = new Sabotage(className, method)) {
      OptionalLong red =
          LongStream.rangeClosed(1, StormTest.QUICK_SEEDS)
              .filter(
                  seed ->
                      Storm.failures(seed, false).stream()
                          .anyMatch(check -> check.expected().startsWith(failingCheck)))
              .findFirst();
      assertThat(red).as("the first seed that notices " + fault).isPresent();
    }
  }
}
