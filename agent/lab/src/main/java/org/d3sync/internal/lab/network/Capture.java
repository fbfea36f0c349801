package org.d3sync.internal.lab.network;

import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.stream.IntStream;
import org.d3sync.internal.config.syntax.OutputFiles;
import org.d3sync.internal.config.syntax.PrivateFiles;
import org.d3sync.internal.link.Protocol;
import org.d3sync.internal.sim.Transmission;

/**
 * Writes packets as a pcap file of the link type USER0, for docs/wireshark/d3sync.lua, which gives
 * the header's layout.
 */
public final class Capture implements AutoCloseable {
  /** In place of a sender's index. */
  public static final int UNKNOWN_SENDER = 0xFFFF;

  private static final int NANOSECOND_MAGIC = 0xA1B23C4D;
  private static final int LINK_TYPE_USER0 = 147;
  private static final int HEADER_BYTES = 10;
  private static final int MAX_SPOILT = 255;
  private static final long SECOND_NANOS = 1_000_000_000;

  private final Path file;
  private final int protocol;
  private final DataOutputStream out;

  /** Creates or replaces the file. */
  public Capture(Path file) {
    this(file, Protocol.NUMBER);
  }

  /** As {@link #Capture(Path)}, for packets of the protocol with this number. */
  public Capture(Path file, int protocol) {
    this.protocol = protocol;
    OutputFiles.refuseToml(file, "--pcap");
    this.file = file;
    try {
      out =
          new DataOutputStream(
              new BufferedOutputStream(
                  Channels.newOutputStream(
                      PrivateFiles.open(
                          file, StandardOpenOption.CREATE, StandardOpenOption.TRUNCATE_EXISTING))));
      out.write(
          ByteBuffer.allocate(24)
              .putInt(NANOSECOND_MAGIC)
              .putShort((short) 2)
              .putShort((short) 4)
              .putLong(0)
              .putInt(0xFFFF)
              .putInt(LINK_TYPE_USER0)
              .array());
    } catch (IOException e) {
      throw OutputFiles.cannotWrite(file, e);
    }
  }

  public void add(int trial, Transmission packet) {
    int[] spoiltAt =
        IntStream.range(0, packet.receptions())
            .filter(i -> packet.outcome(i).isSpoilt())
            .map(packet::receiver)
            .limit(MAX_SPOILT)
            .toArray();
    add(
        trial,
        packet.sender(),
        packet.startNanos(),
        packet.endNanos() - packet.startNanos(),
        spoiltAt,
        packet.content());
  }

  /** An airtime that is not known is 0. */
  public void add(
      int trial, int sender, long startNanos, long airtimeNanos, int[] spoiltAt, byte[] packet) {
    int length = HEADER_BYTES + 2 * spoiltAt.length + packet.length;
    long nanos = Math.max(0, startNanos);
    ByteBuffer record =
        ByteBuffer.allocate(16 + length)
            .putInt((int) (nanos / SECOND_NANOS))
            .putInt((int) (nanos % SECOND_NANOS))
            .putInt(length)
            .putInt(length);
    record
        .put((byte) protocol)
        .putChar((char) trial)
        .putChar((char) sender)
        .putInt((int) (airtimeNanos / 1000))
        .put((byte) spoiltAt.length);
    IntStream.of(spoiltAt).forEach(receiver -> record.putChar((char) receiver));
    try {
      out.write(record.put(packet).array());
    } catch (IOException e) {
      throw OutputFiles.cannotWrite(file, e);
    }
  }

  @Override
  public void close() {
    try {
      out.close();
    } catch (IOException e) {
      throw OutputFiles.cannotWrite(file, e);
    }
  }
}
