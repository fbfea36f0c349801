package example;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.d3sync.Arrival;
import org.d3sync.Fate;
import org.d3sync.Node;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Runs two nodes in real time, on a {@code d3sync air}. */
@Timeout(300)
class SensorTest {
  @TempDir Path folder;

  @Test
  void theCollectorGetsAReading() throws Exception {
    try (Node garden = start("garden");
        Node collector = start("collector")) {
      assertTrue(garden.awaitSettled(Duration.ofMinutes(2)));

      assertEquals(Fate.DELIVERED, new Sensor(garden, collector.id()).report(21.5).get());

      Arrival arrival = collector.receive(Duration.ofMinutes(1)).orElseThrow();
      Arrival.Message message = assertInstanceOf(Arrival.Message.class, arrival);
      assertEquals("celsius=21.5", message.text());
      assertEquals(garden.id(), message.senderId());
    }
  }

  private Node start(String name) throws IOException, InterruptedException {
    String settings =
        """
        [node]
        name = "%1$s"
        socket = "%1$s.sock"
        data_dir = "%1$s.data"
        host_latency = "20ms"

        [network]
        slots = 8
        slot = "100ms"

        [radio]
        board = "sim-nrf24"
        air = "%2$s"
        """
            .formatted(name, System.getProperty("air"));
    return Node.start(Files.writeString(folder.resolve(name + ".toml"), settings));
  }
}
