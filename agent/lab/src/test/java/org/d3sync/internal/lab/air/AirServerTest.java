package org.d3sync.internal.lab.air;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.d3sync.internal.hal.HardwareException;
import org.d3sync.internal.hal.nrf24.Nrf24Settings;
import org.d3sync.internal.sim.Simulation;
import org.d3sync.internal.sim.Station;
import org.d3sync.internal.sim.wiring.Emulators;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class AirServerTest {
  @TempDir Path folder;
  private final List<String> violations = new CopyOnWriteArrayList<>();
  private Path socket;
  private AirThread air;

  @BeforeEach
  void startAir() {
    socket = folder.resolve("air.sock");
    Simulation simulation = new Simulation(1, 0, 1);
    AirServer server =
        new AirServer(
            socket,
            simulation,
            new SessionListener() {
              @Override
              public void arrived(ClientSession session) {
                Station station = simulation.addStation();
                Emulators.install(session.hello().radio(), station);
                session.admit(station);
              }

              @Override
              public void left(ClientSession session) {}

              @Override
              public void violated(String rule) {
                violations.add(rule);
              }
            },
            () -> {});
    server.startClock();
    air = new AirThread(server, () -> {});
  }

  @AfterEach
  void endAir() {
    air.close();
  }

  @Test
  void anotherVersionIsToldSo() throws IOException {
    try (AirConnection node = new AirConnection(socket, (pin, stampNanos) -> {})) {
      assertThatThrownBy(() -> node.call(Message.HELLO, ByteBuffer.allocate(4).putInt(99)))
          .isInstanceOf(HardwareException.class)
          .hasMessageContainingAll("version 99", "one release");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"ffff04", "00007f", "00010001", "000804ffffffffffffffff"})
  void aMalformedMessageEndsOnlyItsConnection(String hex) throws IOException {
    try (SocketChannel stranger = SocketChannel.open(UnixDomainSocketAddress.of(socket))) {
      stranger.write(ByteBuffer.wrap(HexFormat.of().parseHex(hex)));
      assertThat(stranger.read(ByteBuffer.allocate(1))).isEqualTo(-1);
    }
    try (AirConnection node = join()) {
      assertThat(node.call(Message.TRANSFER, nop(System.nanoTime(), 1_000_000)).get())
          .isEqualTo((byte) 0x0E);
    }
  }

  @Test
  void aTrueViolationGoesToItsNodeAndTheAirGoesOn() throws IOException {
    try (AirConnection node = join()) {
      assertThatThrownBy(() -> node.call(Message.TRANSFER, nop(System.nanoTime(), 20_000_000)))
          .isInstanceOf(HardwareException.class)
          .hasMessageContaining("above 10 MHz");
      assertThat(node.call(Message.TRANSFER, nop(System.nanoTime(), 1_000_000)).get())
          .isEqualTo((byte) 0x0E);
    }
    assertThat(violations).singleElement().asString().startsWith("a: ");
  }

  private AirConnection join() throws IOException {
    AirConnection node = new AirConnection(socket, (pin, stampNanos) -> {});
    ByteBuffer body = ByteBuffer.allocate(MessageChannel.MAX_BODY_BYTES);
    new Hello("a", 6, 10_000_000, "sim-nrf24", Nrf24Settings.DEFAULT, 0).write(body);
    node.call(Message.HELLO, body);
    return node;
  }

  private static ByteBuffer nop(long calledNanos, int speedHz) {
    return ByteBuffer.allocate(15)
        .putLong(calledNanos)
        .putShort((short) 0)
        .putInt(speedHz)
        .put((byte) 0xFF);
  }
}
