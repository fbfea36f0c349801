package org.d3sync.internal.recording;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads a recording's entries without an agent, whatever its protocol. */
public final class Listing {
  /**
   * One entry.
   *
   * @param elapsedNanos the latest reading of the clock, from the start of the recording
   * @param kind a keyword
   * @param decision whether the agent did it, as against being given it
   */
  public record Line(long elapsedNanos, String kind, boolean decision, String text) {}

  /**
   * What a recording is, and how it ends. {@code damage} says where and how, if that is by damage.
   */
  public record Summary(Header header, Ending ending, @Nullable String damage) {}

  /** The first byte of the seal's word to its own node, which was never on the air. */
  private static final int NOTICE = 0x1E;

  private Listing() {}

  /** Reads only the header. Throws as {@link #of} does. */
  public static Header header(Path file) {
    return RecordingFile.read(file, in -> new BlockReader(in).readHeader());
  }

  /** Reads the file to its end. Throws as {@link #of} does. */
  public static Summary summary(Path file) {
    return RecordingFile.read(file, in -> visit(in, (entry, elapsedNanos, originNanos) -> {}));
  }

  /**
   * Gives each entry to {@code lines}, up to the end or to the first damage.
   *
   * @throws InputException if the file is no recording, or in a format of a newer release
   */
  public static Ending of(Path file, Consumer<Line> lines) {
    int protocol = header(file).protocol();
    Visitor visitor =
        (entry, elapsedNanos, originNanos) ->
            lines.accept(
                new Line(
                    elapsedNanos,
                    entry.kind().name().toLowerCase(Locale.ROOT),
                    entry.kind().role == Kind.Role.DECISION,
                    EntryWording.of(entry, originNanos, protocol)));
    return RecordingFile.read(file, in -> visit(in, visitor)).ending();
  }

  /** Takes a packet that the node sent or received, as it is without a seal. */
  public interface PacketListener {
    void onPacket(long elapsedNanos, boolean sent, byte[] bytes);
  }

  /** Gives each packet to the listener. Throws as {@link #of} does. */
  public static void packets(Path file, PacketListener listener) {
    AtomicReference<byte[]> loaded = new AtomicReference<>(new byte[0]);
    RecordingFile.read(
        file,
        in ->
            visit(
                in,
                (entry, elapsedNanos, originNanos) -> {
                  byte[] bytes = Objects.requireNonNullElse(entry.bytes(), new byte[0]);
                  if (entry.kind() == Kind.LOAD) {
                    loaded.set(bytes);
                  } else if (entry.kind() == Kind.TRANSMIT) {
                    listener.onPacket(elapsedNanos, true, Objects.requireNonNull(loaded.get()));
                  } else if (entry.kind() == Kind.PACKET
                      && bytes.length > 0
                      && bytes[0] != NOTICE) {
                    listener.onPacket(
                        entry.timeNanos() == Entry.NO_TIME
                            ? elapsedNanos
                            : entry.timeNanos() - originNanos,
                        false,
                        bytes);
                  }
                }));
  }

  private interface Visitor {
    void onEntry(Entry entry, long elapsedNanos, long originNanos);
  }

  private static Summary visit(InputStream in, Visitor visitor) throws IOException {
    BlockReader blocks = new BlockReader(in);
    Header header = blocks.readHeader();
    EntryReader entries = new EntryReader(blocks, header.frameNanos());
    long elapsedNanos = 0;
    for (Entry entry = entries.next(); entry != null; entry = entries.next()) {
      Kind kind = entry.kind();
      long originNanos = entries.firstClockNanos() == Entry.NO_TIME ? 0 : entries.firstClockNanos();
      if (kind == Kind.CLOCK) {
        elapsedNanos = entry.timeNanos() - originNanos;
      }
      visitor.onEntry(entry, elapsedNanos, originNanos);
    }
    return new Summary(header, Objects.requireNonNull(blocks.ending()), blocks.damage());
  }
}
