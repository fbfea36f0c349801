package org.d3sync.internal.lab.air;

import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.board.BoardPreset;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.node.SlotBudget;

/** How a node introduces itself. In every version the message starts with the version. */
record Hello(
    String name,
    int slots,
    long slotNanos,
    String board,
    RadioSettings radio,
    double antennaGainDbi) {
  static final int VERSION = 4;

  private static final int MAX_ANTENNA_GAIN_DBI = 100;

  static Hello of(NodeConfig node) {
    return new Hello(
        node.name(),
        node.network().slots(),
        node.network().slotNanos(),
        node.board(),
        node.radio(),
        node.band().antennaGainDbi());
  }

  Hello withFrame(int newSlots, long newSlotNanos) {
    return new Hello(name, newSlots, newSlotNanos, board, radio, antennaGainDbi);
  }

  boolean hasPossibleFrame() {
    return slots >= NetworkSettings.MIN_SLOTS
        && slots <= NetworkSettings.MAX_SLOTS
        && slotNanos >= SlotBudget.of(radio, 0).shortestSlotNanos()
        && slotNanos <= NetworkSettings.MAX_SLOT_NANOS;
  }

  void write(ByteBuffer body) {
    body.putInt(VERSION).putInt(slots).putLong(slotNanos).putDouble(antennaGainDbi);
    MessageChannel.putText(body, name);
    MessageChannel.putText(body, board);
    radio
        .describe()
        .forEach(
            (key, value) -> {
              MessageChannel.putText(body, key);
              MessageChannel.putText(body, value.toString());
            });
  }

  /** Throws an {@link InputException} that tells the node why it cannot join. */
  static Hello read(ByteBuffer body) {
    int version = body.getInt();
    if (version != VERSION) {
      throw new InputException(
          "the node speaks version %d and the air version %d. Run both from one release of d3sync"
              .formatted(version, VERSION));
    }
    int slots = body.getInt();
    long slotNanos = body.getLong();
    if (slots < NetworkSettings.MIN_SLOTS || slots > NetworkSettings.MAX_SLOTS) {
      throw new InputException("no network has " + slots + " slots");
    }
    double antennaGainDbi = body.getDouble();
    if (!(Math.abs(antennaGainDbi) <= MAX_ANTENNA_GAIN_DBI)) {
      throw new InputException("no antenna has a gain of " + antennaGainDbi + " dBi");
    }
    String name = MessageChannel.getText(body);
    String board = MessageChannel.getText(body);
    Map<String, String> keys = new LinkedHashMap<>();
    while (body.hasRemaining()) {
      keys.put(MessageChannel.getText(body), MessageChannel.getText(body));
    }
    RadioSettings radio = BoardPreset.radioOf(board, keys);
    Hello hello = new Hello(name, slots, slotNanos, board, radio, antennaGainDbi);
    if (!hello.hasPossibleFrame()) {
      throw new InputException("no network has slots of " + slotNanos + " ns");
    }
    return hello;
  }
}
