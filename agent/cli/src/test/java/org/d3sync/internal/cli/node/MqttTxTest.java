package org.d3sync.internal.cli.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.d3sync.internal.cli.Child;
import org.d3sync.internal.cli.SecureMosquitto;
import org.d3sync.junit.Air;
import org.d3sync.junit.D3syncExtension;
import org.d3sync.junit.Lab;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** Sends over the air with Mosquitto's own broker and clients. */
@Tag("programs")
@Timeout(240)
@ExtendWith(D3syncExtension.class)
class MqttTxTest {
  private static final String TX = " -t d3sync/lab/node-1/tx -q 1 ";

  @TempDir Path folder;

  @Test
  void whatIsPublishedOnTxComesOutOfAnotherNodesRx(Lab lab) throws Exception {
    try (SecureMosquitto broker = new SecureMosquitto(folder);
        Child heard = shell("exec mosquitto_sub -v -t '#' " + broker.clientFlags())) {
      String publish = "mosquitto_pub " + broker.clientFlags() + TX;
      run(publish + "-r -m '{\"text\":\"stale\",\"to\":2,\"reliable\":true}'");
      heard.await("node-1/tx .*stale");
      Air air = lab.air(0);
      air.start(1, "slots = 6", "slot = '20ms'", broker.mqttTable(), "tx = true");
      heard.await("node-1/tx/result .*\"error\":\"retained\"");

      // A node that is alone has no window, so its queue fills.
      Files.writeString(folder.resolve("flood"), "{\"text\":\"x\",\"port\":1}\n".repeat(256));
      run(publish + "-l < flood");
      run(publish + "-m '{\"text\":\"x\",\"port\":1,\"transaction\":257}'");
      heard.await("node-1/tx/result .*\"error\":\"queue_full\".*\"transaction\":257");
      run(publish + "-m hello");
      heard.await("node-1/tx/result .*\"error\":\"bad_request\"");

      air.start(2, "slots = 6", "slot = '20ms'", broker.mqttTable(), "rx = true");
      heard.await("node-2/state .*\"phase\":\"joined\"");
      run(publish + "-m '{\"text\":\"fresh\",\"to\":2,\"reliable\":true,\"transaction\":\"a\"}'");
      heard.await("node-1/tx/result .*\"outcome\":\"delivered\",\"transaction\":\"a\"");
      heard.await("node-2/rx .*\"from\":1,.*\"text\":\"fresh\"");

      // Reliable messages keep their order, so the stale one would have come by now.
      assertThat(heard.output())
          .doesNotContainPattern("/rx .*stale")
          .containsOnlyOnce("queue_full");
    }
  }

  private Child shell(String command) throws Exception {
    return new Child(folder, List.of("sh", "-c", "cd \"$0\" && " + command, folder.toString()));
  }

  private void run(String command) throws Exception {
    try (Child program = shell(command)) {
      assertThat(program.exitCode()).as(program.output()).isZero();
    }
  }
}
