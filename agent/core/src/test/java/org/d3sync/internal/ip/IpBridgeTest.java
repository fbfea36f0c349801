package org.d3sync.internal.ip;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.mock;

import java.io.IOException;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.NodeFile;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.mailbox.Mailbox;
import org.d3sync.internal.routing.Port;
import org.d3sync.internal.store.MemoryDisk;
import org.d3sync.internal.telemetry.Eventually;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.Outcome;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IpBridgeTest {
  private static final int OWN_ID = 3;
  private static final long FRAME_NANOS = 600_000_000;
  private static final String OWN = "192.0.2.3";
  private static final String PEER = "192.0.2.7";
  private static final String WHO_HAS_PEER = "to all: 01c0000207";

  private final Mailbox mailbox =
      Mailbox.open(OWN_ID, mock(SlotTimer.class), MemoryDisk.quickStore());
  private final List<byte[]> kernel = new ArrayList<>();
  private IpBridge bridge;

  @BeforeEach
  void start(@TempDir Path folder) throws IOException {
    NodeConfig config =
        NodeFile.load(
            Files.writeString(
                folder.resolve("node.toml"),
                """
                node.name = 'pi-03'
                radio.board = 'nrf24'
                ip.address = ['192.0.2.3/24', '2001:db8::3/64']
                """));
    bridge =
        new IpBridge(
            config, config.ip(), mailbox, (destination, nowNanos) -> destination, kernel::add);
  }

  @AfterEach
  void stop() {
    mailbox.close();
  }

  @ParameterizedTest
  @CsvSource({
    "192.0.2.3, 192.0.2.7, c0000207",
    "2001:db8::3, 2001:db8::7, 20010db8000000000000000000000007"
  })
  void holdsFourPacketsUntilTheirAddressIsFound(String own, String peer, String hex)
      throws IOException {
    for (int bytes = 60; bytes < 66; bytes++) {
      bridge.send(packet(own, peer, bytes), 0);
    }
    assertThat(air()).containsExactly("to all: 01" + hex);

    bridge.receive(7, HexFormat.of().parseHex("02" + hex), 0);
    assertThat(air()).containsExactly("to 7: 60", "to 7: 61", "to 7: 62", "to 7: 63");
    assertThat(kernel).isEmpty();
  }

  @Test
  void answersOnlyForItsOwnAddresses() {
    bridge.receive(7, HexFormat.of().parseHex("01c0000204"), 0);
    bridge.receive(7, HexFormat.of().parseHex("01c0000203"), 0);
    assertThat(air()).containsExactly("to 7: 02c0000203");
  }

  @Test
  void learnsFromPacketsAndFollowsAnAddressThatMoves() throws IOException {
    byte[] request = packet(PEER, OWN, 84);
    for (int id : new int[] {7, 8}) {
      bridge.receive(id, request, 0);
      bridge.send(packet(OWN, PEER, 84), 0);
    }
    assertThat(kernel).containsExactly(request, request);
    assertThat(air()).containsExactly("to 7: 84", "to 8: 84");
  }

  @Test
  void asksAgainForASilentAddressAndUsesItMeanwhile() throws IOException {
    bridge.receive(7, packet(PEER, OWN, 84), 0);
    bridge.send(packet(OWN, PEER, 60), 200 * FRAME_NANOS);
    bridge.send(packet(OWN, PEER, 61), 201 * FRAME_NANOS);
    assertThat(air()).containsExactly("to 7: 60", WHO_HAS_PEER, "to 7: 61");
  }

  @Test
  void givesUpAfterEightQuestions() throws IOException {
    bridge.send(packet(OWN, PEER, 84), 0);
    for (int frame = 1; frame < 500; frame++) {
      bridge.advance(frame * FRAME_NANOS);
    }
    assertThat(air()).hasSize(8).containsOnly(WHO_HAS_PEER);

    bridge.receive(7, packet(PEER, OWN, 84), 500 * FRAME_NANOS);
    assertThat(air()).isEmpty();
  }

  @Test
  void aScanAsksForSixteenAddressesAtATime() throws IOException {
    for (int host = 10; host < 200; host++) {
      bridge.send(packet(OWN, "192.0.2." + host, 84), 0);
    }
    assertThat(air()).hasSize(16);
  }

  @Test
  void multicastAndBroadcastStayOffTheAir() throws IOException {
    bridge.send(packet(OWN, "224.0.0.251", 84), 0);
    bridge.send(packet(OWN, "255.255.255.255", 84), 0);
    bridge.send(packet("2001:db8::3", "ff02::2", 84), 0);
    assertThat(air()).isEmpty();
  }

  @Test
  void aFullQueueDropsLargePacketsUntilItHasEmptied() throws IOException {
    bridge.receive(7, packet(PEER, OWN, 84), 0);
    byte[] large = packet(OWN, PEER, 1280);
    for (int i = 0; i < 40; i++) {
      bridge.send(large, 0);
    }
    bridge.send(packet(OWN, PEER, 84), 0);
    List<String> queued = air();
    assertThat(queued).hasSizeBetween(11, 17).endsWith("to 7: 1280", "to 7: 84");

    bridge.send(large, 0);
    assertThat(air()).isEmpty();
    for (int number = 0; number < queued.size(); number++) {
      mailbox.finished(number, Outcome.SENT);
    }
    Eventually.holds(
        () -> {
          bridge.send(large, 0);
          assertThat(air()).containsExactly("to 7: 1280");
        });
  }

  @Test
  void noiseReachesTheKernelOnlyIfItCouldBeAPacket() {
    Random random = new Random(1);
    for (int i = 0; i < 5000; i++) {
      byte[] noise = new byte[random.nextInt(48)];
      random.nextBytes(noise);
      bridge.receive(7, noise, 0);
      bridge.send(noise, 0);
    }
    assertThat(kernel)
        .isNotEmpty()
        .allMatch(
            bytes ->
                (bytes[0] >> 4 == 4 && bytes.length >= 20)
                    || (bytes[0] >> 4 == 6 && bytes.length >= 40));
  }

  /** Takes what waits to be sent: an IP packet as its length, and any other message in hex. */
  private List<String> air() {
    List<String> taken = new ArrayList<>();
    Message message = new Message();
    while (mailbox.poll(message)) {
      assertThat(message.port()).isEqualTo(Port.IP);
      byte[] bytes = Arrays.copyOf(message.bytes(), message.length());
      taken.add(
          "to %s: %s"
              .formatted(
                  message.delivery() == Delivery.BROADCAST ? "all" : message.peerId(),
                  bytes.length < 20 ? HexFormat.of().formatHex(bytes) : bytes.length));
    }
    return taken;
  }

  private static byte[] packet(String source, String destination, int bytes) throws IOException {
    boolean isVersion6 = source.contains(":");
    return ByteBuffer.allocate(bytes)
        .put((byte) (isVersion6 ? 0x60 : 0x45))
        .position(isVersion6 ? 8 : 12)
        .put(InetAddress.getByName(source).getAddress())
        .put(InetAddress.getByName(destination).getAddress())
        .array();
  }
}
